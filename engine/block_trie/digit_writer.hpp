#pragma once

#include <cstdint>
#include <vector>

#include "engine/bits/rank_line.hpp"
#include "engine/block_trie/symbol_code.hpp"

namespace sparsix::detail {

/// Spells a stretch of a level's symbols into the digit planes, which start clear.
/// Threads may write neighbouring stretches at once, each with a writer of its own.
class DigitWriter {
 public:
  static constexpr std::size_t batch_size = 2048;

  /// `places` holds, for each node of `code`, where this stretch's digits start.
  DigitWriter(const SymbolCode& code, std::vector<std::uint64_t> places, RankLine* lines);

  /// Where to put the words of up to batch_size symbols.
  std::uint32_t* batch() { return scratch_.data(); }
  /// Writes the first `count` of them.
  void write_batch(std::size_t count);

 private:
  static constexpr std::size_t scratch_row = batch_size + 32;

  template <class Kernel>
  void write_node(std::size_t node, const std::uint32_t* words, std::size_t count);

  const SymbolCode& code_;
  std::vector<std::uint64_t> places_;
  RankLine* lines_;
  std::vector<std::uint32_t> scratch_;  ///< A row for each depth of the code's tree.
};

}  // namespace sparsix::detail
