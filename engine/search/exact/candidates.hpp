#pragma once

// What happens to an offset once its walk down ST_r has ended, at some ranks.
//
// If all of them start with the right part, LeftSearch narrows them down, however many they are. But a walk
// mostly ends in a bucket of a few dozen ranks, only some of which do. Those are candidates, and go through
// three sieves, each dearer than the one before: their contexts, the text, and the ends of the segments.

#include "engine/bits/bit_vector.hpp"
#include "engine/search/exact/left_search.hpp"
#include "engine/suffix_tree/contexts.hpp"

namespace sparsix::detail {

/// Finishes the offsets whose walk down ST_r has ended. Few ranks are filtered by their contexts and
/// compared with the text; many go to LeftSearch.
template <class Kernel>
class Candidates {
 public:
  explicit Candidates(const SearchState& state)
      : state_(state), shard_(state.shard), queues_(state.queues), text_(state.shard.text.symbols()) {}

  /// All of `ranks` start with the right part.
  void land_exactly(const Offset& offset, RankInterval ranks, bool along_trie = false) const {
    queues_.exact.emplace_back(offset, ranks.begin, ranks.end, along_trie);
  }

  /// Either all of `ranks` start with the right part, or none does.
  void land_unproven(const Offset& offset, RankInterval ranks) const {
    if (offset.left != 0 && offset.length <= 2 * line_bytes && worth_scanning(ranks, short_scan)) {
      return queue_scan(offset, ranks, offset.length, Check::everything, false);
    }
    queues_.unproven.emplace_back(offset, ranks.begin, ranks.end);
  }

  /// The right part is longer than `depth`, where the tree stops telling `ranks` apart.
  void land_in_bucket(const Offset& offset, RankInterval ranks, std::uint64_t depth, bool proven) const {
    if (ranks.begin >= ranks.end) return;
    if (ranks.size() > shard_.settings.leaf_size)
      return queues_.large_buckets.emplace_back(offset, ranks.begin, ranks.end);
    const std::uint64_t context_depth = std::max<std::uint64_t>(depth, shard_.prefixes.max_length());
    const bool told = proven && depth == context_depth &&
                      contexts_tell(std::max<std::uint64_t>(offset.left, offset.length - depth));
    queue_scan(offset, ranks, std::min(context_depth, offset.length),
               told ? Check::nothing : Check::everything, false);
  }

  void finish() const {
    for (const Landing& landing : queues_.large_buckets) search_bucket(landing.offset, landing.ranks);
    queues_.large_buckets.clear();
    prove_landings();
    for (const Landing& landing : queues_.exact) go_left(landing);
    queues_.exact.clear();
    // LeftSearch takes its first steps while we wait for these stages' memory.
    const LeftSearch<Kernel> left(state_);
    left.prefetch();
    if (!state_.waits_on_memory()) {
      for (const Scan& queued : queues_.scans) prefetch_contexts(queued.ranks);
    }
    for (const Scan& queued : queues_.scans) scan(queued);
    queues_.scans.clear();
    if (state_.waits_on_memory()) left.prefetch();  // A scan may have given up for a walk.
    left.advance();
    const std::span all(queues_.candidates.begin(), queues_.candidates.end());
    for (std::size_t done = 0; done < all.size(); done += candidates_at_once) {
      const auto placed = find_positions(all.subspan(done, std::min(candidates_at_once, all.size() - done)));
      for (const Candidate& candidate : placed) {
        if (candidate.check != Check::nothing) prefetch_text(candidate.at, unchecked_length(candidate));
      }
      state_.meter.spend(placed.size());
      left.advance();
      keep_inside_segments(compare_with_text(placed));
    }
    queues_.candidates.clear();
  }

  /// Whether the text at `position` goes on as the arena does at `start`. Requires length >= 1.
  [[nodiscard]] bool text_equals(std::uint64_t position, std::uint64_t start, std::uint64_t length) const {
    if (position + length > shard_.text.length()) return false;
    if (length > short_string) [[unlikely]]
      return long_common_prefix(position, start, length) == length;
    if (text_.holds_bytes())
      return Kernel::equal_bytes(text_.data() + position, state_.patterns.data() + start, length);
    const PackedView text(text_.data(), 2);
    const PackedView patterns(state_.patterns.data(), 2);
    for (; length > window_bases; length -= window_bases, position += window_bases, start += window_bases) {
      if (text.field(position, window_bases) != patterns.field(start, window_bases)) return false;
    }
    return (text.window(position) ^ patterns.window(start)) >> (64 - 2 * length) == 0;
  }

 private:
  /// In ranks; measured on prose and source code, where each is near a flat optimum.
  static constexpr std::uint64_t short_scan = 128;
  static constexpr std::uint64_t longest_scan = 1024;
  /// A scan that lets more through is given up for LeftSearch.
  static constexpr std::uint64_t most_candidates = 32;
  /// The lines prefetched for so many stay in the first-level cache.
  static constexpr std::size_t candidates_at_once = 256;

  static constexpr std::uint64_t contexts_in_line = line_bytes / sizeof(std::uint16_t);
  /// The directory of more segments than this does not stay in the first-level cache.
  static constexpr std::uint64_t many_segments = 1024;
  /// Comparing a longer one is more than a step.
  static constexpr std::uint64_t short_string = 4096;

  [[nodiscard, gnu::noinline]] std::uint64_t long_common_prefix(std::uint64_t position, std::uint64_t start,
                                                                std::uint64_t length) const {
    return state_.meter.common_prefix(text_, position, state_.patterns, start, length);
  }

  /// Whether equal contexts prove that many symbols equal.
  [[nodiscard]] bool contexts_tell(std::uint64_t symbols) const {
    return shard_.coding.dna && symbols <= context_symbols;
  }

  /// Whether filtering by contexts beats LeftSearch. That reads less, but for bytes it waits on memory two or
  /// three times for each symbol, which matters only when there is nothing else to do meanwhile.
  [[nodiscard]] bool worth_scanning(RankInterval ranks, std::uint64_t most_ranks) const {
    return state_.waits_on_memory() && !shard_.coding.dna && ranks.size() <= most_ranks;
  }

  void go_left(const Landing& landing) const {
    const auto& [offset, ranks, along_trie] = landing;
    if (offset.left == 0) {
      state_.add_range({ranks.begin, ranks.end, sample_ranks}, {}, offset.probe, 0);
    } else if (worth_scanning(ranks, longest_scan)) {
      queue_scan(offset, ranks, offset.length, Check::left_part, true);
    } else {
      LeftSearch<Kernel>(state_).start(offset, ranks, along_trie);
    }
  }

  void queue_scan(const Offset& offset, RankInterval ranks, std::uint64_t depth, Check check,
                  bool exact) const {
    require(ranks.begin <= ranks.end && ranks.end <= shard_.samples.size(), Section::st_nodes);
    const std::uint16_t mask = context_mask(offset.left, offset.length - depth);
    const auto context = static_cast<std::uint16_t>(context_at(state_.patterns, offset.start, depth) & mask);
    if (state_.waits_on_memory()) {
      prefetch_contexts(ranks);
      for (std::uint64_t part = 0; part <= 2; ++part)
        shard_.samples.prefetch<Kernel>(ranks.begin + ranks.size() * part / 2);
    }
    queues_.scans.emplace_back(offset, ranks.begin, ranks.end, context, mask, check, exact);
  }

  /// A binary search, for the large buckets that the tree's depth limit leaves.
  [[gnu::noinline]] void search_bucket(const Offset& offset, RankInterval ranks) const {
    const auto compare = [&](std::uint64_t rank) {
      const std::uint64_t position = shard_.position_of(rank);
      const std::uint64_t end = std::max(position, shard_.text.segments().at(position).end());
      const std::uint64_t most = std::min(offset.length, end - position);
      const std::uint64_t shared = long_common_prefix(position, offset.start, most);
      state_.meter.spend(1);
      if (shared == offset.length) return 0;
      return shared == most || text_.at(position + shared) < state_.patterns.at(offset.start + shared) ? -1
                                                                                                       : 1;
    };
    ranks.begin = first_not(ranks.begin, ranks.end, [&](std::uint64_t rank) { return compare(rank) < 0; });
    ranks.end = first_not(ranks.begin, ranks.end, [&](std::uint64_t rank) { return compare(rank) == 0; });
    if (ranks.size() != 0) land_exactly(offset, ranks);
  }

  void prefetch_text(std::uint64_t position, std::uint64_t length) const {
    // Comparisons read whole vectors of bytes, and whole words of bases.
    text_.prefetch<Kernel>(position);
    text_.prefetch<Kernel>(
        position +
        std::min<std::uint64_t>(text_.holds_bytes() ? divide_up(length, 32) * 32 : length + 32,
                                text_.symbols_in(512)) -
        1);
  }

  void prove_landings() const {
    for (const Landing& landing : queues_.unproven) shard_.samples.prefetch<Kernel>(landing.ranks.begin);
    for (const Landing& landing : queues_.unproven) {
      prefetch_text(shard_.position_of(landing.ranks.begin), landing.offset.length);
    }
    for (const Landing& landing : queues_.unproven) {
      if (text_equals(shard_.position_of(landing.ranks.begin), landing.offset.start, landing.offset.length)) {
        land_exactly(landing.offset, landing.ranks);
      }
    }
    queues_.unproven.clear();
  }

  void prefetch_contexts(RankInterval ranks) const {
    Kernel::fetch(shard_.contexts, ranks.begin * 2);
    Kernel::fetch(shard_.contexts, ranks.begin + ranks.end);
    Kernel::fetch(shard_.contexts, ranks.end * 2 - 1);
    if (ranks.size() <= 2 * contexts_in_line) return;  // Those three lines are all.
    for (std::uint64_t done = contexts_in_line; done < std::min(ranks.size(), longest_scan);
         done += contexts_in_line)
      Kernel::fetch(shard_.contexts, (ranks.begin + done) * 2);
  }

  /// Bit i says whether the context of `rank` + i fits, for up to 64 ranks. It takes no branch, and reads
  /// whole cache lines, but none without a rank of the scan.
  [[nodiscard]] std::uint64_t match_contexts(const Scan& queued, std::uint64_t rank) const {
    constexpr std::uint64_t each = contexts_in_line;
    const auto line = [&](std::uint64_t later) -> std::uint64_t {
      const std::uint64_t number = std::min(rank / each + later, (queued.ranks.end - 1) / each);
      return Kernel::match_contexts(shard_.contexts + number * line_bytes, queued.context, queued.mask);
    };
    const std::uint64_t matches =
        ((line(0) | (line(1) << each)) >> (rank % each)) | ((line(2) << each) << (each - rank % each));
    return matches & (~std::uint64_t{0} >> (64 - std::min(queued.ranks.end - rank, 2 * each)));
  }

  void scan(const Scan& queued) const {
    state_.meter.spend(1 + queued.ranks.size() / 64);
    Buffer<Candidate>& candidates = queues_.candidates;
    const std::uint64_t before = candidates.size();
    const Candidate model{0, queued.offset.probe, static_cast<std::uint8_t>(queued.offset.left),
                          queued.check};
    for (std::uint64_t rank = queued.ranks.begin; rank < queued.ranks.end; rank += 2 * contexts_in_line) {
      const std::uint64_t matches = match_contexts(queued, rank);
      Candidate* out = candidates.extend(std::popcount(matches));
      for_each_bit(matches, [&](unsigned i) { (*out++ = model).at = rank + i; });
      if (queued.exact && candidates.size() - before > most_candidates) {
        candidates.resize(before);
        return LeftSearch<Kernel>(state_).start(queued.offset, queued.ranks, false);
      }
    }
  }

  [[nodiscard]] std::uint64_t unchecked_length(const Candidate& candidate) const {
    return candidate.check == Check::everything ? state_.probes[candidate.probe].length : candidate.left;
  }

  [[nodiscard]] std::span<Candidate> find_positions(std::span<Candidate> candidates) const {
    // Copies stay in registers.
    const PackedTable<1> samples = shard_.samples;
    const std::uint64_t block = shard_.coding.block;
    for (const Candidate& candidate : candidates) samples.prefetch<Kernel>(candidate.at);
    Candidate* kept = candidates.data();
    for (const Candidate candidate : candidates) {
      // One that would start before the text wraps round, past its end.
      const std::uint64_t position = samples.get_unchecked(candidate.at) * block - candidate.left;
      (*kept = candidate).at = position;
      kept += position < samples.size() * block ? 1 : 0;
    }
    return {candidates.data(), kept};
  }

  [[nodiscard]] std::span<Candidate> compare_with_text(std::span<Candidate> candidates) const {
    Candidate* kept = candidates.data();
    for (const Candidate candidate : candidates) {
      *kept = candidate;
      kept += candidate.check == Check::nothing ||
              text_equals(candidate.at, state_.probes[candidate.probe].start, unchecked_length(candidate));
    }
    return {candidates.data(), kept};
  }

  /// Padding and neighbouring segments look like text to a comparison.
  void keep_inside_segments(std::span<const Candidate> candidates) const {
    const SegmentTable& segments = shard_.text.segments();
    if (segments.size() > many_segments) {
      for (const Candidate& candidate : candidates) segments.prefetch_directory<Kernel>(candidate.at);
    }
    for (const Candidate& candidate : candidates) {
      if (!segments.holds(candidate.at, state_.probes[candidate.probe].length)) continue;
      ++state_.findings.counts[candidate.probe];
      if (state_.goal != Goal::count) state_.findings.spots.emplace_back(candidate.at, candidate.probe);
    }
  }

  const SearchState& state_;
  const Shard& shard_;
  SearchQueues& queues_;
  PackedView text_;
};

}  // namespace sparsix::detail
