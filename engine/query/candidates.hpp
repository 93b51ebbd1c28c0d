#pragma once

#include "engine/bits/bit_vector.hpp"
#include "engine/query/left_search.hpp"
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
    queues_.exact.push_back({offset, ranks, along_trie});
  }

  /// Either all of `ranks` start with the right part, or none does.
  void land_unproven(const Offset& offset, RankInterval ranks) const {
    if (state_.goal == Goal::locate && offset.left != 0 && offset.length <= 64 && ranks.size() <= 256) {
      return queue_scan(offset, ranks, offset.length, Check::everything, false);
    }
    shard_.samples.prefetch(ranks.begin);
    queues_.unproven.push_back({offset, ranks});
  }

  /// The right part is longer than `depth`, where the tree stops telling `ranks` apart.
  void land_in_bucket(const Offset& offset, RankInterval ranks, std::uint64_t depth, bool proven) const {
    if (ranks.begin >= ranks.end) return;
    if (ranks.size() > shard_.settings.leaf_size) return queues_.large_buckets.push_back({offset, ranks});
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
    for (const Scan& queued : queues_.scans) scan(queued);
    queues_.scans.clear();
    find_positions();
    compare_with_text();
    keep_inside_segments();
  }

  /// Whether the text at `position` goes on as the arena does at `start`.
  [[nodiscard]] bool text_equals(std::uint64_t position, std::uint64_t start, std::uint64_t length) const {
    if (position + length > shard_.text.length()) return false;
    if (text_.holds_bytes())
      return Kernel::equal_bytes(text_.data() + position, state_.patterns.data() + start, length);
    return common_prefix(text_, position, state_.patterns, start, length) == length;
  }

 private:
  /// Whether equal contexts prove that many symbols equal.
  [[nodiscard]] bool contexts_tell(std::uint64_t symbols) const {
    return shard_.coding.dna && symbols <= context_symbols;
  }

  [[nodiscard]] bool worth_scanning(const Offset& offset, RankInterval ranks) const {
    if (state_.goal == Goal::count) return ranks.size() <= 128;
    return ranks.size() <= (contexts_tell(offset.left) ? 4096U : 1024U);
  }

  /// Past this many candidates, LeftSearch is the cheaper way on.
  [[nodiscard]] std::uint64_t most_candidates(const Offset& offset) const {
    if (state_.goal == Goal::count) return offset.left;
    return contexts_tell(offset.left) ? 1024 : 256;
  }

  void go_left(const Landing& landing) const {
    const auto& [offset, ranks, along_trie] = landing;
    if (offset.left == 0) {
      state_.add_range({ranks.begin, ranks.end, sample_ranks}, offset.probe, 0);
    } else if (worth_scanning(offset, ranks)) {
      queue_scan(offset, ranks, offset.length, contexts_tell(offset.left) ? Check::nothing : Check::left_part,
                 true);
    } else {
      LeftSearch<Kernel>(state_).start(offset, ranks, along_trie);
    }
  }

  void queue_scan(const Offset& offset, RankInterval ranks, std::uint64_t depth, Check check,
                  bool exact) const {
    require(ranks.begin <= ranks.end && ranks.end <= shard_.samples.size(), Section::st_nodes);
    const std::uint16_t mask = context_mask(offset.left, offset.length - depth);
    const auto context = static_cast<std::uint16_t>(context_at(state_.patterns, offset.start, depth) & mask);
    prefetch(shard_.contexts, ranks.begin * 2);
    prefetch(shard_.contexts, ranks.begin + ranks.end);
    prefetch(shard_.contexts, ranks.end * 2 - 1);
    if (state_.probes.size() <= 2) {
      shard_.samples.prefetch(ranks.begin);
      shard_.samples.prefetch((ranks.begin + ranks.end) / 2);
      shard_.samples.prefetch(ranks.end);
    }
    queues_.scans.push_back({offset, ranks, context, mask, check, exact});
  }

  /// A binary search, for the large buckets that the tree's depth limit leaves.
  [[gnu::noinline]] void search_bucket(const Offset& offset, RankInterval ranks) const {
    const auto compare = [&](std::uint64_t rank) {
      const std::uint64_t position = shard_.position_of(rank);
      const std::uint64_t end = std::max(position, shard_.text.segments().at(position).end());
      const std::uint64_t most = std::min(offset.length, end - position);
      const std::uint64_t shared = common_prefix(text_, position, state_.patterns, offset.start, most);
      if (shared == offset.length) return 0;
      return shared == most || text_.at(position + shared) < state_.patterns.at(offset.start + shared) ? -1
                                                                                                       : 1;
    };
    ranks.begin = first_not(ranks.begin, ranks.end, [&](std::uint64_t rank) { return compare(rank) < 0; });
    ranks.end = first_not(ranks.begin, ranks.end, [&](std::uint64_t rank) { return compare(rank) == 0; });
    if (ranks.size() != 0) land_exactly(offset, ranks);
  }

  void prefetch_text(std::uint64_t position, std::uint64_t length) const {
    text_.prefetch(position);
    text_.prefetch(position + std::min<std::uint64_t>(length, text_.symbols_in(512)));
  }

  void prove_landings() const {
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

  void scan(const Scan& landing) const {
    Buffer<Candidate>& candidates = queues_.candidates;
    const std::uint64_t before = candidates.size();
    for (std::uint64_t rank = landing.ranks.begin; rank < landing.ranks.end; rank += 32) {
      const std::uint64_t matches =
          Kernel::match_contexts(shard_.contexts + rank * 2, landing.context, landing.mask) &
          low_mask(std::min<std::uint64_t>(landing.ranks.end - rank, 32));
      for_each_bit(matches, [&](unsigned i) {
        shard_.samples.prefetch(rank + i);
        candidates.push_back(
            {rank + i, landing.offset.probe, static_cast<std::uint8_t>(landing.offset.left), landing.check});
      });
      if (landing.exact && candidates.size() - before > most_candidates(landing.offset)) {
        candidates.resize(before);
        return LeftSearch<Kernel>(state_).start(landing.offset, landing.ranks, false);
      }
    }
  }

  [[nodiscard]] std::uint64_t unchecked_length(const Candidate& candidate) const {
    return candidate.check == Check::everything ? state_.probes[candidate.probe].length : candidate.left;
  }

  void find_positions() const {
    Candidate* kept = queues_.candidates.begin();
    for (Candidate candidate : queues_.candidates) {
      const std::uint64_t boundary = shard_.position_of(candidate.place);
      if (boundary < candidate.left) continue;
      candidate.place = boundary - candidate.left;
      if (candidate.check != Check::nothing) prefetch_text(candidate.place, unchecked_length(candidate));
      shard_.text.segments().prefetch_directory(candidate.place);
      *kept++ = candidate;
    }
    queues_.candidates.resize(kept - queues_.candidates.begin());
  }

  void compare_with_text() const {
    Candidate* kept = queues_.candidates.begin();
    for (const Candidate candidate : queues_.candidates) {
      if (candidate.check != Check::nothing &&
          !text_equals(candidate.place, state_.probes[candidate.probe].start, unchecked_length(candidate))) {
        continue;
      }
      shard_.text.segments().prefetch_row(candidate.place);
      *kept++ = candidate;
    }
    queues_.candidates.resize(kept - queues_.candidates.begin());
  }

  /// Padding and neighbouring segments look like text to a comparison.
  void keep_inside_segments() const {
    for (const Candidate& candidate : queues_.candidates) {
      if (!shard_.text.segments().holds(candidate.place, state_.probes[candidate.probe].length)) continue;
      ++state_.findings.counts[candidate.probe];
      if (state_.goal == Goal::locate) state_.findings.spots.push_back({candidate.place, candidate.probe});
    }
    queues_.candidates.clear();
  }

  const SearchState& state_;
  const Shard& shard_;
  SearchQueues& queues_;
  PackedView text_;
};

}  // namespace sparsix::detail
