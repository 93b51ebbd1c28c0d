#include "tests/input/archives.hpp"
#include "tests/input/fixture.hpp"

namespace sparsix::testing {
namespace {

using Compression = InputTest;

struct Packer {
  std::string name;
  std::string suffix;
  std::string (*pack)(const std::string&);
};

const std::vector<Packer> packers{
    {"gzip", ".gz", gzip}, {"zstd", ".ZST", zstd}, {"xz", ".xz", xz}, {"bzip2", ".bz2", bzip2}};

TEST_F(Compression, JoinsMembersAndIgnoresZeroPadding) {
  for (const auto& [name, suffix, pack] : packers) {
    const std::string members = pack(">a\nAC") + pack("") + pack("GG\n");
    EXPECT_EQ(read("x.fa" + suffix, members), (Records{{"a", "ACGG"}})) << name;
    EXPECT_EQ(report.compressions, std::vector{name});
    EXPECT_EQ(read("x.fa" + suffix, members + std::string(300000, '\0')), (Records{{"a", "ACGG"}})) << name;
  }
}

TEST_F(Compression, IsRecognisedByContent) {
  for (const auto& [name, suffix, pack] : packers) {
    EXPECT_EQ(read("data", pack(">a\nAC\n")), (Records{{"a", "AC"}})) << name;
    EXPECT_EQ(read("wrong.fa.gz", pack(">a\nAC\n")), (Records{{"a", "AC"}})) << name;
    EXPECT_EQ(read("unpacked.fa" + suffix, ">a\nAC\n"), (Records{{"a", "AC"}})) << name;
  }
  EXPECT_EQ(read("words", "BZh9 starts this text"), (Records{{"words", "BZh9 starts this text"}}));
}

TEST_F(Compression, HandlesMoreThanABuffer) {
  const std::string letters = random_letters(700000, "ACGTacgtNRYKMSWBDHV");
  for (const auto& [name, suffix, pack] : packers) {
    EXPECT_TRUE(read("x.fa" + suffix, pack(">a\n" + letters)) == (Records{{"a", letters}})) << name;
  }
}

TEST_F(Compression, EveryCutIsTruncation) {
  for (const auto& [name, suffix, pack] : packers) {
    const std::string member = pack(">a\nACGTTGCA\n");
    for (std::size_t size = 0; size < 2 * member.size(); ++size) {
      if (size == member.size()) continue;
      EXPECT_TRUE(refuses("x.fa" + suffix, (member + member).substr(0, size), name + " data is truncated"))
          << size;
    }
  }
}

TEST_F(Compression, NamesTheLineOfALateCutAndKeepsWhatCameBeforeIfAsked) {
  const std::string packed = gzip(">a\nAC\n>b\n" + random_letters(100000) + "\n>c\nAC");
  EXPECT_TRUE(
      refuses("x.fa.gz", packed.substr(0, packed.size() - 4), "x.fa.gz: line 6: the gzip data is truncated"));
  options.skip_bad = true;
  EXPECT_EQ(read_inputs({"x.fa.gz"}).size(), 2U);
  EXPECT_EQ(report.skipped_files, 1U);
  EXPECT_TRUE(warned_once("from here on"));
}

TEST_F(Compression, RefusesDamageAndTrailingData) {
  for (const auto& [name, suffix, pack] : packers) {
    std::string packed = pack(random_letters(1000));
    EXPECT_TRUE(refuses("x" + suffix, packed + "more text", "followed by something else"));
    packed[packed.size() / 2] ^= 0x10;
    EXPECT_TRUE(refuses("x" + suffix, packed, name + " data is damaged"));
  }
}

TEST_F(Compression, ReadsSkippableFramesAndLongWindowsOfZstd) {
  const std::string skippable = "\x50\x2A\x4D\x18\x02\0\0\0.."s;
  EXPECT_EQ(read("x", skippable + zstd("ab") + skippable + zstd("c")), (Records{{"x", "abc"}}));
  const std::string one_block_in_a_window_of_2_to_the_28 = "\x28\xB5\x2F\xFD\0\x90\x09\0\0z"s;
  EXPECT_EQ(read("x", one_block_in_a_window_of_2_to_the_28), (Records{{"x", "z"}}));
}

TEST_F(Compression, WarnsOfBgzipCutBetweenBlocks) {
  const std::string field = "BC\x02\0\0\0"s;
  EXPECT_EQ(read("x.gz", gzip_with("ab", field) + gzip_with("", field)), (Records{{"x.gz", "ab"}}));
  EXPECT_TRUE(warnings.empty());
  read("x.gz", gzip_with("ab", field));
  EXPECT_TRUE(warned_once("may be truncated"));
}

TEST_F(Compression, BinariesInADirectoryMayBeginLikeArchives) {
  const Records files{{"d/a", "\x1F\x8B"},
                      {"d/b", "\x1F\x8B\x08\0\0\0\0\0\0\0\xFF\xFF\xFF"s},
                      {"d/c", gzip("loader") + "firmware"},
                      {"d/d", "\x28\xB5\x2F\xFD"},
                      {"d/e", "\xFD\x37zXZ\0 and then anything else"s}};
  for (const auto& [name, content] : files) scratch.write(name, content);
  EXPECT_EQ(read_inputs({"d"}), files);
  EXPECT_TRUE(warned_once("d/b: taken byte for byte"));
  EXPECT_TRUE(report.compressions.empty());
  EXPECT_EQ(read_inputs({"d/b"}), Records{files[1]});

  const std::string packed = gzip(random_letters(1000));
  scratch.write("d/f", packed.substr(0, packed.size() - 4));
  EXPECT_TRUE(fails_with<InputError>([&] { read_inputs({"d"}); }, "d/f: the gzip data is truncated"));
}

TEST_F(Compression, RawIsNotDecompressed) {
  options.format = InputFormat::raw;
  EXPECT_EQ(read("x.gz", gzip("ab")), (Records{{"x.gz", gzip("ab")}}));
}

}  // namespace
}  // namespace sparsix::testing
