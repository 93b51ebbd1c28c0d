#pragma once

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
  struct Run {
    std::uint32_t letter;
    std::uint32_t end;  ///< Counted from the first entry. A run begins where the one before it ends.
  };

  LevelInterval entries;
  Buffer<Run> runs;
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

  /// Adds to `tally` the letters that follow `context`, each count times `sign`. It may overwrite `room`.
  /// O(size()) ranks for each digit of the context, however often that occurs. Requires complete().
  void sweep(const Shard& shard, PackedView patterns, Probe context, std::uint64_t sign, KernelId kernel,
             Runs& room, LetterTally& tally, Meter& meter) const;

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

  /// Null until make() has been called for that shard.
  [[nodiscard]] const LetterRuns* find(std::size_t number) const { return slots_[number].load(); }
  void make(std::size_t number, const Shard& shard, KernelId kernel, Meter& meter) const;

 private:
  mutable std::vector<std::atomic<const LetterRuns*>> slots_;
  mutable std::atomic<std::uint64_t> runs_ = 0;
};

}  // namespace sparsix::detail
