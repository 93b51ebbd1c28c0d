#pragma once

#include <cstdint>
#include <span>

#include "engine/bits/kernel_choice.hpp"
#include "engine/search/exact/findings.hpp"
#include "engine/search/exact/mask_selection.hpp"
#include "engine/search/exact/searcher.hpp"
#include "engine/search/hit_key.hpp"
#include "engine/search/meter.hpp"

namespace sparsix::detail {

/// The probes [first, end) of a search. With `strands`, the odd ones are reverse complements.
struct ProbeRange {
  std::size_t first = 0;
  std::size_t end = 0;
  bool strands = false;

  [[nodiscard]] bool holds(std::size_t probe) const { return probe - first < end - first; }
  [[nodiscard]] bool is_reverse(std::size_t probe) const { return strands && probe % 2 != 0; }
};

/// The keys of some probes, probe after probe.
struct GatheredKeys {
  ProbeRange probes;
  Buffer<HitKey> keys;
  Buffer<std::uint64_t> bounds;  ///< Where each probe's keys start, and then where the last one's end.

  /// Requires that `probes` holds them all.
  [[nodiscard]] std::span<HitKey> of(std::size_t first, std::size_t end) {
    return {keys.data() + bounds[first - probes.first], keys.data() + bounds[end - probes.first]};
  }
};

/// Turns findings into keys. It works on many ranges at once, so that their cache misses overlap.
/// For one thread. Throws Damage.
class Lister {
 public:
  Lister(KernelId kernel, Meter& meter) : kernel_(kernel), meter_(meter) {}

  /// Sets `gathered` to the keys of `probes`: of each probe as many as `wanted` says, which is at most its
  /// count. They should be few.
  void gather(const Shard& shard, const Findings& findings, ProbeRange probes,
              std::span<const std::uint64_t> wanted, GatheredKeys& gathered);

  /// Gives `sink` all the keys of `probes`, piece by piece and in no order. Returns false if it wanted no
  /// more. Where `gathered` has them they are not found again, and where they are few, it is given those of
  /// the next probes too.
  bool list(const Shard& shard, const Findings& findings, ProbeRange probes, GatheredKeys& gathered,
            KeySink sink);

 private:
  /// Some entries whose keys go to `out`: each is `model`, moved by the position of the entry's sample.
  struct Job {
    std::uint64_t begin;  ///< A place of `node`, a rank, or an index into `picked_`.
    HitKey* out;
    HitKey model;
    std::uint32_t size;
    std::uint16_t node;
  };

  bool stream(const Shard& shard, const Findings& findings, ProbeRange probes, KeySink sink);
  template <class Kernel, class Room>
  bool add(const Shard& shard, PackedView patterns, const Range& range, bool reverse, Room room);
  template <class Kernel>
  void traverse(const Shard& shard);
  template <class Kernel>
  void write_keys(const Shard& shard);
  [[gnu::noinline]] void finish(const Shard& shard);

  KernelId kernel_;
  Meter& meter_;
  MaskSelection masks_;
  Buffer<Job> walking_;  ///< On their way through the levels.
  Buffer<Job> next_walking_;
  Buffer<Job> arrived_;   ///< At consecutive ranks.
  Buffer<Job> selected_;  ///< At the ranks in `picked_`.
  Buffer<std::uint64_t> picked_;
  Buffer<HitKey> piece_;
};

}  // namespace sparsix::detail
