// Additions are only appended. Sorting them by letter brings those of one letter together, and a second,
// stable sort by count then gives the order of output. Both are radix sorts, which can stop at a deadline.

#include "engine/search/corpus/letter_tally.hpp"

#include <array>
#include <numeric>

#include "engine/bits/damage.hpp"
#include "engine/search/long_vectors.hpp"

namespace sparsix::detail {
namespace {

/// Fewer additions than this stay in the CPU's cache, and are summed only at the end.
constexpr std::size_t many_additions = 1 << 17;
/// Up to so many rows, an insertion sort beats clearing a radix sort's tables.
constexpr std::size_t few_rows = 24;
/// The ends of so many lists stay in the first-level cache. Short sorts take narrower digits.
constexpr unsigned widest_digit = 11;
constexpr unsigned short_digit = 8;

}  // namespace

void LetterTally::clear() {
  rows_.clear();
  summed_ = 0;
}

void LetterTally::trim() {
  constexpr std::size_t kept_bytes = 2 * many_additions * sizeof(NextLetter);
  rows_.recycle(kept_bytes);
  spare_.recycle(kept_bytes);
}

template <class Key>
void LetterTally::sort_by(std::uint64_t largest_key, Key key) {
  const std::size_t size = rows_.size();
  if (largest_key == 0) return;
  if (size <= few_rows) {
    for (NextLetter* row = rows_.begin(); row != rows_.end(); ++row) {
      const auto is_before = [&](const NextLetter& a, const NextLetter& b) { return key(a) < key(b); };
      std::rotate(std::upper_bound(rows_.begin(), row, *row, is_before), row, row + 1);
    }
    return;
  }
  const unsigned key_bits = bits_for(largest_key);
  const auto passes = divide_up(key_bits, size >> widest_digit != 0 ? widest_digit : short_digit);
  const auto digit_bits = static_cast<unsigned>(divide_up(key_bits, passes));
  const std::uint64_t mask = low_mask(digit_bits);
  std::array<std::size_t, 1 << widest_digit> next;
  spare_.resize(size);
  for (unsigned shift = 0; shift < key_bits; shift += digit_bits) {
    const NextLetter* from = rows_.data();
    NextLetter* to = spare_.data();
    std::fill_n(next.begin(), mask + 1, 0);
    meter_.in_pieces(size, items_a_step, [&](std::uint64_t begin, std::uint64_t end) {
      for (std::uint64_t i = begin; i < end; ++i) ++next[(key(from[i]) >> shift) & mask];
    });
    std::exclusive_scan(next.begin(), next.begin() + mask + 1, next.begin(), std::size_t{0});
    meter_.in_pieces(size, items_a_step, [&](std::uint64_t begin, std::uint64_t end) {
      for (std::uint64_t i = begin; i < end; ++i) to[next[(key(from[i]) >> shift) & mask]++] = from[i];
    });
    rows_.swap(spare_);
  }
}

/// Leaves one row for each letter whose sum is not 0, in the order of the letters, with any no_letter first.
void LetterTally::sum_by_letter() {
  const auto key = [](const NextLetter& row) { return static_cast<std::uint64_t>(row.letter - no_letter); };
  std::uint64_t largest = 0;
  meter_.in_pieces(rows_.size(), items_a_step, [&](std::uint64_t begin, std::uint64_t end) {
    for (std::uint64_t i = begin; i < end; ++i) largest |= key(rows_[i]);
  });
  sort_by(largest, key);
  NextLetter* kept = rows_.begin();
  NextLetter sum{no_letter, 0};
  meter_.in_pieces(rows_.size(), items_a_step, [&](std::uint64_t begin, std::uint64_t end) {
    for (std::uint64_t i = begin; i < end; ++i) {  // Where a letter ends cannot be predicted, so no branch.
      const NextLetter row = rows_[i];
      const bool same = row.letter == sum.letter;
      *kept = sum;
      kept += !same & (sum.count != 0);
      sum = {row.letter, row.count + (same ? sum.count : 0)};
    }
  });
  rows_.resize(kept - rows_.begin());
  if (sum.count != 0) rows_.push_back(sum);
  summed_ = rows_.size();
}

void LetterTally::compact() {
  if (rows_.size() >= std::max(many_additions, 2 * summed_)) sum_by_letter();
}

void LetterTally::finish(std::uint64_t total, std::uint64_t limit, std::vector<NextLetter>& answer) {
  std::uint64_t ends = total;
  meter_.in_pieces(rows_.size(), items_a_step, [&](std::uint64_t begin, std::uint64_t end) {
    for (std::uint64_t i = begin; i < end; ++i) ends -= rows_[i].count;
  });
  rows_.emplace_back(no_letter, ends);
  sum_by_letter();
  std::uint64_t most = 0;
  meter_.in_pieces(rows_.size(), items_a_step, [&](std::uint64_t begin, std::uint64_t end) {
    for (std::uint64_t i = begin; i < end; ++i) most = std::max(most, rows_[i].count);
  });
  require(most <= total, Section::text);  // Or more was taken from some row than it had.
  sort_by(most, [most](const NextLetter& row) { return most - row.count; });
  const std::uint64_t size = std::min<std::uint64_t>(rows_.size(), limit);
  meter_.watch().hold(size);
  extend_metered<NextLetter>(answer, {rows_.data(), size}, meter_);
}

}  // namespace sparsix::detail
