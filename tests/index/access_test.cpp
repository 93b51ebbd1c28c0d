#include "engine/index/access.hpp"

#include <fcntl.h>
#include <sys/mman.h>

#include <thread>

#include "tests/support/child.hpp"
#include "tests/support/indexes.hpp"

namespace sparsix::testing {
namespace {

constexpr std::uint64_t gibibyte = 1 << 30;

TEST(AccessChoice, GoesByWhatIsFreeInTheMachineAndTheCgroup) {
  Scratch root;
  const auto mapping = [&](std::uint64_t bytes, OpenOptions options = {}) {
    return detail::mapping_for(options, bytes, root.path());
  };
  root.write("proc/meminfo", "MemTotal: 16777216 kB\nMemAvailable: 8388608 kB\n");
  EXPECT_TRUE(mapping(4 * gibibyte).huge_pages);
  EXPECT_FALSE(mapping(7 * gibibyte).huge_pages);
  EXPECT_FALSE(mapping(7 * gibibyte).on_disk);
  EXPECT_TRUE(mapping(9 * gibibyte).on_disk);

  root.write("proc/self/cgroup", "0::/service\n");
  root.write("sys/fs/cgroup/service/memory.max", std::to_string(3 * gibibyte));
  root.write("sys/fs/cgroup/service/memory.stat", "anon " + std::to_string(gibibyte + gibibyte / 2));
  EXPECT_FALSE(mapping(gibibyte).on_disk);
  EXPECT_FALSE(mapping(gibibyte).huge_pages);
  EXPECT_TRUE(mapping(2 * gibibyte).on_disk);
  EXPECT_FALSE(mapping(2 * gibibyte, {.access = Access::memory}).on_disk);
  EXPECT_FALSE(mapping(2 * gibibyte, {.lock = true}).on_disk);
  EXPECT_TRUE(mapping(1, {.access = Access::disk}).on_disk);
  EXPECT_FALSE(mapping(1, {.access = Access::disk}).huge_pages);
}

using AccessTest = StoreTest;

std::uint64_t cached_pages(const fs::path& file, bool evict) {
  const int descriptor = open(file.c_str(), O_RDONLY | O_CLOEXEC);
  if (evict) posix_fadvise(descriptor, 0, 0, POSIX_FADV_DONTNEED);
  const std::size_t size = fs::file_size(file);
  void* bytes = mmap(nullptr, size, PROT_READ, MAP_SHARED, descriptor, 0);
  close(descriptor);
  std::vector<unsigned char> cached(size / getpagesize() + 1);
  mincore(bytes, size, cached.data());
  munmap(bytes, size);
  return std::count(cached.begin(), cached.end(), 1);
}

TEST_F(AccessTest, DiskReadsFewPagesForARarePattern) {
  if (emulated()) GTEST_SKIP() << "an emulator drops the advice not to read ahead";
  build_documents(output, random_documents(4, 1'000'000));
  if (cached_pages(output, true) != 0) GTEST_SKIP() << "this file system keeps its pages";
  const Index index = Index::open(output, {.access = Access::disk});
  EXPECT_EQ(index.locate(random_letters(40, 2)), (std::vector<Hit>{{2, 0, 0, Strand::none}}));
  EXPECT_LT(cached_pages(output, false), 64U);
}

TEST_F(AccessTest, DiskGivesTheSameAnswers) {
  const Documents documents = random_documents(3, 60000) + Documents{{"run", std::string(3000, 'A')}};
  for (const Alphabet alphabet : {Alphabet::dna, Alphabet::bytes}) {
    build_documents(output, documents, {.alphabet = alphabet, .shard_size = 130000});
    const Index memory = Index::open(output, {.access = Access::memory});
    const Index disk = Index::open(output, {.access = Access::disk});
    EXPECT_EQ(memory.access(), Access::memory);
    EXPECT_EQ(disk.access(), Access::disk);
    for (const std::size_t length : {1, 3, 6, 9, 30, 100}) {
      for (const std::string& pattern : {random_letters(length, 1), std::string(length, 'A')}) {
        // A new thread announces its pages until it has found them in memory for a while.
        std::jthread([&] {
          EXPECT_TRUE(disk.locate(pattern) == memory.locate(pattern));
          EXPECT_EQ(disk.documents(pattern, {.mismatches = 1}), memory.documents(pattern, {.mismatches = 1}));
        }).join();
      }
    }
    EXPECT_EQ(disk.extract(1), documents[1].second);
    disk.verify({.deep = true});
  }
}

}  // namespace
}  // namespace sparsix::testing
