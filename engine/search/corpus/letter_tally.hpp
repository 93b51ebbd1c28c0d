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

  /// Counts wrap round, so adding -n takes n away. no_letter is passed over: finish() works its count out.
  void add(std::int64_t letter, std::uint64_t count) {
    const auto slot = static_cast<std::uint64_t>(letter);
    if (slot >= slots_in_use_) [[unlikely]] {
      return add_beyond(letter, count);
    }
    counter(slot) += count;
    met_[slot / 64] |= std::uint64_t{1} << (slot % 64);
  }

  /// Sums the additions so far if they are many. Call it now and then.
  void compact();

  /// Appends the first `limit` rows of a context with `total` occurrences, of which those without a letter
  /// are ends. They count as rows that the call holds. The tally is then empty. Throws Damage if the letters
  /// are more than `total`.
  void finish(std::uint64_t total, std::uint64_t limit, std::vector<NextLetter>& answer);

  /// Frees what an unusually large tally took.
  void trim();

 private:
  /// Tokens come in the order of their low bytes, and would otherwise fall into a few sets of the cache.
  std::uint64_t& counter(std::uint64_t letter) { return counts_[letter ^ (letter >> 5 & 0x1F8)]; }
  void add_beyond(std::int64_t letter, std::uint64_t count);
  void collect_small_letters();
  void sum_by_letter();
  template <class Key>
  void sort_by(std::uint64_t largest_key, Key key);

  Meter& meter_;
  Buffer<std::uint64_t> counts_;    ///< For each small letter.
  Buffer<std::uint64_t> met_;       ///< A bit for each of those, which is set if it has been added to.
  std::uint64_t slots_in_use_ = 0;  ///< The counts from here on are 0.
  Buffer<NextLetter> rows_;         ///< The additions to other letters.
  Buffer<NextLetter> spare_;
  std::size_t summed_ = 0;  ///< How many rows the last sum left.
};

}  // namespace sparsix::detail
