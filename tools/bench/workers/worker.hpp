// What the benchmark's workers share. A worker holds one index, and times requests from standard input:
//
//     OPERATION LENGTH FIRST COUNT BATCH FILE
//
// FILE holds patterns of LENGTH bytes end to end, and FILE.answers an Answer for each. OPERATION is count,
// locate, count_batch, locate_batch, next_batch or latency (locate, with each call timed). With
// "+deadline" after it, the calls have one that they do not reach. The reply is one line:
//
//     SECONDS HITS MEDIAN_SECONDS P99_SECONDS
//
// A wrong answer ends the worker with status 1.
#pragma once

#include <sparsix/next.hpp>
#include <sparsix/query.hpp>

#include <chrono>
#include <cstdint>
#include <functional>
#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace bench {

using Patterns = std::span<const std::string_view>;
using Arguments = std::vector<std::string>;

/// A pattern's hits, summed up in a way that ignores their order.
struct Answer {
  std::uint64_t count = 0;
  std::uint64_t digest = 0;

  /// `position` is in the flat text: the documents end to end, with one separator after each.
  void add(std::uint64_t position) {
    const std::uint64_t mixed = (position + 1) * 0x9E3779B97F4A7C15;
    digest += mixed ^ (mixed >> 32);
    ++count;
  }
};

/// `starts` says where each document begins in the flat text. All systems share this one copy of the loop.
Answer sum_up_hits(std::span<const sparsix::Hit> hits, std::span<const std::uint64_t> starts);

/// The same for the rows of next, whose order counts.
Answer sum_up_letters(std::span<const sparsix::NextLetter> rows);

/// One system under test. Unless it has batch calls of its own, a batch is a loop.
class Searcher {
 public:
  virtual ~Searcher() = default;
  /// Whether the next calls have a deadline, if the system knows them.
  virtual void use_deadline(bool /*used*/) {}
  virtual std::uint64_t count(std::string_view pattern) = 0;
  virtual Answer locate(std::string_view pattern) = 0;
  virtual void count_batch(Patterns patterns, std::span<Answer> answers);
  virtual void locate_batch(Patterns patterns, std::span<Answer> answers);
  /// Only for the systems that know next letters.
  virtual void next_batch(Patterns contexts, std::span<Answer> answers);
};

template <typename Work>
double seconds_of(Work&& work) {
  const auto start = std::chrono::steady_clock::now();
  work();
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
}

/// Cuts `letters` into patterns of `length` letters.
std::vector<std::string_view> split_patterns(std::string_view letters, std::size_t length);

/// Whether `word` is among the arguments.
bool has_word(const Arguments& arguments, std::string_view word);

/// Calls `open`, prints the seconds that it took, then serves requests until the input ends.
void serve(const std::function<std::unique_ptr<Searcher>()>& open);

/// Runs `body` as a program's main function: an exception becomes a message and status 1.
int run_main(int argc, char** argv, void (*body)(const Arguments&));

}  // namespace bench
