#pragma once

// RightSearch with every offset on its own. That takes more steps than one walk along suffix links, but no
// offset waits for another, so their cache misses overlap. All the offsets of a batch go through these
// stages:
//
//     filter   a long right part must pass the Bloom filter, which ends most of them
//     jump     the jump table, or else the prefix table, gives a node to start from
//     walk     a node at a time, down to a bucket or to the end of the right part
//
// A node shows only the last few symbols of its edge. A walk skips the rest, and the text is compared once,
// at the end.

#include "engine/search/exact/link_search.hpp"

namespace sparsix::detail {

template <class Kernel>
class RightSearch {
 public:
  explicit RightSearch(const SearchState& state)
      : state_(state), shard_(state.shard), queues_(state.queues), candidates_(state) {}

  void start(std::uint32_t number) const {
    const Probe probe = state_.probes[number];
    const std::uint64_t offsets =
        state_.placement == Placement::any ? std::min<std::uint64_t>(shard_.coding.block, probe.length) : 1;
    const std::uint32_t stride = shard_.coding.stride;
    Buffer<Offset>& started = queues_.offsets;
    const std::size_t before = started.size();
    started.resize(before + offsets);
    Offset* out = started.data() + before;
    for (std::uint32_t k = 0; k < offsets; k += stride)
      new (out++) Offset{probe.start + k, probe.length - k, number, k};
    started.resize(out - started.data());
  }

  /// Lands every offset that was started, but for those that run deep, which it leaves for LinkSearch.
  void finish() const {
    const std::uint64_t longest = std::ranges::max(state_.probes, {}, &Probe::length).length;
    if (state_.waits_on_memory() && !shard_.on_disk) prefetch_jumps();
    if (longest >= GramFilter::gram_symbols) filter(false);
    // Where the first gram is a repeat, the last seldom is too. But it is one more wait.
    if (longest >= 2 * GramFilter::gram_symbols && !state_.waits_on_memory()) filter(true);
    if (!shard_.jumps.empty()) jump_by_hashing();
    jump_by_prefixes();
    Buffer<Cursor>& cursors = queues_.cursors;
    const unsigned lines = shard_.coding.dna ? 2 : 3;  // Those that most of a node's record lies in.
    for (unsigned round = 0; round < deep_walk && !cursors.empty(); ++round) {
      for (const Cursor& cursor : cursors) shard_.tree.prefetch<Kernel>(cursor.descent.node, lines);
      state_.meter.spend(cursors.size());
      Cursor* kept = cursors.begin();
      for (Cursor& cursor : cursors) {
        const Offset offset = cursor.offset;
        Descent descent{cursor.descent.node, cursor.descent.matched, cursor.descent.proven};
        if (step(offset, descent))
          new (kept++) Cursor{offset, {descent.node, descent.matched, descent.proven}};
      }
      cursors.resize(kept - cursors.begin());
    }
    for (const Cursor& cursor : cursors) queues_.offsets.push_back(cursor.offset);
    cursors.clear();
  }

 private:
  /// After this many nodes the text is a run or a tandem repeat, which links walk once and not r times.
  static constexpr unsigned deep_walk = 64;

  /// Drops the offsets whose first gram, or whose `last` one that starts a block, starts no sample.
  void filter(bool last) const {
    Buffer<Offset>& offsets = queues_.offsets;
    Buffer<std::uint64_t>& hashes = queues_.hashes;
    const std::uint32_t block = shard_.coding.block;
    // Any gram well into the right part will do. This keeps the division to 32 bits.
    constexpr std::uint64_t furthest = 1 << 16;
    hashes.resize(offsets.size());
    for (std::size_t i = 0; i < hashes.size(); ++i) {
      const std::uint64_t spare =
          std::max<std::uint64_t>(offsets[i].length, GramFilter::gram_symbols) - GramFilter::gram_symbols;
      const std::uint64_t skipped =
          last ? static_cast<std::uint32_t>(std::min(spare, furthest)) / block * block : 0;
      // What a shorter right part hashes to is not used, and the arena has room for the read.
      hashes[i] = GramFilter::hash(state_.patterns, offsets[i].start + skipped);
    }
    for (std::size_t i = 0; i < hashes.size(); ++i)
      shard_.filter.prefetch<Kernel>(offsets[i].length < GramFilter::gram_symbols ? 0 : hashes[i]);
    state_.meter.spend(offsets.size());
    std::size_t kept = 0;
    for (std::size_t i = 0; i < hashes.size(); ++i) {
      const bool too_short = offsets[i].length < GramFilter::gram_symbols;
      offsets[kept] = offsets[i];
      kept += static_cast<std::size_t>(shard_.filter.may_hold(too_short ? 0 : hashes[i])) | too_short;
    }
    offsets.resize(kept);
  }

  [[nodiscard]] const std::uint8_t* bytes_at(std::uint64_t start) const {
    return state_.patterns.data() + start;
  }

  /// Fetches all that the jumps might read, so that they wait only once.
  void prefetch_jumps() const {
    constexpr unsigned likely_depth = 2 * JumpTable::stride;
    for (const Offset& offset : queues_.offsets) {
      if (shard_.jumps.empty() || offset.length < JumpTable::half_stride) {
        shard_.prefixes.prefetch<Kernel>(prefix_row(offset));
        continue;
      }
      std::uint64_t hash = 0;
      for (unsigned done = 0; done < likely_depth && done + JumpTable::half_stride <= offset.length;
           done += JumpTable::stride) {
        const JumpKey whole(hash, bytes_at(offset.start + done), false);
        shard_.jumps.prefetch<Kernel>(shard_.jumps.line_of({hash, bytes_at(offset.start + done), true}));
        if (done + JumpTable::stride <= offset.length)
          shard_.jumps.prefetch<Kernel>(shard_.jumps.line_of(whole));
        hash = whole.hash;
      }
    }
  }

  /// Makes a cursor of each offset that the jump table knows the start of, at the longest such string.
  void jump_by_hashing() const {
    Buffer<Offset>& offsets = queues_.offsets;
    Buffer<Cursor>& cursors = queues_.cursors;
    Buffer<Leap>& leaps = queues_.leaps;
    cursors.resize(offsets.size());
    leaps.resize(offsets.size());
    for (std::uint32_t i = 0; i < offsets.size(); ++i) {
      new (&cursors[i]) Cursor{offsets[i], {0, 0, true}};
      new (&leaps[i]) Leap{0, i, 0, 0, 0};
    }
    for (unsigned done = 0; done < JumpTable::longest && !leaps.empty(); done += JumpTable::stride)
      leap(done);

    // Those that found nothing are left for the prefix table.
    Cursor* jumped = cursors.begin();
    Offset* left = offsets.begin();
    for (const Cursor cursor : cursors) {
      *jumped = cursor;
      *left = cursor.offset;
      jumped += cursor.descent.node != 0 ? 1 : 0;
      left += cursor.descent.node != 0 ? 0 : 1;
    }
    cursors.resize(jumped - cursors.begin());
    offsets.resize(left - offsets.begin());
  }

  /// Looks up the next half stride and whole stride of each leap, which has `done` bytes behind it, and keeps
  /// those that found the whole. Which do is anybody's guess, so it takes no branch on that.
  void leap(unsigned done) const {
    Buffer<Leap>& leaps = queues_.leaps;
    Cursor* cursors = queues_.cursors.data();
    const JumpTable jumps = shard_.jumps;
    const std::uint8_t* bytes = bytes_at(done);
    for (Leap& leap : leaps) {
      const Offset& offset = cursors[leap.cursor].offset;
      const JumpKey whole(leap.hash, bytes + offset.start, false);
      leap.half_line = jumps.line_of({leap.hash, bytes + offset.start, true});
      leap.whole_line =
          choose(offset.length >= done + JumpTable::stride, jumps.line_of(whole), leap.half_line);
      leap.hash = whole.hash;
      jumps.prefetch<Kernel>(leap.half_line);
      jumps.prefetch<Kernel>(leap.whole_line);
    }
    state_.meter.spend(2 * leaps.size());
    Leap* kept = leaps.begin();
    for (const Leap& leap : leaps) {
      auto& [offset, descent] = cursors[leap.cursor];
      const auto piece = load<std::uint64_t>(bytes + offset.start);
      const Jump whole = jumps.find<Kernel>(leap.whole_line, piece, JumpKey::tag(leap.parent, false));
      const Jump half = jumps.find<Kernel>(leap.half_line, static_cast<std::uint32_t>(piece),
                                           JumpKey::tag(leap.parent, true));
      const bool took_half = (half.node != 0) & (offset.length >= done + JumpTable::half_stride);
      const bool took_whole = (whole.node != 0) & (offset.length >= done + JumpTable::stride);
      descent.node = choose(took_whole, whole.node, choose(took_half, half.node, descent.node));
      descent.matched =
          done + choose(took_whole, JumpTable::stride, choose(took_half, JumpTable::half_stride, 0));
      kept->hash = leap.hash;
      kept->cursor = leap.cursor;
      kept->parent = whole.id;
      kept += took_whole & (offset.length >= done + JumpTable::stride + JumpTable::half_stride);
    }
    leaps.resize(kept - leaps.begin());
  }

  [[nodiscard]] unsigned prefix_length(const Offset& offset) const {
    return static_cast<unsigned>(std::min<std::uint64_t>(offset.length, shard_.prefixes.max_length()));
  }
  [[nodiscard]] std::uint64_t prefix_row(const Offset& offset) const {
    return shard_.prefixes.row(state_.patterns, offset.start, prefix_length(offset));
  }

  /// Lands each offset that is left, or makes a cursor of it.
  void jump_by_prefixes() const {
    for (const Offset& offset : queues_.offsets) shard_.prefixes.prefetch<Kernel>(prefix_row(offset));
    state_.meter.spend(queues_.offsets.size());
    for (const Offset& offset : queues_.offsets) {
      const Branch branch = shard_.prefixes[prefix_row(offset)];
      const std::uint64_t matched = prefix_length(offset);
      if (branch.child != 0) {
        queues_.cursors.emplace_back(offset, branch.child, matched, true);
      } else if (matched < offset.length) {
        candidates_.land_in_bucket(offset, branch.ranks, matched, true);
      } else if (branch.ranks.size() != 0) {
        candidates_.land_exactly(offset, branch.ranks);
      }
    }
    queues_.offsets.clear();
  }

  /// Passes the edge into the descent's node and takes a branch. Returns whether that leads to a node.
  bool step(const Offset& offset, Descent& descent) const {
    const TreeNode node = shard_.tree.node(descent.node);
    const std::uint64_t reached = std::min(node.depth(), offset.length);
    if (descent.matched < reached) {
      if (!label_covers(node, state_.patterns, descent.matched)) {
        descent.proven = false;
      } else if (!label_matches(node, state_.patterns, offset.start, descent.matched, reached)) {
        return false;
      }
    }
    if (reached == offset.length) {
      descent.proven ? candidates_.land_exactly(offset, node.ranks())
                     : candidates_.land_unproven(offset, node.ranks());
      return false;
    }
    const Branch branch = node.template follow<Kernel>(state_.patterns.at(offset.start + reached));
    if (branch.child == 0) {
      candidates_.land_in_bucket(offset, branch.ranks, reached, descent.proven);
      return false;
    }
    descent.node = branch.child;
    descent.matched = reached + 1;
    return true;
  }

  const SearchState& state_;
  const Shard& shard_;
  SearchQueues& queues_;
  Candidates<Kernel> candidates_;
};

}  // namespace sparsix::detail
