#include <sparsix/types.hpp>

#include <cerrno>
#include <cstddef>
#include <thread>

#include "tests/c_api/fixture.hpp"

namespace sparsix::testing {
namespace {

TEST_F(CApi, TellsWhyAFileCannotBeOpened) {
  const auto open = [&](const std::filesystem::path& file) {
    sparsix_index* opened = index;
    const sparsix_status status = sparsix_open(file.c_str(), SPARSIX_OPEN_VERIFY, &opened);
    EXPECT_EQ(opened, nullptr);
    return status;
  };
  const sparsix_status status = open(scratch / "absent");
  EXPECT_EQ(errno, ENOENT);
  EXPECT_TRUE(fails(status, SPARSIX_ERROR_IO, "absent"));
  EXPECT_TRUE(fails(open(scratch.write("text", std::string(5000, 'x'))), SPARSIX_ERROR_FOREIGN));
  std::string content = read_file(path);
  EXPECT_TRUE(
      fails(open(scratch.write("cut", content.substr(0, content.size() - 1))), SPARSIX_ERROR_TRUNCATED));
  content.back() ^= 1;
  EXPECT_TRUE(fails(open(scratch.write("changed", content)), SPARSIX_ERROR_DAMAGED));
}

TEST_F(CApi, RefusesWrongCalls) {
  const sparsix_bytes empty{nullptr, 0};
  const sparsix_bytes pattern = bytes_of("A");
  std::uint64_t found = 0;
  EXPECT_TRUE(fails(sparsix_count(index, &empty, 1, nullptr, &found), SPARSIX_ERROR_USAGE, "empty"));
  EXPECT_TRUE(fails(sparsix_count(nullptr, &pattern, 1, nullptr, &found), SPARSIX_ERROR_USAGE, "'index'"));
  EXPECT_TRUE(fails(sparsix_count(index, nullptr, 1, nullptr, &found), SPARSIX_ERROR_USAGE, "'patterns'"));
  EXPECT_TRUE(fails(sparsix_count(index, &pattern, 1, nullptr, nullptr), SPARSIX_ERROR_USAGE, "'counts'"));
  EXPECT_TRUE(fails(sparsix_locate(index, &pattern, 1, nullptr, nullptr), SPARSIX_ERROR_USAGE, "'results'"));
  EXPECT_TRUE(fails(sparsix_verify(index, 2, 1), SPARSIX_ERROR_USAGE, "flags 2"));
  auto options = sized<sparsix_search_options>();
  options.mismatches = std::uint64_t{1} << 32;
  EXPECT_TRUE(fails(sparsix_count(index, &pattern, 1, &options, &found), SPARSIX_ERROR_USAGE, "mismatches"));
  options = {};
  EXPECT_TRUE(fails(sparsix_count(index, &pattern, 1, &options, &found), SPARSIX_ERROR_USAGE, "struct_size"));
}

TEST_F(CApi, KeepsAMessageForEachThread) {
  const sparsix_status status = sparsix_verify(nullptr, 0, 1);
  std::thread([] {
    EXPECT_STREQ(sparsix_last_error(), "");
    EXPECT_TRUE(fails(sparsix_open("x", 0, nullptr), SPARSIX_ERROR_USAGE));
    EXPECT_TRUE(fails(sparsix_builder_finish(nullptr, nullptr), SPARSIX_ERROR_USAGE, "'builder'"));
  }).join();
  EXPECT_TRUE(fails(status, SPARSIX_ERROR_USAGE, "'index'"));
}

TEST_F(CApi, TakesOptionsFromOlderAndNewerHeaders) {
  const sparsix_bytes pattern = bytes_of("GATTACA");
  std::uint64_t found = 0;
  struct {
    sparsix_search_options known;
    std::uint64_t later;
  } options{};
  options.known.flags = SPARSIX_BOTH_STRANDS;

  options.known.struct_size = offsetof(sparsix_search_options, flags);
  ASSERT_TRUE(succeeds(sparsix_count(index, &pattern, 1, &options.known, &found)));
  EXPECT_EQ(found, 2U);

  options.known.struct_size = sizeof options;
  ASSERT_TRUE(succeeds(sparsix_count(index, &pattern, 1, &options.known, &found)));
  EXPECT_EQ(found, 3U);

  options.later = 1;
  EXPECT_TRUE(
      fails(sparsix_count(index, &pattern, 1, &options.known, &found), SPARSIX_ERROR_USAGE, "upgrade"));
}

TEST_F(CApi, FillsJustTheCallersStruct) {
  struct {
    sparsix_info known;
    std::uint64_t later;
  } info{{}, 99};
  info.known.struct_size = offsetof(sparsix_info, letters);
  ASSERT_TRUE(succeeds(sparsix_get_info(index, &info.known)));
  EXPECT_STREQ(info.known.alphabet, "dna");
  EXPECT_EQ(info.known.documents, 3U);
  EXPECT_EQ(info.known.letters, 0U);

  info.known.struct_size = sizeof info;
  ASSERT_TRUE(succeeds(sparsix_get_info(index, &info.known)));
  EXPECT_EQ(info.known.struct_size, sizeof info);
  EXPECT_EQ(info.known.letters, 31U);
  EXPECT_EQ(info.known.bytes, std::filesystem::file_size(path));
  EXPECT_EQ(info.later, 0U);
}

TEST_F(CApi, StopsWhatACallbackThrows) {
  const auto receive = [](void*, std::size_t, const sparsix_hit*, std::size_t) -> int { throw 1; };
  EXPECT_TRUE(fails(sparsix_locate_unordered(index, bytes_of("A"), nullptr, receive, nullptr),
                    SPARSIX_ERROR_OTHER, "callback"));
}

TEST_F(CApi, VerifiesAndKnowsItsVersion) {
  EXPECT_TRUE(succeeds(sparsix_verify(index, SPARSIX_VERIFY_DEEP, 0)));
  EXPECT_EQ(sparsix_version(), version());
}

}  // namespace
}  // namespace sparsix::testing
