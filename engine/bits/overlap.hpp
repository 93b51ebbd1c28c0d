#pragma once

#include <algorithm>
#include <cstdint>

#include "engine/bits/bytes.hpp"

namespace sparsix::detail {

/// Calls visit(i) for each i of [begin, end) in order, after fetch(i), which prefetches what it will read.
///
/// The prefetches of a batch get a loop of their own. One that misses the TLB holds its place in the CPU's
/// window until the page is found, so with other work between them only a few would be under way at once.
template <class Fetch, class Visit>
void prefetch_then_visit(std::uint64_t begin, std::uint64_t end, Fetch fetch, Visit visit) {
  constexpr std::uint64_t batch = 192;
  for (; begin < end; begin += batch) {
    const std::uint64_t stop = std::min(end, begin + batch);
    for (std::uint64_t i = begin; i < stop; ++i) fetch(i);
    for (std::uint64_t i = begin; i < stop; ++i) visit(i);
  }
}

}  // namespace sparsix::detail
