#pragma once

#include <array>
#include <cstdint>

namespace sparsix::detail {

inline constexpr unsigned line_digits = 224;
inline constexpr unsigned line_words = line_digits / 32;
/// A line's counts start again from 0 this often, so that they fit 16 bits.
inline constexpr unsigned lines_per_total = 256;

/// One cache line of two-bit digits (the paper's ρ) in two bit planes, and of each digit's count before
/// it (the paper's c).
struct RankLine {
  std::array<std::uint32_t, line_words> low;
  std::array<std::uint32_t, line_words> high;
  std::array<std::uint16_t, 4> counts;
};
static_assert(sizeof(RankLine) == 64);

using DigitCounts = std::array<std::uint64_t, 4>;

/// Neighbouring places that stand for one letter. A run begins where the one before it ends.
struct LetterRun {
  std::uint32_t letter;
  std::uint32_t end;

  friend bool operator==(const LetterRun&, const LetterRun&) = default;
};

/// A RankLine and the one after it, as seen from runs that step through `digit`. The counts may wrap.
struct RunWindow {
  const std::uint8_t* line;
  const std::uint8_t* next_line;
  unsigned digit;
  std::uint32_t start;   ///< Where the line starts, counted as the ends of the runs are.
  std::uint32_t before;  ///< The new end of a run that ends there.
};

/// Runs in the middle of a step. Each keeps only its places that have one digit, and is dropped if it has
/// none.
struct RunCursor {
  const LetterRun* next;
  const LetterRun* end;
  LetterRun* kept;             ///< Has room for all that are left, and does not overlap them.
  std::uint32_t kept_end = 0;  ///< The new end of the run before `next`.
};

/// The paper's table C. Entry [u][digit][j] counts `digit` among the first j + 1 of the four digits
/// whose low bits are u's low nibble and whose high bits are its high nibble.
inline constexpr auto four_russians_table = [] {
  std::array<std::uint8_t, 4096> table{};
  for (unsigned u = 0; u < 256; ++u) {
    for (unsigned j = 0; j < 4; ++j) {
      const unsigned digit = ((u >> j) & 1) | ((u >> (3 + j)) & 2);
      for (unsigned later = j; later < 4; ++later) ++table[u * 16 + digit * 4 + later];
    }
  }
  return table;
}();

}  // namespace sparsix::detail
