#pragma once

#include "engine/query/link_search.hpp"

namespace sparsix::detail {

/// RightSearch with every offset on its own, all advanced together: more steps than along suffix links,
/// but their cache misses overlap. Long edges are skipped, and checked once at the end.
template <class Kernel>
class RightSearch {
 public:
  explicit RightSearch(const SearchState& state)
      : state_(state), shard_(state.shard), cursors_(state.queues.cursors), candidates_(state) {}

  void start(std::uint32_t number) const {
    const Probe probe = state_.probes[number];
    const std::uint64_t offsets = std::min<std::uint64_t>(shard_.coding.block, probe.length);
    for (std::uint32_t k = 0; k < offsets; k += shard_.coding.stride) {
      const Offset offset{probe.start + k, probe.length - k, number, k};
      const auto jump =
          static_cast<unsigned>(std::min<std::uint64_t>(offset.length, shard_.prefixes.max_length()));
      const std::uint64_t row = shard_.prefixes.row(state_.patterns, offset.start, jump);
      shard_.prefixes.prefetch(row);
      cursors_.push_back({offset, row, jump, true});
    }
  }

  /// Lands every offset that was started, but for those that run deep, which it leaves as cursors.
  void finish() const {
    advance_all([this](Cursor& cursor) { return jump(cursor); });
    for (unsigned round = 0; round < deep_walk && !cursors_.empty(); ++round) {
      advance_all([this](Cursor& cursor) { return step(cursor); });
    }
  }

 private:
  /// After this many nodes the text is a run or a tandem repeat, which links walk once and not r times.
  static constexpr unsigned deep_walk = 64;

  template <class Advance>
  void advance_all(Advance advance) const {
    Cursor* kept = cursors_.begin();
    for (Cursor cursor : cursors_) {
      if (!advance(cursor)) continue;
      shard_.tree.prefetch(cursor.place);
      *kept++ = cursor;
    }
    cursors_.resize(kept - cursors_.begin());
  }

  bool jump(Cursor& cursor) const {
    const Branch branch = shard_.prefixes[cursor.place];
    cursor.place = branch.child;
    if (branch.child != 0) return true;
    if (cursor.matched < cursor.offset.length) {
      candidates_.land_in_bucket(cursor.offset, branch.ranks, cursor.matched, true);
    } else if (branch.ranks.size() != 0) {
      candidates_.land_exactly(cursor.offset, branch.ranks);
    }
    return false;
  }

  /// Passes the edge into the cursor's node and takes a branch. Returns whether that leads to a node.
  bool step(Cursor& cursor) const {
    const Offset& offset = cursor.offset;
    const TreeNode node = shard_.tree.node(cursor.place);
    const std::uint64_t reached = std::min(node.depth(), offset.length);
    if (cursor.matched < reached) {
      if (!label_covers(node, state_.patterns, cursor.matched)) {
        cursor.proven = false;
      } else if (!label_matches(node, state_.patterns, offset.start, cursor.matched, reached)) {
        return false;
      }
    }
    if (reached == offset.length) {
      cursor.proven ? candidates_.land_exactly(offset, node.ranks())
                    : candidates_.land_unproven(offset, node.ranks());
      return false;
    }
    const Branch branch = node.template follow<Kernel>(state_.patterns.at(offset.start + reached));
    if (branch.child == 0) {
      candidates_.land_in_bucket(offset, branch.ranks, reached, cursor.proven);
      return false;
    }
    cursor.place = branch.child;
    cursor.matched = reached + 1;
    return true;
  }

  const SearchState& state_;
  const Shard& shard_;
  Buffer<Cursor>& cursors_;
  Candidates<Kernel> candidates_;
};

}  // namespace sparsix::detail
