#pragma once

#include <sparsix/query.hpp>

#include <span>

#include "engine/bits/kernel_choice.hpp"
#include "engine/search/exact/search_state.hpp"

namespace sparsix::detail {

/// The most probes in one search. So many keep the memory system busy, and what they prefetch fits the cache.
inline constexpr std::size_t most_probes = 32;

/// Finds the exact occurrences of probes in a shard. For one thread; it allocates only while it warms up.
class Searcher {
 public:
  Searcher(KernelId kernel, Meter& meter) : kernel_(kernel), meter_(meter) {}

  /// Replaces `findings`. With Goal::count, only their counts are complete. Throws Damage.
  void search(const Shard& shard, PackedView patterns, std::span<const Probe> probes, Goal goal, Route route,
              Findings& findings, Placement placement = Placement::any);

 private:
  KernelId kernel_;
  Meter& meter_;
  SearchQueues queues_;
};

}  // namespace sparsix::detail
