#include "engine/suffix_tree/contexts.hpp"

#include "engine/bits/overlap.hpp"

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

void read_contexts(const PackedText& text, const Buffer<std::uint32_t>& order,
                   const Buffer<std::uint32_t>& depths, Buffer<std::uint16_t>& contexts, const Crew& crew) {
  const PackedView symbols = text.view();
  crew.for_pieces(order.size(), 1 << 16, [&](std::uint64_t begin, std::uint64_t end) {
    const auto fetch = [&](std::uint64_t rank) {
      symbols.prefetch(text.position(order[rank]) - context_symbols);
      symbols.prefetch(text.position(order[rank]) + depths[rank] + context_symbols);
    };
    prefetch_then_visit(begin, end, fetch, [&](std::uint64_t rank) {
      contexts[rank] = context_at(symbols, text.position(order[rank]), depths[rank]);
    });
  });
}

}  // namespace sparsix::detail
