#include <sys/stat.h>

#include "tests/input/fixture.hpp"

namespace sparsix::testing {
namespace {

using Directory = InputTest;
using std::filesystem::create_symlink;

TEST_F(Directory, IsWalkedDepthFirstInByteOrder) {
  const Records files{{"d/.hidden", "1"}, {"d/B", "2"}, {"d/a/z", "3"}, {"d/a.c", ""}, {"d/é ü", "5"}};
  for (auto file = files.rbegin(); file != files.rend(); ++file) scratch.write(file->first, file->second);
  EXPECT_EQ(read_inputs({"d"}), files);
  EXPECT_EQ(read_inputs({"d/"}), files);
  EXPECT_EQ(report.files, 5U);
}

TEST_F(Directory, KeepsFilesOfOneNameApart) {
  scratch.write("p/src/f", "1");
  scratch.write("q/src/f", "2");
  EXPECT_EQ(read_inputs({"q", "p/src"}), (Records{{"q/src/f", "2"}, {"p/src/f", "1"}}));
}

TEST_F(Directory, FollowsOnlyTheLinksThatLeadOut) {
  scratch.write("d/file", "inside");
  scratch.write("other/file", "outside");
  create_symlink("file", "d/alias");
  create_symlink(".", "d/loop");
  create_symlink("../other", "d/out");
  create_symlink("../other", "d/out_again");
  create_symlink(".", "other/loop");
  create_symlink("../d", "other/back");
  EXPECT_EQ(read_inputs({"d"}), (Records{{"d/file", "inside"}, {"d/out/file", "outside"}}));
  EXPECT_TRUE(warnings.empty());
}

TEST_F(Directory, PassesOverSpecialFilesAndUselessLinksWithOneWarning) {
  scratch.write("d/file", "1");
  scratch.write("sibling", "2");
  ASSERT_EQ(mkfifo("d/a_pipe", 0600), 0);
  create_symlink("/dev/zero", "d/device");
  create_symlink("missing", "d/nowhere");
  create_symlink("self", "d/self");
  create_symlink("..", "d/up");
  EXPECT_EQ(read_inputs({"d"}), (Records{{"d/file", "1"}}));
  EXPECT_TRUE(warned_once("d/a_pipe: passed over"));
}

TEST_F(Directory, ExcludesWhatTheCallerSays) {
  scratch.write("d/x.idx/shard", "index");
  scratch.write("d/y.idx", "index");
  scratch.write("d/z", "text");
  hooks.exclude = [](const std::filesystem::path& path) { return path.extension() == ".idx"; };
  EXPECT_EQ(read_inputs({"d"}), (Records{{"d/z", "text"}}));
}

TEST_F(Directory, AMissingInputFailsBeforeAnyIsRead) {
  scratch.write("bad.fa", "not FASTA");
  EXPECT_TRUE(fails_with<IoError>(
      [&] {
        read_inputs({"bad.fa", "no\nsuch"});
      },
      "no\\x0asuch: cannot read: No such file"));
  options.skip_bad = true;
  scratch.write("good", "1");
  EXPECT_EQ(read_inputs({"gone", "good", "lost"}), (Records{{"good", "1"}}));
  EXPECT_EQ(report.skipped_files, 2U);
  EXPECT_TRUE(warned_once("gone: cannot read"));
}

}  // namespace
}  // namespace sparsix::testing
