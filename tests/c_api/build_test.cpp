#include <array>

#include "tests/c_api/fixture.hpp"

namespace sparsix::testing {
namespace {

TEST_F(CApi, BuildsTokensFromMemory) {
  auto options = sized<sparsix_build_options>();
  options.alphabet = "u16";
  options.block_length = 3;
  sparsix_builder* builder = nullptr;
  ASSERT_TRUE(succeeds(sparsix_builder_new(path.c_str(), &options, &builder)));
  EXPECT_TRUE(succeeds(sparsix_builder_add(builder, bytes_of("ids"), bytes_of("abbaab"))));
  EXPECT_TRUE(succeeds(sparsix_builder_finish(builder, &report)));
  EXPECT_TRUE(fails(sparsix_builder_finish(builder, nullptr), SPARSIX_ERROR_USAGE));
  sparsix_builder_free(builder);
  EXPECT_EQ(report.letters, 3U);

  reopen();
  EXPECT_EQ(count(index, "ab"), 2U);
  EXPECT_EQ(count(index, "bb"), 0U);
  auto info = sized<sparsix_info>();
  ASSERT_TRUE(succeeds(sparsix_get_info(index, &info)));
  EXPECT_EQ(info.letter_bytes, 2U);
  EXPECT_EQ(info.block_length, 3U);
}

TEST_F(CApi, TakesZeroAsASeparator) {
  auto options = sized<sparsix_build_options>();
  options.format = "u16";
  options.flags = SPARSIX_BUILD_SEPARATOR;
  ASSERT_TRUE(succeeds(build(std::string_view("ab\0\0cd", 6), &options)));
  EXPECT_EQ(report.documents, 2U);
}

TEST_F(CApi, KeepsTheOldIndexWhenABuildFails) {
  const std::string before = read_file(path);
  auto options = sized<sparsix_build_options>();
  options.on_progress = [](void*, const char*, std::uint64_t, std::uint64_t) { return 1; };
  EXPECT_TRUE(fails(build(">a\nACGT\n", &options), SPARSIX_ERROR_CANCELLED));
  options.on_progress = nullptr;
  options.format = "fastq";
  EXPECT_TRUE(fails(build("@r\nAC\n+\nII\n@s\n", &options), SPARSIX_ERROR_INPUT, "line"));

  sparsix_builder* builder = nullptr;
  const std::string input = scratch.write("more.txt", "text");
  const char* name = input.c_str();
  ASSERT_TRUE(succeeds(sparsix_builder_new(path.c_str(), nullptr, &builder)));
  EXPECT_TRUE(succeeds(sparsix_builder_add_inputs(builder, &name, 1)));
  sparsix_builder_free(builder);
  EXPECT_EQ(read_file(path), before);
}

void collect(void* context, const char* message) {
  static_cast<std::vector<std::string>*>(context)->emplace_back(message);
}

TEST_F(CApi, WarnsOfSkippedRecords) {
  std::vector<std::string> warnings;
  auto options = sized<sparsix_build_options>();
  options.format = "jsonl";
  options.text_field = "body";
  options.flags = SPARSIX_BUILD_SKIP_BAD;
  options.on_warning = collect;
  options.context = &warnings;
  ASSERT_TRUE(succeeds(build("{\"body\":\"abc\"}\n7\n", &options)));
  EXPECT_EQ(report.skipped_records, 1U);
  ASSERT_EQ(warnings.size(), 1U);
  EXPECT_NE(warnings[0].find("line 2"), std::string::npos);
}

TEST_F(CApi, AppendsAndJoins) {
  const std::string first = scratch / "first.idx";
  std::filesystem::copy_file(path, first);
  auto options = sized<sparsix_build_options>();
  options.flags = SPARSIX_BUILD_APPEND;
  ASSERT_TRUE(succeeds(build(">more\nGATTACA\n", &options)));
  EXPECT_EQ(report.shards, 2U);

  const std::string appended = std::exchange(path, scratch / "joined.idx");
  const std::array parts{first.c_str(), appended.c_str()};
  ASSERT_TRUE(succeeds(sparsix_join(parts.data(), 2, path.c_str(), 0, &report)));
  EXPECT_EQ(report.documents, 7U);
  reopen();
  EXPECT_EQ(count(index, "GATTACA"), 5U);
}

TEST_F(CApi, ReloadsAndRefusesADamagedReplacement) {
  std::vector<std::string> refusals;
  sparsix_reloader* reloader = nullptr;
  ASSERT_TRUE(
      succeeds(sparsix_reloader_open(path.c_str(), SPARSIX_OPEN_VERIFY, 0, collect, &refusals, &reloader)));
  int switched = 0;
  EXPECT_TRUE(succeeds(build(">new\nCCCCC\n")));
  EXPECT_TRUE(succeeds(sparsix_reloader_reload(reloader, &switched)));
  EXPECT_EQ(switched, 1);

  std::filesystem::rename(scratch.write("bad", std::string(5000, 'x')), path);
  sparsix_index* current = nullptr;
  EXPECT_TRUE(succeeds(sparsix_reloader_current(reloader, &current)));
  EXPECT_EQ(refusals.size(), 1U);
  EXPECT_TRUE(fails(sparsix_reloader_reload(reloader, nullptr), SPARSIX_ERROR_FOREIGN));
  sparsix_reloader_close(reloader);
  EXPECT_EQ(count(current, "CCCC"), 2U);
  EXPECT_EQ(count(index, "CCCC"), 0U);
  sparsix_close(current);
}

}  // namespace
}  // namespace sparsix::testing
