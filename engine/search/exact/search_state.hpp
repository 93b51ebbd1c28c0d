#pragma once

#include <cstdint>
#include <span>

#include "engine/search/exact/findings.hpp"
#include "engine/search/pattern_arena.hpp"
#include "engine/search/shard_search.hpp"

namespace sparsix::detail {

/// Which occurrences of a probe are wanted.
enum class Placement : std::uint8_t {
  any,
  block_boundary,  ///< Only those that start a block, which are those of offset 0.
};

/// One offset k of one probe: its right part P[k..] is sought at a block boundary, after P[..k).
struct Offset {
  std::uint64_t start;   ///< Of the right part, in the arena.
  std::uint64_t length;  ///< Of the right part.
  std::uint32_t probe;
  std::uint32_t left;  ///< k.
};

/// How far an offset has come down ST_r.
struct Descent {
  std::uint64_t node;     ///< The next to read.
  std::uint64_t matched;  ///< How many symbols lie behind it.
  bool proven;            ///< Whether all of those were compared, or some edge was skipped.
};

struct Cursor {
  Offset offset;
  Descent descent;
};

/// A cursor on its way through the jump table, and the lines of its next half stride and whole stride.
struct Leap {
  std::uint64_t hash;  ///< Of the whole strides behind it, and once the lines are known, of the next one too.
  std::uint32_t cursor;
  std::uint32_t parent;  ///< The entry of those strides.
  std::uint32_t half_line;
  std::uint32_t whole_line;
};

/// How much of a candidate has yet to be compared with the text.
enum class Check : std::uint8_t { nothing, left_part, everything };

/// Where an offset's walk ended: among these ranks are all that start with its right part.
struct Landing {
  Offset offset;
  RankInterval ranks;
  bool along_trie = false;  ///< Whether LeftSearch should follow CT_r.
};

/// Ranks whose contexts are to be compared with an offset's.
struct Scan {
  Offset offset;
  RankInterval ranks;
  std::uint16_t context;  ///< What a candidate's context must be, under the mask.
  std::uint16_t mask;
  Check check;
  bool exact;  ///< Whether all of the ranks start with the right part.
};

struct Candidate {
  std::uint64_t at;  ///< A rank at first, then the position where the probe would start.
  std::uint32_t probe;
  std::uint8_t left;
  Check check;
};

/// What a walk to the left is for. It is copied as one word.
struct alignas(8) LeftTask {
  std::uint16_t probe;
  std::uint16_t origin;  ///< In SearchQueues::origins.
  std::uint8_t level;    ///< Where the walk's digits lead.
  std::uint8_t symbols;  ///< How many symbols of the probe are left to prepend after them.
};

/// An offset in LeftSearch.
struct LeftWalk {
  LevelInterval entries;
  LinePair lines;  ///< Of those, once they have been prefetched.
  /// The digits to step through next, as in a code: the first in the low bits, below a single 1 bit.
  std::uint64_t digits;
  LeftTask task;
};

/// The work between the stages of a search. A stage first prefetches what all its items need, so that the
/// cache misses of all offsets of all probes overlap, as prefetch_then_visit() does.
struct SearchQueues {
  Buffer<Offset> offsets;        ///< That have yet to enter ST_r.
  Buffer<std::uint64_t> hashes;  ///< Of their grams.
  Buffer<Leap> leaps;
  Buffer<Cursor> cursors;
  Buffer<Landing> large_buckets;
  Buffer<Landing> unproven;
  Buffer<Landing> exact;
  Buffer<Scan> scans;
  Buffer<Candidate> candidates;
  Buffer<RankInterval> origins;  ///< The ranks that walks started from. The first is empty, for other walks.
  Buffer<LeftWalk> trie_walks;
  Buffer<LeftWalk> left_walks;
};

/// What all stages of one search share.
struct SearchState {
  const Shard& shard;
  PackedView patterns;
  std::span<const Probe> probes;
  Goal goal;
  Placement placement;
  SearchQueues& queues;
  Findings& findings;
  Meter& meter;

  /// With so few probes, time goes on misses that depend on one another, and a prefetch on spec is free.
  [[nodiscard]] bool waits_on_memory() const { return probes.size() <= 2; }

  void add_range(const LevelInterval& entries, RankInterval origin, std::uint32_t probe,
                 std::uint32_t left) const {
    // In range, so that no damage makes a count, and the work to list it, larger than the file allows.
    require(entries.size() <= shard.samples.size(), Section::rho_c);
    findings.counts[probe] += entries.size();
    if (goal != Goal::count)
      findings.ranges.emplace_back(entries.begin, entries.end, entries.node, origin.begin, origin.end,
                                   probes[probe].start, probe, left);
  }
};

}  // namespace sparsix::detail
