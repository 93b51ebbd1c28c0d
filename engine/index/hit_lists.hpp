#pragma once

#include <vector>

#include "engine/index/call.hpp"
#include "engine/search/long_vectors.hpp"

namespace sparsix::detail {

/// Appends the hits of the finder's pattern, which count as rows that the call holds.
template <class Row>
void append_hits(HitFinder& finder, std::vector<Row>& hits) {
  Meter& meter = finder.meter();
  const std::uint64_t known = finder.known_rows();
  meter.watch().check_room(known);
  reserve_metered(hits, hits.size() + known, meter);
  finder.list(Order::sorted, [&](std::size_t shard, std::span<const HitKey> keys) {
    meter.watch().hold(keys.size());
    reserve_metered(hits, hits.size() + keys.size(), meter);
    finder.append_rows(shard, keys, hits);
    return true;
  });
}

/// What Index::locate_batch() returns.
HitLists list_hits(Call& call, Index::Patterns patterns, const SearchOptions& options);

}  // namespace sparsix::detail
