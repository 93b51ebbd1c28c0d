#include <gtest/gtest.h>

#include <map>

#include "engine/bits/kernel_portable.hpp"
#include "engine/block_trie/symbol_code.hpp"
#include "tests/support/naive_layout.hpp"

namespace sparsix::testing {
namespace {

using Ord = std::vector<const Boundary*>;

/// ρ_v[i], or -1 where no block precedes the boundary.
int symbol_before(const Boundary& boundary, std::size_t depth) {
  return boundary.block_before.empty() ? -1
                                       : static_cast<std::uint8_t>(boundary.block_before.rbegin()[depth]);
}

/// The counts c_v at every i pin down ρ_v too, since they rise just where a symbol stands.
void expect_rho_and_c(const detail::Shard& shard, const detail::TrieNode& node, const Ord& ord, int symbol) {
  std::uint64_t count = 0;
  for (std::size_t i = 0; i < ord.size(); ++i) {
    if (symbol_before(*ord[i], node.depth) == symbol) ++count;
    const detail::LevelInterval first{node.begin, node.begin + i + 1, shard.levels.root(node.depth)};
    ASSERT_EQ(shard.levels.step_left<detail::PortableKernel>(first, node.depth, symbol).size(), count);
  }
}

void expect_trie_node(const detail::Shard& shard, const detail::TrieNode& node, const Ord& ord) {
  ASSERT_EQ(node.size, ord.size());
  if (node.depth == shard.coding.block) {
    ASSERT_EQ(node.first_child, node.end_child);
    for (std::size_t i = 0; i < ord.size(); ++i)
      ASSERT_EQ(shard.samples.get(node.begin + i) + 1, ord[i]->ordinal);
    return;
  }
  std::map<int, Ord> children;
  for (const Boundary* boundary : ord) children[symbol_before(*boundary, node.depth)].push_back(boundary);
  children.erase(-1);
  ASSERT_EQ(node.end_child - node.first_child, children.size());
  for (const auto& [symbol, child_ord] : children) {
    ASSERT_NO_FATAL_FAILURE(expect_rho_and_c(shard, node, ord, symbol));
    const detail::TrieNode child = shard.trie.node(shard.trie.child(node, symbol));
    std::vector<std::byte> label;
    for (std::size_t depth = node.depth; depth < shard.coding.block; ++depth) {
      const int first = symbol_before(*child_ord[0], depth);
      if (!std::ranges::all_of(child_ord,
                               [&](const Boundary* b) { return symbol_before(*b, depth) == first; }))
        break;
      label.push_back(static_cast<std::byte>(first));
    }
    ASSERT_TRUE(std::ranges::equal(child.label, label));
    ASSERT_EQ(child.depth, node.depth + label.size());
    ASSERT_NO_FATAL_FAILURE(expect_trie_node(shard, child, child_ord));
  }
}

TEST(BlockTrie, WholeEqualsTheDefinitions) {
  for_each_small_index(1, 700, [](const NaiveLayout& layout, const detail::Shard& shard) {
    Ord all;
    for (const Boundary& boundary : layout.boundaries) all.push_back(&boundary);
    expect_trie_node(shard, shard.trie.node(0), all);
  });
}

TEST(SymbolCodes, StayShortOnTheMostSkewedCounts) {
  detail::SymbolCounts counts{};
  for (std::size_t symbol = 0; symbol < 130; ++symbol) counts[symbol] = std::uint64_t{1} << (symbol * 4 / 9);
  const detail::SymbolCode code(counts);
  for (std::size_t symbol = 0; symbol < counts.size(); ++symbol) {
    EXPECT_EQ(code.words[symbol] != 0, counts[symbol] != 0);
    EXPECT_LE(detail::bits_for(code.words[symbol]), 2 * 12 + 1U);
  }
}

}  // namespace
}  // namespace sparsix::testing
