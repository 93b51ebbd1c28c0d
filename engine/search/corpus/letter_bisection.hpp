#pragma once

#include <array>
#include <cstdint>
#include <span>

#include "engine/search/corpus/letter_runs.hpp"
#include "engine/search/exact/mask_selection.hpp"

namespace sparsix::detail {

/// Which short cut a bisection takes once it is under way. The answers are the same, and tests ask for each.
enum class NextWay : std::uint8_t { cheapest, traverse, masks, sweep };

/// The occurrences of one context in one shard, whose next letters are to be counted.
struct NextJob {
  const Shard& shard;
  std::size_t shard_number;
  const LetterRunsCache& cache;
  const Findings& findings;
  std::uint32_t probe;  ///< In the findings.
  Probe context;        ///< In their arena.
  std::uint64_t sign;   ///< Multiplies each count: 1, or -1 wrapped round.
};

/// Counts the letters that follow a context's occurrences, in time that follows the number of distinct ones.
/// For one thread. Throws Damage.
class LetterBisection {
 public:
  LetterBisection(KernelId kernel, Meter& meter, NextWay way) : kernel_(kernel), way_(way), meter_(meter) {}

  void count(const NextJob& job, LetterTally& tally);

  /// How many occurrences have been looked at in the text so far.
  [[nodiscard]] std::uint64_t reads() const { return reads_; }

  /// Frees what an unusually large job took.
  void trim();

 private:
  /// The range of one offset.
  struct Part {
    Range range;
    double open_before = 0;          ///< Its open gaps in the round before.
    bool picked = false;             ///< Whether `picked_` has the rank of each entry...
    std::uint64_t first_picked = 0;  ///< ...from here on.
    bool swept = false;
  };

  /// Entries of a part, counted from its start. Those between `first` and `last` are yet to be told, and
  /// those two go on with different letters.
  struct Gap {
    std::uint32_t part;
    std::uint32_t first;
    std::uint32_t last;
    std::int64_t first_letter;
    std::int64_t last_letter;

    [[nodiscard]] std::uint32_t middle() const { return first + (last - first) / 2; }
  };

  /// An entry on its way to the text: a place of `node`, then a rank, and then the position after the
  /// context.
  struct Pivot {
    std::uint64_t at;
    std::uint64_t shift;  ///< From the rank's sample to that position. It may have wrapped below 0.
    std::uint16_t node;
  };

  /// So many entries of a part go on with this letter.
  struct Share {
    std::int64_t letter;
    std::uint32_t count;
    std::uint32_t part;
  };

  void open_gaps(const NextJob& job);
  void halve(const NextJob& job, std::span<const Gap> gaps);
  void choose_short_cuts(const NextJob& job, LetterTally& tally);
  void pick_ranks(const NextJob& job, Part& part);
  [[nodiscard]] Pivot pivot_of(const NextJob& job, const Part& part, std::uint64_t entry) const;
  void place_pivots(const Shard& shard);
  template <class Kernel>
  void traverse(const Shard& shard);

  KernelId kernel_;
  NextWay way_;
  Meter& meter_;
  std::uint64_t reads_ = 0;
  Buffer<Part> parts_;
  Buffer<Gap> gaps_;
  Buffer<Gap> next_gaps_;
  Buffer<Pivot> pivots_;
  Buffer<std::size_t> walking_;  ///< The pivots that are not yet ranks.
  Buffer<Share> shares_;
  MaskSelection masks_;
  Buffer<std::uint64_t> picked_;
  std::array<Runs, 2> swept_;
};

}  // namespace sparsix::detail
