#pragma once

#include <cstdint>
#include <span>

#include "engine/bits/kernel_choice.hpp"
#include "engine/search/edits/passage.hpp"

namespace sparsix::detail {

/// One row of the table of edit distances, along as many diagonals as a word has bits (Myers' bit vectors, in
/// Hyyrö's diagonal form). Cell i of the row after s steps is the least distance between those steps and a
/// span that ends s + i letters after the band's origin. Neighbouring cells differ by at most 1, so two words
/// of differences and the value of cell 0 hold the whole row. A cell is never too low, and it is right if
/// some best alignment stays inside the band.
template <class Word>
struct BandRow {
  Word rises = 0;  ///< Bit i: cell i + 1 is one more than cell i.
  Word falls = 0;  ///< Or one less.
  Word first = 0;

  /// Bit i of each is about cell i of the new row.
  struct Moves {
    Word level;    ///< It is no more than the cell before it on its diagonal.
    Word skipped;  ///< It is best reached by leaving the step's letter out.
  };

  /// Takes a step whose letter matches on the diagonals in `equal`.
  Moves advance(Word equal) {
    const Word level = (((equal & rises) + rises) ^ rises) | equal | falls;
    const Word skipped = falls | ~(level | rises);
    rises = (level & rises) | ~((level >> 1) | skipped);
    falls = (level >> 1) & skipped;
    first += ~level & 1;
    return {level, skipped};
  }
};

/// Measures the distances of some dozens of consecutive ends at once, for a pattern of any length. It is
/// right unless the pattern starts with a PAM, or has characters and the passage is not ASCII.
class Band {
 public:
  static constexpr unsigned diagonals = 64;
  /// An alignment with K edits strays K diagonals at most, so only that many at either edge are unsure.
  static constexpr unsigned ends_for(unsigned edits) { return diagonals - 2 * edits; }

  Band(KernelId kernel, Meter& meter) : kernel_(kernel), meter_(meter) {}

  /// Sets distances[i] to d(first_end + i), or to edits + 1 if that is less or the PAM does not end there.
  /// Returns false, and sets nothing, if it sees that none is within `edits`. The passage must be loaded from
  /// `steps` + `edits` before `first_end` to `diagonals` after it.
  bool measure(const EditPattern& pattern, const Passage& passage, unsigned edits, Place first_end,
               std::span<std::uint8_t> distances);

  /// Where the shortest span starts that has the distance of the last measure's end `i`.
  [[nodiscard]] Place start_of(unsigned i, unsigned distance) const;

  void trim() { steps_.recycle(); }

 private:
  /// What the way back needs of each step.
  struct Step {
    std::uint64_t equal;
    BandRow<std::uint64_t>::Moves moves;
  };

  template <class Equal>
  bool run(const EditPattern& pattern, Equal equal_at, std::span<std::uint8_t> distances);

  KernelId kernel_;
  Meter& meter_;
  unsigned edits_ = 0;
  Place origin_ = 0;
  Buffer<Step> steps_;
};

}  // namespace sparsix::detail
