// The band runs along the pattern, and one vector comparison gives a step's matches on all its diagonals. So
// the pattern may be of any length, and ordinary text ends the run after a few dozen steps.

#include "engine/search/edits/band.hpp"

#include "engine/bits/invariant.hpp"
#include "engine/bits/kernel.hpp"

namespace sparsix::detail {
namespace {

/// The steps between two looks at whether any cell can still hit. A look costs about as much as three.
constexpr std::uint64_t steps_between_looks = 24;

/// False only if every cell is above `edits`. It takes the cells in eights, each as if its falls came first.
bool may_hit(const BandRow<std::uint64_t>& row, unsigned edits) {
  auto cell = static_cast<std::int64_t>(row.first);
  std::int64_t least = cell;
  for (unsigned shift = 0; shift < Band::diagonals; shift += 8) {
    cell -= std::popcount(static_cast<std::uint8_t>(row.falls >> shift));
    least = std::min(least, cell);
    cell += std::popcount(static_cast<std::uint8_t>(row.rises >> shift));
  }
  return least <= edits;
}

}  // namespace

template <class Equal>
bool Band::run(const EditPattern& pattern, Equal equal_at, std::span<std::uint8_t> distances) {
  std::uint64_t pam_ends = ~std::uint64_t{0};
  for (std::uint64_t step = pattern.free.end; step < pattern.steps && pam_ends != 0; ++step)
    pam_ends &= equal_at(step);
  BandRow<std::uint64_t> row;
  for (std::uint64_t step = 0; step < pattern.free.end;) {
    Step* const steps = steps_.data();
    for (const std::uint64_t stop = std::min(pattern.free.end, step + steps_between_looks); step < stop;
         ++step) {
      const std::uint64_t equal = equal_at(step);
      steps[step] = {equal, row.advance(equal)};
    }
    meter_.spend(2);
    if (pam_ends == 0 || !may_hit(row, edits_)) return false;
  }
  const unsigned edits = edits_;
  std::uint64_t cell =
      row.first + std::popcount(row.rises & low_mask(edits)) - std::popcount(row.falls & low_mask(edits));
  for (unsigned i = 0; i < distances.size(); ++i) {
    const unsigned diagonal = edits + i;
    distances[i] =
        choose(((pam_ends >> diagonal) & 1) != 0, std::min<std::uint64_t>(cell, edits + 1), edits + 1);
    cell += ((row.rises >> diagonal) & 1) - ((row.falls >> diagonal) & 1);
  }
  return true;
}

bool Band::measure(const EditPattern& pattern, const Passage& passage, unsigned edits, Place first_end,
                   std::span<std::uint8_t> distances) {
  SPARSIX_ASSERT(pattern.free.begin == 0 && distances.size() <= ends_for(edits));
  edits_ = edits;
  const Place origin = origin_ = first_end - edits - static_cast<Place>(pattern.steps);
  steps_.resize(pattern.free.end);
  const std::uint8_t* text = passage.at(origin);
  const SymbolTest* tests = pattern.tests.data();
  const bool inside = origin >= passage.begin() && first_end - edits + diagonals <= passage.end();
  bool any = false;
  with_kernel(kernel_, [&]<class Kernel>(Kernel) {
    const auto one_test = [=](std::uint64_t step) {
      return Kernel::match_bytes(text + step, tests[step].mask, tests[step].value);
    };
    // Letters outside the segment match nothing, which gives the distances that its edge would.
    const auto any_letter = [&](std::uint64_t step) {
      const Place place = origin + static_cast<Place>(step);
      std::uint64_t equal = inside ? ~std::uint64_t{0} : passage.inside(place);
      if (!pattern.members.empty()) return equal & Kernel::find_members(text + step, pattern.members[step]);
      for (unsigned plane = 0; plane < passage.planes(); ++plane) {
        const SymbolTest test = tests[step * passage.planes() + plane];
        equal &= Kernel::match_bytes(passage.at(place, plane), test.mask, test.value);
      }
      return equal;
    };
    const bool simple = inside && pattern.tests.size() == pattern.steps;
    any = simple ? run(pattern, one_test, distances) : run(pattern, any_letter, distances);
  });
  return any;
}

/// Best alignments that cross can swap their halves. So the one that goes back through as little text as it
/// can at each step starts no earlier than any other.
Place Band::start_of(unsigned i, unsigned distance) const {
  unsigned diagonal = edits_ + i;
  const Step* step = steps_.end();
  for (; distance != 0; --distance) {
    const std::uint64_t bit = std::uint64_t{1} << diagonal;
    while ((step[-1].equal & ~step[-1].moves.skipped & bit) != 0) --step;
    SPARSIX_ASSERT(step > steps_.begin());
    if ((step[-1].moves.skipped & bit) != 0) {
      --step;
      ++diagonal;
    } else if ((step[-1].moves.level & bit) == 0) {
      --step;  // A substitution.
    } else {
      --diagonal;  // An extra letter of the text.
    }
  }
  meter_.spend((steps_.end() - step) / steps_between_looks);
  return origin_ + diagonal;
}

}  // namespace sparsix::detail
