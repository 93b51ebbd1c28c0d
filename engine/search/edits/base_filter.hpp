#pragma once

#include <cstddef>
#include <span>

#include "engine/bits/kernel_choice.hpp"
#include "engine/search/guide.hpp"
#include "engine/shard/shard.hpp"

namespace sparsix::detail {

/// A place to check: a seed's position, and where the pattern would start if it had no gaps before the seed.
struct Lay {
  std::uint64_t seed;
  std::int64_t start;
};

/// So many are checked side by side.
inline constexpr std::size_t lays_at_once = 256;

/// Drops most of the lays, of at most lays_at_once, through which no alignment of `guide` with so few edits
/// passes. It drops no other. Returns how many are left, at the front.
std::size_t filter_lays(KernelId kernel, const Shard& shard, const Guide& guide, unsigned edits,
                        std::span<Lay> lays, Meter& meter);

}  // namespace sparsix::detail
