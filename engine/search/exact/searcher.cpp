// The paper's search, for a batch of probes at once. Each stage empties its queue into those of the later
// ones:
//
//     RightSearch, then LinkSearch    offsets -> landings in ST_r
//     Candidates                      landings -> spots, or walks
//     LeftSearch                      walks -> ranges

#include "engine/search/exact/searcher.hpp"

#include "engine/bits/invariant.hpp"
#include "engine/search/exact/right_search.hpp"
#include "engine/search/reading.hpp"

namespace sparsix::detail {
namespace {

template <class Kernel>
void search_with(const SearchState& state, Route route) {
  const ShortCounts& short_counts = state.shard.short_counts;
  const RightSearch<Kernel> right(state);
  const LeftSearch<Kernel> left(state);
  for (std::uint32_t number = 0; number < state.probes.size(); ++number) {
    const Probe probe = state.probes[number];
    state.findings.counts[number] = 0;
    state.meter.spend(1);
    if (probe.length == 0) continue;
    if (route == Route::automatic && state.goal == Goal::count && probe.length <= short_counts.max_length()) {
      state.findings.counts[number] = short_counts.count(state.patterns, probe.start, probe.length);
      continue;
    }
    right.start(number);
    if (state.placement == Placement::any) left.start_inside_blocks(number);
  }
  if (state.queues.offsets.empty()) return;
  if (route == Route::automatic) right.finish();
  LinkSearch<Kernel>(state).finish();
  Candidates<Kernel>(state).finish();
  left.finish();
}

}  // namespace

void Searcher::search(const Shard& shard, PackedView patterns, std::span<const Probe> probes, Goal goal,
                      Route route, Findings& findings, Placement placement) {
  SPARSIX_ASSERT(probes.size() <= most_probes);
  SPARSIX_ASSERT(placement == Placement::any || goal == Goal::locate);
  queues_.origins.resize(1);
  findings.patterns = patterns;
  findings.spots.recycle();
  findings.ranges.clear();
  findings.counts.resize(probes.size());
  const SearchState state{shard, patterns, probes, goal, placement, queues_, findings, meter_};
  with_reader(kernel_, shard, [&]<class Kernel>(Kernel) { search_with<Kernel>(state, route); });
}

}  // namespace sparsix::detail
