#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "engine/search/edits/edit_pattern.hpp"
#include "engine/search/near/pieces.hpp"
#include "engine/search/sets/seed_planner.hpp"
#include "engine/search/shard_search.hpp"

namespace sparsix::detail {

/// Finds exact strings, one of which each span within some edits of a pattern holds. For one thread.
class EditSeeds {
 public:
  /// Where a seed lies in the pattern, as the text stores that in one direction: after so many steps.
  struct Origin {
    Direction direction;
    std::uint64_t steps;
  };

  EditSeeds(KernelId kernel, Meter& meter)
      : meter_(meter), searcher_(kernel, meter), lister_(kernel, meter), planner_(kernel, meter) {}

  /// Takes a batch of one pattern. All three must last until the next call.
  void begin(const Batch& batch, const EditPattern& pattern, std::span<const Direction> directions);

  /// Chooses the seeds for a shard, as suits a text of `text_length`, in about `budget` nanoseconds. Returns
  /// the number of their hits, or SeedChoice::uncounted if there are none to be had.
  double choose(const Shard& shard, std::uint64_t text_length, double budget);

  /// Gives `sink` the hits of the chosen seeds, in no order. Returns false if it wanted no more.
  bool list(const Shard& shard, FunctionRef<bool(Origin, std::span<HitKey>)> sink);

  void trim();

 private:
  double choose_probes(const Shard& shard, std::span<const Piece> pieces);
  bool add_variants(const Origin& origin, std::uint64_t from, std::uint64_t end, unsigned allowance);
  void add_sets(std::span<const Piece> pieces);

  Meter& meter_;
  const Batch* batch_ = nullptr;
  const EditPattern* pattern_ = nullptr;
  std::span<const Direction> directions_;
  PieceChoice even_pieces_;
  GuidePieces guide_pieces_;
  std::vector<Origin> origins_;  ///< For each of `probes_`, or else each part of `need_`.

  // For a pattern of plain letters, whose pieces are exact.
  bool plain_ = false;
  PatternArena arena_;
  Buffer<Probe> strands_;
  Buffer<Probe> probes_;
  Searcher searcher_;
  Lister lister_;
  Findings findings_;
  GatheredKeys gathered_;

  // For any other.
  SeedPlanner planner_;
  Need need_;
  std::size_t most_variants_ = 0;
  SetString variant_;
  SeedChoice choice_;
};

}  // namespace sparsix::detail
