#pragma once

#include <cstdint>

#include "engine/block_trie/level_store.hpp"
#include "engine/text/packed_text.hpp"

namespace sparsix::detail {

/// Makes every level, each a stable counting sort of the one before, from SA_r (`order`).
/// Frees the order and the text as soon as it can. O(n) time and O(n/r) words.
LevelStore build_levels(PackedText text, Buffer<std::uint32_t> order, Crew& crew);

/// The most that build_levels() holds, its arguments and result included.
std::uint64_t level_memory(const Coding& coding, std::uint64_t samples, std::uint64_t segments);

}  // namespace sparsix::detail
