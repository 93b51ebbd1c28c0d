// The search for a context ends in a few spots, and a range of entries for each offset. A range is sorted by
// what follows the context. So where two entries go on with the same letter, all between them do, and only
// the other *gaps* need to be halved. All gaps are halved in lockstep, so that their cache misses overlap.
//
// Reading an entry takes a Traverse of up to r letters, which is most of the time if the rows are many. How
// many they are is not known beforehand, but the open gaps show it. Once a range has enough of them, it takes
// one of two short cuts, whose costs are known:
//
//     masks     give the rank of every entry (mask_selection.hpp), and bisection goes on with no Traverse
//     a sweep   counts every letter of the vocabulary at once (letter_runs.cpp), and replaces bisection
//
// A range has fewer open gaps than rows. So with a short cut or without, its time is bounded by its rows, and
// grows only with the logarithm of its hits.

#include "engine/search/corpus/letter_bisection.hpp"

#include <limits>

#include "engine/search/long_vectors.hpp"
#include "engine/search/reading.hpp"

namespace sparsix::detail {
namespace {

// Nanoseconds, as measured on tokens: to read the letter of a rank; to take an entry one symbol to the left;
// to select among a word of ranks, and to write one that is selected.
constexpr double read_cost = 10;
constexpr double traversed_symbol_cost = 17;
constexpr double mask_word_cost = 6;
constexpr double picked_rank_cost = 1.5;
constexpr double never = std::numeric_limits<double>::infinity();

/// The growth of a range's gaps in one round is about this share of that in the round before.
constexpr double slowing = 0.95;
/// No gap is expected to lead to more reads. This is what ties the cost of a short cut to the rows.
constexpr double most_reads_a_gap = 64;

/// A range starts with so many entries, evenly spaced from its first to its last. They cost little more than
/// one, and settle most ranges.
constexpr std::uint64_t first_pivots = 6;
/// The lines that are prefetched for so many stay in the first-level cache.
constexpr std::size_t pivots_at_once = 256;

/// The letter at `at`, which follows a context of `length` symbols, or no_letter if its segment ends there.
[[gnu::always_inline]] inline std::int64_t letter_at(const Shard& shard, std::uint64_t at,
                                                     std::uint64_t length, bool may_end) {
  const Coding& coding = shard.coding;
  const PackedView text = shard.text.symbols();
  require(at >= length && at <= shard.text.length(), Section::sa);
  const std::uint64_t value =
      coding.dna ? text.at(at) : load<std::uint32_t>(text.data() + at) & low_mask(8 * coding.stride);
  // What follows a segment is padding, which is zero, or else the next segment, which starts a block.
  if (may_end && (value == 0 || at % coding.block == 0) &&
      !shard.text.segments().holds(at - length, length + coding.stride)) {
    return no_letter;
  }
  return coding.dna ? "ACGT"[value] : static_cast<std::int64_t>(value);
}

/// How many more entries a range will have read, going by how its open gaps grew in the last round.
double expected_reads(double open, double open_before, double hits) {
  const double most = std::min(hits, open * most_reads_a_gap);
  double growth = open_before == 0 ? 1 : open / open_before;
  double reads = 0;
  for (unsigned rounds = bits_for(static_cast<std::uint64_t>(hits / open)); rounds != 0 && reads < most;
       --rounds) {
    reads += open;
    open *= std::exchange(growth, growth * slowing);
  }
  return std::min(reads, most);
}

/// How many of a range's entries are read first, and which is the one with that number.
std::uint64_t first_pivots_of(const Range& range) {
  return std::min(range.entries.size(), first_pivots);
}
std::uint32_t first_pivot(const Range& range, std::uint64_t number) {
  const std::uint64_t size = range.entries.size();
  return static_cast<std::uint32_t>(size <= first_pivots ? number : (size - 1) * number / (first_pivots - 1));
}

}  // namespace

void LetterBisection::count(const NextJob& job, LetterTally& tally) {
  for (const Spot& spot : job.findings.spots) {
    if (spot.probe != job.probe) continue;
    tally.add(letter_at(job.shard, spot.position + job.context.length, job.context.length, true), job.sign);
    ++reads_;
    meter_.spend(1);
  }
  parts_.clear();
  for (const Range& range : job.findings.ranges) {
    require(range.entries.size() <= UINT32_MAX, Section::sa);
    if (range.probe == job.probe && range.entries.size() != 0) parts_.push_back({range});
  }
  if (parts_.empty()) return;
  shares_.clear();
  picked_.clear();
  for (open_gaps(job); !next_gaps_.empty();) {
    gaps_.swap(next_gaps_);
    next_gaps_.clear();
    choose_short_cuts(job, tally);
    for (std::size_t done = 0; done < gaps_.size(); done += pivots_at_once)
      halve(job, std::span(gaps_).subspan(done, std::min(pivots_at_once, gaps_.size() - done)));
  }
  meter_.in_pieces(shares_.size(), items_a_step, [&](std::uint64_t begin, std::uint64_t end) {
    for (const Share& share : std::span(shares_).subspan(begin, end - begin)) {
      if (!parts_[share.part].swept) tally.add(share.letter, job.sign * share.count);
    }
  });
}

void LetterBisection::trim() {
  constexpr std::size_t kept_bytes = std::size_t{2} << 20;
  gaps_.recycle(kept_bytes);
  next_gaps_.recycle(kept_bytes);
  shares_.recycle(kept_bytes);
  picked_.recycle(kept_bytes);
  for (Runs& swept : swept_) swept.runs.recycle(kept_bytes);
}

/// Reads the first pivots of each part, and puts the gaps between them in `next_gaps_`.
void LetterBisection::open_gaps(const NextJob& job) {
  pivots_.clear();
  for (const Part& part : parts_) {
    for (std::uint64_t i = 0; i < first_pivots_of(part.range); ++i)
      pivots_.push_back(pivot_of(job, part, first_pivot(part.range, i)));
  }
  place_pivots(job.shard);
  next_gaps_.clear();
  const Pivot* pivot = pivots_.data();
  for (std::uint32_t number = 0; number < parts_.size(); ++number) {
    const Range& range = parts_[number].range;
    Gap gap{number, 0, 0, no_letter, no_letter};
    for (std::uint64_t i = 0; i < first_pivots_of(range); ++i) {
      gap.first = std::exchange(gap.last, first_pivot(range, i));
      gap.first_letter = gap.last_letter;
      gap.last_letter = letter_at(job.shard, pivot++->at, job.context.length, gap.first_letter == no_letter);
      const bool settled = i != 0 && gap.first_letter == gap.last_letter;
      shares_.emplace_back(gap.last_letter, settled ? gap.last - gap.first : 1, number);
      if (!settled && gap.last - gap.first > 1) next_gaps_.push_back(gap);
    }
  }
}

/// Reads the middle of each gap, and adds the halves that this does not settle to `next_gaps_`.
void LetterBisection::halve(const NextJob& job, std::span<const Gap> gaps) {
  pivots_.resize(gaps.size());
  Pivot* pivot = pivots_.data();
  for (const Gap& gap : gaps) *pivot++ = pivot_of(job, parts_[gap.part], gap.middle());
  place_pivots(job.shard);
  pivot = pivots_.data();
  Share* share = shares_.extend(gaps.size());
  Gap* kept = next_gaps_.extend(2 * gaps.size());
  for (const Gap gap :
       gaps) {  // Which halves are settled cannot be predicted, so it takes no branch on that.
    // The ends of segments sort first.
    const std::int64_t letter =
        letter_at(job.shard, pivot++->at, job.context.length, gap.first_letter == no_letter);
    const std::uint32_t middle = gap.middle();
    const std::uint32_t below = middle - gap.first - 1;
    const std::uint32_t above = gap.last - middle - 1;
    const bool like_first = letter == gap.first_letter;
    const bool like_last = letter == gap.last_letter;
    *kept = {gap.part, gap.first, middle, gap.first_letter, letter};
    kept += !like_first & (below != 0);
    *kept = {gap.part, middle, gap.last, letter, gap.last_letter};
    kept += !like_last & (above != 0);
    *share++ = {letter, 1 + below * like_first + above * like_last, gap.part};
  }
  next_gaps_.resize(kept - next_gaps_.data());
}

/// Lets each part with open gaps take the way that is expected to end its work soonest.
void LetterBisection::choose_short_cuts(const NextJob& job, LetterTally& tally) {
  const auto cost_of = [this](NextWay way, double cost) {
    return way_ == NextWay::cheapest || cost == never ? cost : way_ == way ? 0 : 1;
  };
  Gap* kept = gaps_.begin();
  for (Gap *first = gaps_.begin(), *end = first; first != gaps_.end(); first = end) {
    end = std::partition_point(first, gaps_.end(), [&](const Gap& gap) { return gap.part == first->part; });
    Part& part = parts_[first->part];
    const Range& range = part.range;
    const auto hits = static_cast<double>(range.entries.size());
    const auto open = static_cast<double>(end - first);
    const double reads = expected_reads(open, std::exchange(part.open_before, open), hits);
    const bool direct = part.picked || range.entries.node == sample_ranks;
    const unsigned symbols = direct ? 0 : job.shard.coding.block - range.left;
    const double as_it_is = cost_of(NextWay::traverse, reads * (read_cost + symbols * traversed_symbol_cost));
    const double by_masks = cost_of(NextWay::masks, direct || range.origin.size() == 0
                                                        ? never
                                                        : static_cast<double>(range.origin.size()) /
                                                                  Levels::word_digits * mask_word_cost +
                                                              hits * picked_rank_cost + reads * read_cost);
    const auto sweep_wins = [&] {
      const double cost =
          job.cache.sweep_cost(job.shard_number, job.shard, kernel_, job.context.length, hits);
      return cost_of(NextWay::sweep, cost) < std::min(as_it_is, by_masks);
    };
    if (sweep_wins()) {
      const LetterRuns& runs = job.cache.runs_of(job.shard_number, job.shard, kernel_, meter_);
      part.swept = sweep_wins();  // The runs may have turned out to be more than was thought.
      if (part.swept) {
        runs.sweep(job.shard, job.findings.patterns, job.context, range.left, kernel_, swept_, meter_)
            .add_to(tally, job.sign, meter_);
        continue;
      }
    }
    if (by_masks < as_it_is) pick_ranks(job, part);
    kept = kept == first ? end : std::copy(first, end, kept);
  }
  gaps_.resize(kept - gaps_.begin());
}

void LetterBisection::pick_ranks(const NextJob& job, Part& part) {
  const Range& range = part.range;
  require(range.origin.begin < range.origin.end && range.origin.end <= job.shard.samples.size(),
          Section::st_nodes);
  part.picked = true;
  part.first_picked = picked_.size();
  std::uint64_t* out = picked_.extend(range.entries.size());
  with_kernel(kernel_, [&]<class Kernel>(Kernel) {
    for (std::uint64_t rank = range.origin.begin; rank < range.origin.end;
         rank += MaskSelection::most_ranks) {
      const RankInterval ranks{rank, std::min(range.origin.end, rank + MaskSelection::most_ranks)};
      const std::uint64_t count =
          masks_.select<Kernel>(job.shard, ranks, job.findings.patterns, range.start, range.left);
      meter_.spend(range.left + ranks.size() / line_digits + count / items_a_step);
      require(count <= static_cast<std::uint64_t>(picked_.end() - out), Section::rho_c);
      if (count != 0) masks_.write_ranks(std::exchange(out, out + count), count);
    }
  });
  require(out == picked_.end(), Section::rho_c);
}

LetterBisection::Pivot LetterBisection::pivot_of(const NextJob& job, const Part& part,
                                                 std::uint64_t entry) const {
  const Range& range = part.range;
  // Masks lead to the boundary inside the hit, and Traverse to the one before it.
  const std::uint64_t shift = job.context.length - range.left;
  if (part.picked) return {picked_[part.first_picked + entry], shift, sample_ranks};
  return {range.entries.begin + entry, range.left == 0 ? shift : shift + job.shard.coding.block,
          range.entries.node};
}

/// Takes each pivot to its position, where the text has then been prefetched.
void LetterBisection::place_pivots(const Shard& shard) {
  reads_ += pivots_.size();
  with_reader(kernel_, shard, [&]<class Kernel>(Kernel) {
    traverse<Kernel>(shard);
    for (const Pivot& pivot : pivots_) shard.samples.prefetch_start<Kernel>(pivot.at);
    for (Pivot& pivot : pivots_) pivot.at = shard.position_of(pivot.at) + pivot.shift;
    for (const Pivot& pivot : pivots_) shard.text.symbols().prefetch<Kernel>(pivot.at);
  });
  meter_.spend(pivots_.size());
}

template <class Kernel>
void LetterBisection::traverse(const Shard& shard) {
  const Levels levels = shard.levels;  // A copy stays in registers.
  walking_.resize(pivots_.size());
  Pivot* const pivots = pivots_.data();
  std::size_t* end = walking_.data();
  for (std::size_t i = 0; i < pivots_.size(); ++i) {
    *end = i;
    end += pivots[i].node != sample_ranks ? 1 : 0;
  }
  while (end != walking_.data()) {
    const std::span walking(walking_.data(), end);
    for (const std::size_t i : walking) levels.prefetch_place<Kernel>(pivots[i].at);
    end = walking_.data();
    for (const std::size_t i : walking) {
      levels.follow<Kernel>(pivots[i].at, pivots[i].node);
      *end = i;
      end += pivots[i].node != sample_ranks ? 1 : 0;
    }
    meter_.spend(walking.size());
  }
}

}  // namespace sparsix::detail
