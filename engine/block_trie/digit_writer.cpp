#include "engine/block_trie/digit_writer.hpp"

#include <atomic>

#include "engine/bits/kernel.hpp"

namespace sparsix::detail {
namespace {

void merge_planes(RankLine* lines, std::uint64_t word, DigitPlanes planes) {
  RankLine& line = lines[word / line_words];
  std::atomic_ref(line.low[word % line_words]).fetch_or(planes.low, std::memory_order_relaxed);
  std::atomic_ref(line.high[word % line_words]).fetch_or(planes.high, std::memory_order_relaxed);
}

}  // namespace

DigitWriter::DigitWriter(const SymbolCode& code, std::vector<std::uint64_t> places, RankLine* lines)
    : code_(code),
      places_(std::move(places)),
      lines_(lines),
      scratch_(scratch_row * std::min<std::size_t>(code.nodes.size(), SymbolCode::max_digits)) {}

void DigitWriter::write_batch(std::size_t count) {
  struct Visit {
    std::size_t node;
    std::size_t count;
    unsigned digit;
  };
  with_kernel(chosen_kernel(), [&]<class Kernel>(Kernel) {
    std::array<Visit, SymbolCode::max_digits> path{{{0, count, 0}}};
    write_node<Kernel>(0, batch(), count);
    for (std::size_t depth = 0; depth != 0 || path[0].digit < 4;) {
      Visit& visit = path[depth];
      if (visit.digit == 4) {
        --depth;
        continue;
      }
      const unsigned digit = visit.digit++;
      const int child = code_.nodes[visit.node][digit].node;
      if (child < 0) continue;
      std::uint32_t* words = batch() + depth * scratch_row;
      const std::size_t selected = Kernel::select_codes(words, visit.count, digit, words + scratch_row);
      if (selected == 0) continue;
      path[++depth] = {static_cast<std::size_t>(child), selected, 0};
      write_node<Kernel>(child, words + scratch_row, selected);
    }
  });
}

/// Only the words at either end can be shared with another thread.
template <class Kernel>
void DigitWriter::write_node(std::size_t node, const std::uint32_t* words, std::size_t count) {
  std::uint64_t place = places_[node];
  places_[node] += count;
  while (count != 0) {
    const DigitPlanes planes = Kernel::digit_planes(words);
    const unsigned shift = place % 32;
    const auto taken = static_cast<unsigned>(std::min<std::size_t>(count, 32 - shift));
    if (taken == 32) {
      RankLine& line = lines_[place / line_digits];
      line.low[place / 32 % line_words] = planes.low;
      line.high[place / 32 % line_words] = planes.high;
    } else {
      const auto mask = static_cast<std::uint32_t>(low_mask(taken));
      merge_planes(lines_, place / 32, {(planes.low & mask) << shift, (planes.high & mask) << shift});
    }
    place += taken;
    words += taken;
    count -= taken;
  }
}

}  // namespace sparsix::detail
