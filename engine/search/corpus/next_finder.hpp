#pragma once

#include <cstdint>
#include <span>
#include <string_view>
#include <vector>

#include "engine/search/corpus/letter_bisection.hpp"
#include "engine/search/exact/searcher.hpp"

namespace sparsix::detail {

/// Counts the letters that follow contexts, shard by shard. For one thread. Any call may throw Damage or a
/// LimitError, after which the object must not be used again.
class NextFinder {
 public:
  NextFinder(KernelId kernel, Meter& meter, NextWay way = NextWay::cheapest)
      : meter_(meter), searcher_(kernel, meter), bisection_(kernel, meter, way) {}

  /// Takes up to most_probes contexts of whole letters. `cache` is that of an index with so many `shards`,
  /// negatives included.
  void begin(std::span<const std::string_view> contexts, const Coding& coding, Route route,
             std::size_t shards, const LetterRunsCache& cache);

  /// Adds to `tally` the letters that follow a context in the target's shard, and returns how often it occurs
  /// there; or if it is empty, how many letters that added. With `negative`, it takes them away.
  std::uint64_t add(const Target& target, bool negative, LetterTally& tally);

  [[nodiscard]] std::uint64_t reads() const { return bisection_.reads(); }

  /// Frees what an unusually large batch took.
  void trim();

 private:
  /// What one shard has of the batch.
  struct Result {
    std::uint64_t batch_number = 0;
    Findings findings;
  };

  const Findings& search(const Target& target);
  const Findings& every_letter(const Shard& shard);

  Meter& meter_;
  Searcher searcher_;
  LetterBisection bisection_;

  std::span<const std::string_view> contexts_;
  Route route_ = Route::automatic;
  const LetterRunsCache* cache_ = nullptr;
  std::uint64_t batch_number_ = 0;
  PatternArena arena_;
  Buffer<Probe> probes_;
  std::vector<Result> results_;  ///< For each shard.
  Findings empty_context_;
};

}  // namespace sparsix::detail
