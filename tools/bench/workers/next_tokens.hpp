// What follows a context, for the peer SA+: its interval is cut into runs of one token by bisection.
#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "prefix_search.hpp"

namespace bench {

/// The text is 16-bit tokens, the high byte first, and the token 65,535 ends each document. The array has
/// only the suffixes that start a token.
class NextTokens {
 public:
  /// Without `lockstep` it finds the end of one run after another, each by a binary search of its own.
  NextTokens(SuffixArray array, PrefixSearch& search, bool lockstep)
      : array_(array), search_(search), lockstep_(lockstep) {}

  /// Makes the same table of rows as sparsix does, for contexts that are written as for it, and sums it up.
  void answer(Patterns contexts, std::span<Answer> answers);

 private:
  /// The ranks between `first` and `last` are unknown, and those two go on with different tokens.
  struct Gap {
    std::uint32_t first, last;
    std::uint16_t first_token, last_token;
  };

  [[nodiscard]] const char* after(std::uint32_t rank) const {
    return &array_.text[array_.suffixes[rank] + length_];
  }
  std::uint16_t read(std::uint32_t rank);
  void settle(const Gap& gap);
  void count_in_lockstep(Ranks ranks);
  void count_in_turn(Ranks ranks);
  void append_rows(std::vector<sparsix::NextLetter>& rows);

  SuffixArray array_;
  PrefixSearch& search_;
  bool lockstep_;
  std::size_t length_ = 0;  ///< Of the context, in bytes.
  std::vector<Gap> gaps_, next_gaps_;
  std::vector<std::uint32_t> counts_ = std::vector<std::uint32_t>(1 << 16);  ///< By token.
  std::vector<std::uint64_t> keys_, spare_keys_;  ///< The tokens that were met, and then their rows.
};

}  // namespace bench
