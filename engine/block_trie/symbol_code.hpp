#pragma once

#include <array>
#include <cstdint>
#include <vector>

namespace sparsix::detail {

/// What precedes the start of a segment. It sorts after every symbol and is not on the next level.
inline constexpr unsigned hole = 256;

/// A number for each symbol and for the hole.
using SymbolCounts = std::array<std::uint64_t, hole + 1>;

/// A Huffman code over four digits, in which no word is longer than max_digits.
struct SymbolCode {
  static constexpr unsigned max_digits = 15;

  /// A digit leads to a later node, ends a symbol, or is unused.
  struct Edge {
    int node = -1;
    int symbol = -1;
  };
  using Node = std::array<Edge, 4>;

  explicit SymbolCode(const SymbolCounts& counts);

  /// For each node, how often each digit occurs there when symbols occur `counts` times.
  [[nodiscard]] std::vector<std::array<std::uint64_t, 4>> digit_counts(const SymbolCounts& counts) const;

  std::vector<Node> nodes;                      ///< The root first.
  std::array<std::uint32_t, hole + 1> words{};  ///< As Levels::code() gives them.
};

}  // namespace sparsix::detail
