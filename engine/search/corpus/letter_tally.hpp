#pragma once

#include <sparsix/next.hpp>

#include <cstdint>
#include <vector>

#include "engine/bits/buffer.hpp"
#include "engine/search/meter.hpp"

namespace sparsix::detail {

/// Adds up how often each letter follows one context, and puts the sums in the order of output.
/// Its time is linear in the additions, and its memory in the distinct letters. For one thread.
class LetterTally {
 public:
  explicit LetterTally(Meter& meter) : meter_(meter) {}

  void clear();

  /// Counts wrap round, so adding -n takes n away. no_letter is passed over: finish() works its count out.
  void add(std::int64_t letter, std::uint64_t count) {
    if (letter != no_letter) rows_.emplace_back(letter, count);
  }

  /// Takes back the additions since size() was `size`. No compact() may lie between.
  void truncate(std::size_t size) { rows_.resize(size); }
  [[nodiscard]] std::size_t size() const { return rows_.size(); }

  /// Sums the additions so far if they are many. Call it now and then.
  void compact();

  /// Appends the first `limit` rows of a context with `total` occurrences, of which those without a letter
  /// are ends. They count as rows that the call holds. Throws Damage if the letters are more than `total`.
  void finish(std::uint64_t total, std::uint64_t limit, std::vector<NextLetter>& answer);

  /// Frees what an unusually large tally took.
  void trim();

 private:
  void sum_by_letter();
  template <class Key>
  void sort_by(std::uint64_t largest_key, Key key);

  Meter& meter_;
  Buffer<NextLetter> rows_;
  Buffer<NextLetter> spare_;
  std::size_t summed_ = 0;  ///< How many rows the last sum left.
};

}  // namespace sparsix::detail
