#include "engine/suffix_tree/contexts.hpp"

#include "engine/bits/packed_table.hpp"

namespace sparsix::detail {

void find_context_depths(const BuiltTree& tree, unsigned prefix_length, Buffer<std::uint32_t>& depths,
                         const Crew& crew) {
  const Tree view = tree.view();
  crew.for_pieces(tree.offsets.size(), 1 << 14, [&](std::uint64_t begin, std::uint64_t end) {
    for (std::uint64_t v = begin; v < end; ++v) {
      const TreeNode node = view.node(tree.offsets[v]);
      const auto depth = static_cast<std::uint32_t>(std::max<std::uint64_t>(node.depth(), prefix_length));
      std::uint64_t rank = node.ranks().begin;
      for (unsigned i = 0; i < node.branches(); ++i) {
        const Branch branch = node.branch(i);
        std::fill(depths.begin() + rank,
                  depths.begin() + (branch.child == 0 ? branch.ranks.end : branch.ranks.begin), depth);
        rank = branch.ranks.end;
      }
    }
  });
}

void write_samples(const PackedText& text, const Buffer<std::uint32_t>& order,
                   const Buffer<std::uint32_t>& depths, format::SectionSink& sink, const Crew& crew) {
  constexpr std::uint64_t lookahead = 32;
  const PackedView symbols = text.view();
  Buffer<std::uint16_t> contexts(order.size());
  crew.for_pieces(order.size(), 1 << 16, [&](std::uint64_t begin, std::uint64_t end) {
    for (std::uint64_t rank = begin; rank < end; ++rank) {
      if (rank + lookahead < end) {
        const std::uint64_t ahead = text.position(order[rank + lookahead]);
        symbols.prefetch(ahead - context_symbols);
        symbols.prefetch(ahead + depths[rank + lookahead] + context_symbols);
      }
      contexts[rank] = context_at(symbols, text.position(order[rank]), depths[rank]);
    }
  });
  sink.begin_section(Section::sa_context);
  sink.append(contexts.bytes());
  write_table<1>(sink, Section::sa, order.size(), [&](std::uint64_t rank) { return Row<1>{order[rank]}; });
}

}  // namespace sparsix::detail
