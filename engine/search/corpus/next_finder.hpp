#pragma once

#include <cstdint>
#include <span>
#include <string_view>
#include <vector>

#include "engine/search/corpus/letter_runs.hpp"
#include "engine/search/exact/lister.hpp"

namespace sparsix::detail {

/// How the letters after a context are counted. The answers are the same, and tests ask for each.
enum class NextWay : std::uint8_t { cheapest, listing, bisection, sweep };

/// Counts the letters that follow contexts, shard by shard. For one thread. Any call may throw Damage or a
/// LimitError, after which the object must not be used again.
class NextFinder {
 public:
  NextFinder(KernelId kernel, Meter& meter, NextWay way = NextWay::cheapest)
      : kernel_(kernel), way_(way), meter_(meter), searcher_(kernel, meter), lister_(kernel, meter) {}

  /// Takes up to most_probes contexts of whole letters, which are then asked for in order. `cache` is that of
  /// an index with so many `shards`, negatives included.
  void begin(std::span<const std::string_view> contexts, const Coding& coding, Route route,
             std::size_t shards, const LetterRunsCache& cache);

  /// Adds to `tally` the letters that follow a context in the target's shard, and returns how often it occurs
  /// there; or if it is empty, how many letters that added. With `negative`, it takes them away.
  std::uint64_t add(const Target& target, bool negative, LetterTally& tally);

  /// Frees what an unusually large batch took.
  void trim();

 private:
  /// What one shard has of the batch.
  struct Result {
    std::uint64_t batch_number = 0;
    Findings findings;
    GatheredKeys gathered;
  };

  /// One context in one shard.
  struct Job {
    const Shard& shard;
    Result& result;
    std::uint32_t probe;  ///< In the result.
    Probe context;
    std::uint64_t sign;  ///< Multiplies each count: 1, or -1 wrapped round.
    LetterTally& tally;
  };

  /// The entries of a range that have yet to be told, and the letters of those on either side.
  struct Gap {
    LevelInterval entries;
    std::uint32_t left;  ///< As in its Range.
    std::int64_t before;
    std::int64_t after;

    /// The entry to read next.
    [[nodiscard]] std::uint64_t pivot() const;
  };

  Result& search(const Target& target);
  Result& every_letter(const Shard& shard);
  void count_by_cheapest_way(const Job& job, std::size_t shard_number);
  void list(const Job& job);
  bool bisect(const Job& job, double most_gaps);
  void halve(const Job& job, std::span<const Gap> gaps);

  KernelId kernel_;
  NextWay way_;
  Meter& meter_;
  Searcher searcher_;
  Lister lister_;

  std::span<const std::string_view> contexts_;
  Route route_ = Route::automatic;
  const LetterRunsCache* cache_ = nullptr;
  std::uint64_t batch_number_ = 0;
  PatternArena arena_;
  Buffer<Probe> probes_;
  std::vector<Result> results_;  ///< For each shard.
  Result empty_context_;

  Buffer<Gap> gaps_;
  Buffer<Gap> next_gaps_;
  Result pivots_;
  Runs swept_;
};

}  // namespace sparsix::detail
