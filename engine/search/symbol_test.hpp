#pragma once

// Letters are compared with text that has a byte for each symbol. There a base is its set, with one bit.

#include <array>
#include <cstdint>

#include "engine/search/base_sets.hpp"
#include "engine/text/coding.hpp"

namespace sparsix::detail {

/// A symbol matches if its bits under `mask` are `value`.
struct SymbolTest {
  std::uint8_t mask;
  std::uint8_t value;

  static SymbolTest of_bases(BaseSet set) { return {static_cast<std::uint8_t>(~set), 0}; }
  /// For a byte of a pattern.
  static SymbolTest of(std::uint8_t byte, const Coding& coding, bool iupac) {
    if (coding.dna) return of_bases(set_of_letter(byte, iupac));
    return {0xFF, coding.fold_case ? to_upper(byte) : byte};
  }

  [[nodiscard]] bool passes(std::uint8_t symbol) const { return (symbol & mask) == value; }
};

/// The four bases of each packed byte, as sets: as they stand, and then their reverse complement.
inline constexpr auto sets_of_packed = [] {
  std::array<std::array<std::array<BaseSet, 4>, 256>, 2> sets{};
  for (unsigned byte = 0; byte < 256; ++byte) {
    for (unsigned i = 0; i < 4; ++i) {
      sets[0][byte][i] = set_of_base((byte >> (6 - 2 * i)) & 3);
      sets[1][byte][3 - i] = complement_of(sets[0][byte][i]);
    }
  }
  return sets;
}();

}  // namespace sparsix::detail
