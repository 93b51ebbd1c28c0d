// The search for a context ends in a few spots, and a range of entries for each offset. There are three ways
// from those to the letters that follow:
//
//     listing      finds each hit and reads the text after it. Best for few hits.
//     bisection    a range is sorted by what follows the context. So where two entries go on with the same
//                  letter, all between them do, and only the other gaps are halved. Best for few rows.
//     a sweep      counts every letter of the vocabulary at once (letter_runs.cpp). Best for many rows.
//
// The rows are not known beforehand, but the costs of listing and of a sweep are. So bisection goes first,
// and gives up once it has so many gaps open that one of the others looks cheaper. An offset has at most two
// open gaps for each of its rows, so whichever way ends the work, its time is bounded by the rows, and grows
// only with the logarithm of the hits.

#include "engine/search/corpus/next_finder.hpp"

#include <limits>

#include "engine/bits/invariant.hpp"
#include "engine/search/reading.hpp"

namespace sparsix::detail {
namespace {

// Nanoseconds: to list a hit and read its letter; what is still to be spent on an open gap, which is some
// dozens of entries read one by one; a sweep's rank among neighbours; and one that waits for memory.
constexpr double listed_letter_cost = 20;
constexpr double open_gap_cost = 1000;
constexpr double swept_run_cost = 3;
constexpr double swept_symbol_cost = 60;
constexpr double never = std::numeric_limits<double>::infinity();

/// Until a shard's letters are known, it is taken to have those of an ordinary tokenizer, or of text.
constexpr std::uint64_t usual_tokens = 50'000;
constexpr std::uint64_t usual_bytes = 100;

/// So many entries are read together, so that their cache misses overlap.
constexpr std::size_t pivots_at_once = 256;

/// In place of the letter beside a gap that starts or ends its range. They equal no other.
constexpr std::int64_t before_range = no_letter - 1;
constexpr std::int64_t after_range = no_letter - 2;

double sweep_cost(const Shard& shard, const LetterRuns* runs, Probe context, double hits) {
  if (runs != nullptr && !runs->complete()) return never;
  const Coding& coding = shard.coding;
  const std::uint64_t levels = coding.letters_in(coding.block);
  const std::uint64_t letters = coding.dna ? 4 : coding.stride == 1 ? usual_bytes : usual_tokens;
  const auto size = static_cast<double>(runs != nullptr ? runs->size() : levels * letters);
  // Most runs are gone after a few digits. The others go through them all, some two for each symbol.
  const double lasting = std::min(size / 3, hits);
  const double symbol_cost = 2 * lasting * swept_run_cost + static_cast<double>(levels) * swept_symbol_cost;
  return 2 * size * swept_run_cost + static_cast<double>(context.length) * symbol_cost;
}

/// The letter after the `length` symbols at `position`, or no_letter if their segment ends there.
std::int64_t letter_after(const Shard& shard, std::uint64_t position, std::uint64_t length) {
  const Coding& coding = shard.coding;
  const PackedView text = shard.text.symbols();
  const std::uint64_t at = position + length;
  require(position < shard.text.length() && at <= shard.text.length(), Section::sa);
  const std::uint64_t value =
      coding.dna ? text.at(at) : load<std::uint32_t>(text.data() + at) & low_mask(8 * coding.stride);
  // What follows a segment is padding, which is zero, or else the next segment, which starts a block.
  const bool may_end = value == 0 || at % coding.block == 0;
  if (may_end && !shard.text.segments().holds(position, length + coding.stride)) return no_letter;
  return coding.dna ? "ACGT"[value] : static_cast<std::int64_t>(value);
}

}  // namespace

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
  gaps_.recycle();
  next_gaps_.recycle();
}

/// The first question about a shard searches it for the whole batch.
NextFinder::Result& NextFinder::search(const Target& target) {
  Result& result = results_[target.shard_number];
  if (std::exchange(result.batch_number, batch_number_) != batch_number_) {
    result.gathered.probes = {};
    searcher_.search(target.shard, arena_.view(), probes_, Goal::locate, route_, result.findings);
  }
  return result;
}

/// The empty context occurs before every letter: at each entry of the levels that is not an end.
NextFinder::Result& NextFinder::every_letter(const Shard& shard) {
  Findings& findings = empty_context_.findings;
  empty_context_.gathered.probes = {};
  findings.ranges.clear();
  findings.counts.resize(1);
  findings.counts[0] = 0;
  for (unsigned level = 0; level < shard.coding.block; level += shard.coding.stride) {
    LevelInterval entries = shard.levels.whole(level);
    entries.begin += shard.levels.record(level).ends;
    require(entries.size() <= shard.samples.size(), Section::rho_codes);
    if (entries.size() == 0) continue;
    if (level == 0) entries = {0, entries.size(), sample_ranks};
    findings.ranges.push_back({entries, {}, 0, 0, level});
    findings.counts[0] += entries.size();
  }
  return empty_context_;
}

std::uint64_t NextFinder::add(const Target& target, bool negative, LetterTally& tally) {
  const bool empty = contexts_[target.pattern].empty();
  const Job job{target.shard,
                empty ? every_letter(target.shard) : search(target),
                static_cast<std::uint32_t>(empty ? 0 : target.pattern),
                probes_[target.pattern],
                negative ? ~std::uint64_t{0} : 1,
                tally};
  const std::uint64_t hits = job.result.findings.counts[job.probe];
  meter_.spend(1);
  if (hits != 0) count_by_cheapest_way(job, target.shard_number);
  tally.compact();
  return hits;
}

void NextFinder::count_by_cheapest_way(const Job& job, std::size_t shard_number) {
  const auto hits = static_cast<double>(job.result.findings.counts[job.probe]);
  const LetterRuns* runs = cache_->find(shard_number);
  const auto cost_of = [this](NextWay way, double cost) {
    return way_ == NextWay::cheapest ? cost : way_ == way ? 0 : never;
  };
  const double by_listing = cost_of(NextWay::listing, hits * listed_letter_cost);
  const double by_sweep = cost_of(NextWay::sweep, sweep_cost(job.shard, runs, job.context, hits));
  if (bisect(job, std::min(by_listing, by_sweep) / open_gap_cost)) return;
  if (by_listing <= by_sweep) return list(job);
  if (runs == nullptr) {  // They may turn out to be more than was thought, so choose again.
    cache_->make(shard_number, job.shard, kernel_, meter_);
    return count_by_cheapest_way(job, shard_number);
  }
  runs->sweep(job.shard, arena_.view(), job.context, job.sign, kernel_, swept_, job.tally, meter_);
}

void NextFinder::list(const Job& job) {
  const auto read = [&](std::span<HitKey> keys) {
    for (HitKey& key : keys) key = key.moved_by(job.context.length);
    meter_.in_pieces(keys.size(), 1, [&](std::uint64_t begin, std::uint64_t end) {
      const std::span<const HitKey> some = keys.subspan(begin, end - begin);
      fetch_text(job.shard, some);
      for (const HitKey key : some)
        job.tally.add(letter_after(job.shard, key.position() - job.context.length, job.context.length),
                      job.sign);
    });
    job.tally.compact();
    return true;
  };
  lister_.list(job.shard, job.result.findings, {job.probe, job.probe + 1}, job.result.gathered, read);
}

/// Returns false, with the tally as it was, once more than `most_gaps` are open.
bool NextFinder::bisect(const Job& job, double most_gaps) {
  if (most_gaps < 1) return false;
  const Findings& findings = job.result.findings;
  const std::size_t before = job.tally.size();
  gaps_.clear();
  for (const Range& range : findings.ranges) {
    if (range.probe == job.probe && range.entries.size() != 0)
      gaps_.push_back({range.entries, range.left, before_range, after_range});
  }
  for (; !gaps_.empty(); gaps_.swap(next_gaps_)) {
    if (static_cast<double>(gaps_.size()) > most_gaps) {
      job.tally.truncate(before);
      return false;
    }
    next_gaps_.clear();
    for (std::size_t done = 0; done < gaps_.size(); done += pivots_at_once)
      halve(job, std::span(gaps_).subspan(done, std::min(pivots_at_once, gaps_.size() - done)));
  }
  for (const Spot& spot : findings.spots) {
    if (spot.probe == job.probe)
      job.tally.add(letter_after(job.shard, spot.position, job.context.length), job.sign);
  }
  meter_.spend(findings.spots.size() / Meter::symbols_a_step);
  return true;
}

/// The ends of a range come first, since they often settle all of it.
std::uint64_t NextFinder::Gap::pivot() const {
  if (before == before_range) return entries.begin;
  return after == after_range ? entries.end - 1 : entries.begin + entries.size() / 2;
}

/// Reads the pivot of each gap, and queues the parts on either side that it does not settle.
void NextFinder::halve(const Job& job, std::span<const Gap> gaps) {
  Buffer<Range>& ranges = pivots_.findings.ranges;
  ranges.resize(gaps.size());
  for (std::size_t i = 0; i < gaps.size(); ++i) {
    const Gap& gap = gaps[gaps.size() - 1 - i];  // The keys come in the reverse order of their ranges.
    const std::uint64_t pivot = gap.pivot();
    ranges[i] = {{pivot, pivot + 1, gap.entries.node}, {}, 0, 0, gap.left};
  }
  const std::uint64_t wanted = gaps.size();
  lister_.gather(job.shard, pivots_.findings, {0, 1}, {&wanted, 1}, pivots_.gathered);
  const std::span<HitKey> keys = pivots_.gathered.keys;
  for (HitKey& key : keys) key = key.moved_by(job.context.length);
  fetch_text(job.shard, keys);
  for (std::size_t i = 0; i < gaps.size(); ++i) {
    const Gap& gap = gaps[i];
    const std::uint64_t pivot = gap.pivot();
    const std::int64_t letter =
        letter_after(job.shard, keys[i].position() - job.context.length, job.context.length);
    Gap lower = gap;
    Gap upper = gap;
    lower.entries.end = pivot;
    upper.entries.begin = pivot + 1;
    lower.after = upper.before = letter;
    std::uint64_t count = 1;
    for (const Gap& part : {lower, upper}) {
      if (part.before == part.after) {
        count += part.entries.size();
      } else if (part.entries.size() != 0) {
        next_gaps_.push_back(part);
      }
    }
    job.tally.add(letter, job.sign * count);
  }
  meter_.spend(gaps.size());
}

}  // namespace sparsix::detail
