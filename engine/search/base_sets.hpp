#pragma once

#include <array>
#include <cstdint>

#include "engine/bits/kernel_portable.hpp"

namespace sparsix::detail {

/// The bases that a letter of a DNA pattern matches: a bit for each of A, C, G and T, from the lowest up.
using BaseSet = std::uint8_t;

constexpr BaseSet set_of_base(unsigned code) {
  return 1U << code;
}

constexpr BaseSet complement_of(BaseSet set) {
  return ((set & 1) << 3) | ((set & 2) << 1) | ((set & 4) >> 1) | ((set & 8) >> 3);
}

constexpr BaseSet any_base = 15;

/// Its IUPAC code, or a break if it is empty.
constexpr char code_of_set(BaseSet set) {
  return "-ACMGRSVTWYHKDBN"[set];
}

/// Empty for a break. With `iupac`, a code such as Y stands for its bases.
inline BaseSet set_of_letter(std::uint8_t letter, bool iupac) {
  static constexpr auto sets_of_codes = [] {
    std::array<BaseSet, 256> sets{};
    for (BaseSet set = 1; set <= any_base; ++set)
      sets[code_of_set(set)] = sets[code_of_set(set) - 'A' + 'a'] = set;
    return sets;
  }();
  if (!is_break(letter)) return set_of_base(base_codes[letter]);
  return iupac ? sets_of_codes[letter] : 0;
}

}  // namespace sparsix::detail
