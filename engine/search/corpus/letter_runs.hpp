#pragma once

#include <array>
#include <atomic>
#include <cstdint>
#include <vector>

#include "engine/bits/kernel_choice.hpp"
#include "engine/search/corpus/letter_tally.hpp"
#include "engine/search/pattern_arena.hpp"
#include "engine/shard/shard.hpp"

namespace sparsix::detail {

/// Some entries of a level, cut into runs that each stand for one letter. No run is empty.
struct Runs {
  LevelInterval entries;
  Buffer<LetterRun> runs;  ///< Their ends are counted from the first entry.

  /// Adds each run's letter, with its size times `sign`.
  void add_to(LetterTally& tally, std::uint64_t sign, Meter& meter) const;
};

/// For each level of a shard that lies between letters, its entries by the letter that they start with.
/// Immutable.
class LetterRuns {
 public:
  /// Reads them off the levels. Gives up, and is then not complete(), past `most_runs`. Throws Damage.
  LetterRuns(const Shard& shard, std::uint64_t most_runs, KernelId kernel, Meter& meter);

  [[nodiscard]] bool complete() const { return !levels_.empty(); }
  /// The runs of all levels.
  [[nodiscard]] std::uint64_t size() const { return size_; }

  /// The occurrences of `context` that start `left` symbols before a block boundary, by the letter after
  /// them. They may lie in `room`. O(size() / r) ranks for each digit of the context. Requires complete().
  const Runs& sweep(const Shard& shard, PackedView patterns, Probe context, unsigned left, KernelId kernel,
                    std::array<Runs, 2>& room, Meter& meter) const;

 private:
  std::vector<Runs> levels_;  ///< One letter before a block boundary, then two, and so on up to SA_r.
  std::uint64_t size_ = 0;
};

/// The LetterRuns of an index's shards, each made when a query first needs it. It takes no lock, so any
/// threads may use it, also after fork().
class LetterRunsCache {
 public:
  explicit LetterRunsCache(std::size_t shards) : slots_(shards) {}
  LetterRunsCache(const LetterRunsCache&) = delete;
  LetterRunsCache& operator=(const LetterRunsCache&) = delete;
  ~LetterRunsCache();

  /// Of the shard with that number.
  const LetterRuns& runs_of(std::size_t number, const Shard& shard, KernelId kernel, Meter& meter) const;

  /// The rough nanoseconds of a sweep that leaves so many hits. It is a guess until runs_of() has been
  /// called, and infinite if that gave up.
  [[nodiscard]] double sweep_cost(std::size_t number, const Shard& shard, KernelId kernel,
                                  std::uint64_t symbols, double hits) const;

 private:
  mutable std::vector<std::atomic<const LetterRuns*>> slots_;
  mutable std::atomic<std::uint64_t> runs_ = 0;
};

}  // namespace sparsix::detail
