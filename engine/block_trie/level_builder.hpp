#pragma once

#include <cstdint>

#include "engine/block_trie/level_store.hpp"
#include "engine/text/packed_text.hpp"

namespace sparsix::detail {

/// Makes and writes every level, each a stable counting sort of the one before, from SA_r (`order`).
/// It works in the memory of its arguments, `spare` too. O(n) time and O(n/r) words.
LevelStore write_levels(PackedText text, Buffer<std::uint32_t> order, Buffer<std::uint32_t> spare,
                        format::SectionSink& sink, Crew& crew);

/// The most that write_levels() holds, its arguments and result included.
std::uint64_t level_memory(const Coding& coding, std::uint64_t samples, std::uint64_t segments);

}  // namespace sparsix::detail
