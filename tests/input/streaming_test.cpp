#include <fcntl.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <array>
#include <thread>

#include "tests/input/archives.hpp"
#include "tests/input/fixture.hpp"

namespace sparsix::testing {
namespace {

/// Has a pipe stand in for standard input.
class Streaming : public InputTest {
 protected:
  Streaming() {
    std::array<int, 2> ends{};
    EXPECT_EQ(pipe(ends.data()), 0);
    dup2(ends[0], STDIN_FILENO);
    close(ends[0]);
    writer_ = ends[1];
  }

  ~Streaming() override {
    if (writer_ >= 0) close(writer_);
    dup2(saved_, STDIN_FILENO);
    close(saved_);
  }

  /// Writes each piece only once the one before has been read.
  Records read_pieces(const std::vector<std::string>& pieces) {
    const std::jthread feeder([&] {
      for (const std::string& piece : pieces) {
        for (int unread = 1; unread > 0; std::this_thread::yield()) ioctl(STDIN_FILENO, FIONREAD, &unread);
        EXPECT_EQ(write(writer_, piece.data(), piece.size()), static_cast<ssize_t>(piece.size()));
      }
      close(std::exchange(writer_, -1));
    });
    return read_inputs({"-"});
  }

 private:
  int saved_ = dup(STDIN_FILENO);
  int writer_ = -1;
};

struct Cancelled {};

TEST_F(Streaming, APipeMayDeliverOneByteAtATime) {
  const std::string letters = random_letters(70000);
  const std::string first = wide_bytes(u"\uFEFF>a\r\n"s + std::u16string(letters.begin(), letters.end()));
  std::vector<std::string> pieces;
  for (const char c : gzip(first.substr(0, 9))) pieces.emplace_back(1, c);
  pieces.push_back(gzip(first.substr(9)) + std::string(70000, '\0'));
  for (const char c : gzip(wide_bytes(u"\r\n>😀\r\nAC\r\n\r\n>\r\nG"s))) pieces.emplace_back(1, c);
  EXPECT_TRUE(read_pieces(pieces) == (Records{{"a", letters}, {"😀", "AC"}, {"-:6", "G"}}));
}

TEST_F(Streaming, StandardInputIsNamedInErrorsAndReadOnce) {
  EXPECT_TRUE(fails_with<UsageError>([&] { read_inputs({"-", "-"}); }, "only once"));
  EXPECT_TRUE(fails_with<InputError>([&] { read_pieces({"@r\nAC\n+\nI"}); }, "standard input: line 1"));
}

TEST_F(Streaming, ProgressRisesToTheSizeOfTheFiles) {
  scratch.write("d/a", std::string(1000000, 'a'));
  const std::uint64_t total = 1000000 + file_size(scratch.write("b.gz", gzip("b")));
  std::vector<std::uint64_t> done;
  hooks.on_progress = [&](const Progress& progress) {
    if (progress.phase != "reading") return;
    EXPECT_EQ(progress.total, total);
    done.push_back(progress.done);
  };
  read_inputs({"d", "b.gz"});
  ASSERT_GT(done.size(), 4U);
  EXPECT_TRUE(std::is_sorted(done.begin(), done.end()));
  EXPECT_EQ(done.back(), total);
}

TEST_F(Streaming, MemoryIsReportedForWindowsAndHeldLinesAlone) {
  std::uint64_t peak = 0;
  hooks.on_memory = [&](std::uint64_t bytes) { peak = bytes; };
  const std::string letters(3000000, 'A');
  read("x.fa", ">a\n" + letters);
  EXPECT_EQ(peak, 0U);
  read("x.jsonl", R"({"text":")" + letters + "\"}");
  EXPECT_NEAR(static_cast<double>(peak), 3.2e6, 0.2e6);
  const std::string block_of_128_kib = "\x02\0\x10z"s;
  std::string frame = "\x28\xB5\x2F\xFD\0\x90"s;  // Its window is 256 MiB.
  for (int block = 0; block < 96; ++block) frame += block_of_128_kib;
  EXPECT_EQ(read("x.zst", frame + "\x01\0\0"s).at(0).second.size(), 12U << 20U);
  EXPECT_EQ(peak, 20U << 20U);
}

TEST_F(Streaming, WaitingForInputCanBeCancelled) {
  hooks.on_progress = [](const Progress& progress) {
    EXPECT_EQ(progress.total, 0U);
    throw Cancelled{};
  };
  EXPECT_THROW(read_inputs({"-"}), Cancelled);
  ASSERT_EQ(mkfifo("unwritten", 0600), 0);
  EXPECT_THROW(read_inputs({"unwritten"}), Cancelled);
}

TEST_F(Streaming, ANamedPipeWaitsForItsWriter) {
  ASSERT_EQ(mkfifo("pipe.fa", 0600), 0);
  bool written = false;
  hooks.on_progress = [&](const Progress&) {
    if (!std::exchange(written, true)) scratch.write("pipe.fa", ">a\nAC\n");
  };
  EXPECT_EQ(read_inputs({"pipe.fa"}), (Records{{"a", "AC"}}));
}

TEST_F(Streaming, DescriptorsAreClosedOnExecAndAfterUse) {
  const int next = dup(STDIN_FILENO);
  close(next);
  int flags = 0;
  hooks.on_progress = [&](const Progress&) { flags = fcntl(next, F_GETFD); };
  EXPECT_TRUE(refuses("x.fa", "bad", "FASTA"));
  EXPECT_EQ(flags, FD_CLOEXEC);
  EXPECT_EQ(fcntl(next, F_GETFD), -1);
}

TEST_F(Streaming, WhatTheSinkThrowsIsNeverSkipped) {
  struct Refusing : Collector {
    void append(std::string_view /*letters*/) override { throw InputError("from the sink"); }
  } sink;
  const std::vector inputs{scratch.write("x.fa", ">a\nAC\n")};
  EXPECT_TRUE(
      fails_with<InputError>([&] { read_documents(inputs, {.skip_bad = true}, sink); }, "from the sink"));
}

}  // namespace
}  // namespace sparsix::testing
