#include "engine/search/corpus/next_finder.hpp"

namespace sparsix::detail {

void NextFinder::begin(std::span<const std::string_view> contexts, const Coding& coding, Route route,
                       std::size_t shards, const LetterRunsCache& cache) {
  contexts_ = contexts;
  route_ = route;
  cache_ = &cache;
  ++batch_number_;
  arena_.assign(contexts, coding, false, PatternArena::Breaks::give_empty_probe, probes_, meter_);
  if (results_.size() < shards) results_.resize(shards);
}

void NextFinder::trim() {
  arena_.recycle();
  bisection_.trim();
}

/// The first question about a shard searches it for the whole batch.
const Findings& NextFinder::search(const Target& target) {
  Result& result = results_[target.shard_number];
  if (std::exchange(result.batch_number, batch_number_) != batch_number_)
    searcher_.search(target.shard, arena_.view(), probes_, Goal::locate, route_, result.findings);
  return result.findings;
}

/// The empty context occurs before every letter: at each entry of the levels that is not an end.
const Findings& NextFinder::every_letter(const Shard& shard) {
  Findings& findings = empty_context_;
  findings.ranges.clear();
  findings.counts.resize(1);
  findings.counts[0] = 0;
  for (unsigned level = 0; level < shard.coding.block; level += shard.coding.stride) {
    LevelInterval entries = shard.levels.whole(level);
    entries.begin += shard.levels.record(level).ends;
    require(entries.size() <= shard.samples.size(), Section::rho_codes);
    if (level == 0) entries = {0, entries.size(), sample_ranks};
    findings.ranges.push_back({entries, {}, 0, 0, level});
    findings.counts[0] += entries.size();
  }
  return findings;
}

std::uint64_t NextFinder::add(const Target& target, bool negative, LetterTally& tally) {
  const bool empty = contexts_[target.pattern].empty();
  const NextJob job{target.shard,
                    target.shard_number,
                    *cache_,
                    empty ? every_letter(target.shard) : search(target),
                    static_cast<std::uint32_t>(empty ? 0 : target.pattern),
                    probes_[target.pattern],
                    negative ? ~std::uint64_t{0} : 1};
  const std::uint64_t hits = job.findings.counts[job.probe];
  meter_.spend(1);
  if (hits != 0) bisection_.count(job, tally);
  tally.compact();
  return hits;
}

}  // namespace sparsix::detail
