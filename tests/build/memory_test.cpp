#include "engine/bits/machine_memory.hpp"
#include "tests/support/child.hpp"
#include "tests/support/indexes.hpp"

namespace sparsix::testing {
namespace {

constexpr std::uint64_t mebibyte = 1 << 20;

/// A machine of 8 GiB, as /proc and /sys would describe it.
class MachineMemoryTest : public ::testing::Test {
 protected:
  MachineMemoryTest() {
    root.write("proc/meminfo", "MemTotal: 8388608 kB\nMemFree: 9 kB\nMemAvailable: 8000000 kB\n");
  }
  std::uint64_t budget_mebibytes() { return detail::default_memory_budget(root.path()) / mebibyte; }
  void write_bytes(const char* file, const std::string& key, std::uint64_t mebibytes) {
    root.write(fs::path("sys/fs/cgroup") / file, key + std::to_string(mebibytes * mebibyte) + "\n");
  }

  Scratch root;
};

TEST_F(MachineMemoryTest, TakesThreeQuartersAndLessOfABusyMachine) {
  EXPECT_EQ(budget_mebibytes(), 6144);
  root.write("proc/meminfo", "MemTotal: 8388608 kB\nMemAvailable: 4194304 kB\n");
  EXPECT_EQ(budget_mebibytes(), 3456);
}

TEST_F(MachineMemoryTest, ObeysEveryCgroupV2AboveIt) {
  root.write("proc/self/cgroup", "0::/jobs/one\n");
  root.write("sys/fs/cgroup/jobs/one/memory.max", "max\n");
  write_bytes("jobs/memory.max", "", 2048);
  EXPECT_EQ(budget_mebibytes(), 1536);
  write_bytes("jobs/one/memory.high", "", 1024);
  EXPECT_EQ(budget_mebibytes(), 768);
  write_bytes("jobs/one/memory.stat", "file 1000000000\nanon ", 300);
  EXPECT_EQ(budget_mebibytes(), 576);
}

TEST_F(MachineMemoryTest, ObeysCgroupV1FromInsideAContainer) {
  root.write("proc/self/cgroup", "5:cpu,cpuacct:/box/1\n4:memory:/box/1\n0::/\n");
  root.write("sys/fs/cgroup/memory/memory.limit_in_bytes", "9223372036854771712\n");
  EXPECT_EQ(budget_mebibytes(), 6144);
  write_bytes("memory/memory.limit_in_bytes", "", 512);
  EXPECT_EQ(budget_mebibytes(), 384);
}

TEST_F(MachineMemoryTest, ObeysAV1ParentThatItCannotSee) {
  root.write("proc/self/cgroup", "4:memory:/\n");
  root.write("sys/fs/cgroup/memory/memory.limit_in_bytes", "9223372036854771712\n");
  write_bytes("memory/memory.stat", "shmem 5\nhierarchical_memory_limit ", 1024);
  EXPECT_EQ(budget_mebibytes(), 768);
  write_bytes("memory/memory.stat", "shmem 5\nhierarchical_memory_limit 1073741824\ntotal_shmem ", 300);
  EXPECT_EQ(budget_mebibytes(), 576);
}

TEST_F(MachineMemoryTest, CountsSharedMemoryAsTaken) {
  root.write("proc/self/cgroup", "0::/\n");
  write_bytes("memory.max", "", 1024);
  write_bytes("memory.stat", "anon 0\nfile 1000000000\nshmem ", 300);
  EXPECT_EQ(budget_mebibytes(), 576);
  EXPECT_EQ(detail::usable_memory(root.path()).free, 724 * mebibyte);
}

TEST_F(MachineMemoryTest, ObeysEveryCpuQuotaAboveIt) {
  root.write("proc/self/cgroup", "0::/pod/one\n");
  root.write("sys/fs/cgroup/pod/one/cpu.max", "max 100000\n");
  EXPECT_GT(detail::cpu_quota(root.path()), 1'000'000);
  root.write("sys/fs/cgroup/pod/cpu.max", "250000 100000\n");
  EXPECT_EQ(detail::cpu_quota(root.path()), 3);

  root.write("proc/self/cgroup", "6:cpuset:/\n5:cpuacct,cpu:/box/1\n");
  root.write("sys/fs/cgroup/cpu/cpu.cfs_period_us", "100000\n");
  root.write("sys/fs/cgroup/cpu/cpu.cfs_quota_us", "-1\n");
  EXPECT_GT(detail::cpu_quota(root.path()), 1'000'000);
  root.write("sys/fs/cgroup/cpu/cpu.cfs_quota_us", "50000\n");
  EXPECT_EQ(detail::cpu_quota(root.path()), 1);
}

class BudgetTest : public StoreTest {
 protected:
  /// A FASTA file of 24 MB, written without holding it.
  fs::path write_input() {
    std::ofstream file(inputs / "a.fa");
    for (unsigned i = 0; i < 240; ++i) file << '>' << i << '\n' << random_letters(100'000, i) << '\n';
    return inputs / "a.fa";
  }

  Scratch inputs;
};

TEST_F(BudgetTest, PeakResidentMemoryStaysWithinTheBudget) {
  if (sanitized) GTEST_SKIP() << "sanitizers take memory of their own";
  const fs::path input = write_input();
  test_in_child([&] {
    const std::uint64_t before = proc_bytes("/proc/self/status", "RssAnon:");
    EXPECT_GT(build({input}, output, {.threads = 4, .memory = 40 * mebibyte}).shards, 1);
    EXPECT_LE(proc_bytes("/proc/self/status", "VmHWM:") - before, 40 * mebibyte);
  });
  EXPECT_EQ(Index::open(output).locate(random_letters(50, 239)),
            (std::vector<Hit>{{239, 0, 0, Strand::forward}}));
}

TEST_F(BudgetTest, ChangesStayWithinItHoweverLargeTheIndexIs) {
  if (sanitized || emulated()) GTEST_SKIP() << "sanitizers and emulators take memory of their own";
  constexpr std::uint64_t budget = 28 * mebibyte;
  const fs::path input = write_input();
  test_in_child([&] { build({input}, output, {.alphabet = Alphabet::bytes, .block_length = 32}); });
  std::ofstream(input, std::ios::app) << ">more\nACGT\n";
  test_in_child([&] {
    const std::uint64_t before = proc_bytes("/proc/self/status", "RssAnon:");
    EXPECT_EQ(delete_documents(output, {"7", "100"}, {.memory = budget}).documents, 238);
    EXPECT_EQ(build({input}, output, {.memory = budget, .update = true}).added_documents, 3);
    EXPECT_GT(compact(output, {.memory = budget}).shards, 1);
    EXPECT_LE(proc_bytes("/proc/self/status", "VmHWM:") - before, budget);
  });
}

TEST_F(BudgetTest, ALongLineOfInputCountsTowardsTheBudget) {
  const fs::path input =
      inputs.write("a.jsonl", R"({"text":"short","unused":")" + std::string(32 * mebibyte, 'x') + "\"}");
  EXPECT_TRUE(
      fails_with<ResourceError>([&] { build({input}, output, {.memory = 40 * mebibyte}); }, "a long line"));
}

TEST_F(BudgetTest, AnAddressSpaceLimitLeadsToShards) {
  if (sanitized) GTEST_SKIP() << "sanitizers need the address space";
  const fs::path input = write_input();
  test_in_child([&] {
    set_limit(RLIMIT_AS, proc_bytes("/proc/self/status", "VmSize:") + 70 * mebibyte);
    EXPECT_GT(build({input}, output, {.threads = 1}).shards, 1);
  });
}

TEST_F(BudgetTest, ADocumentTooLargeIsRefusedWithWhatWouldDo) {
  const Documents documents{{"small", "text"}, {"large", random_letters(1'500'000, 1)}};
  std::string message;
  try {
    build_documents(output, documents, {.block_length = 1, .memory = 36 * mebibyte});
  } catch (const ResourceError& error) {
    message = error.what();
  }
  ASSERT_NE(message.find("'large' (1500000 bytes)"), std::string::npos) << message;
  EXPECT_EQ(tree(scratch.path()), Names{});
  const auto number_after = [&](const std::string& flag) {
    return static_cast<unsigned>(std::stoul(message.substr(message.find(flag) + flag.size())));
  };
  const std::uint64_t enough = number_after("memory=") * mebibyte;
  EXPECT_THROW(build_documents(output, documents, {.block_length = 1, .memory = enough - mebibyte}),
               ResourceError);
  build_documents(output, documents, {.block_length = 1, .memory = enough});
  build_documents(output, documents,
                  {.block_length = number_after("block_length="), .memory = 36 * mebibyte});
  EXPECT_TRUE(documents_at(output) == documents);
}

}  // namespace
}  // namespace sparsix::testing
