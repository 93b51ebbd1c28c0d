// Each small letter has a counter. Additions to the others, which only 32-bit tokens have, are appended, and
// sorting them brings those of one letter together. Either way the sums come in the order of their letters,
// so a stable sort by count gives the order of output. The sorts are by radix, and can stop at a deadline.

#include "engine/search/corpus/letter_tally.hpp"

#include <array>
#include <numeric>

#include "engine/bits/bit_vector.hpp"
#include "engine/bits/damage.hpp"
#include "engine/search/long_vectors.hpp"

namespace sparsix::detail {
namespace {

/// Letters below this are small. That covers the usual vocabularies, in 2 MiB of counters.
constexpr std::int64_t small_letters = 1 << 18;
/// Fewer additions than this stay in the CPU's cache, and are summed only at the end.
constexpr std::size_t many_additions = 1 << 17;
/// Up to so many rows, an insertion sort beats clearing a radix sort's tables.
constexpr std::size_t few_rows = 24;
/// The ends of so many lists stay in the first-level cache. Short sorts take narrower digits.
constexpr unsigned widest_digit = 11;
constexpr unsigned short_digit = 8;

}  // namespace

void LetterTally::add_beyond(std::int64_t letter, std::uint64_t count) {
  if (letter == no_letter) return;
  if (letter < 0 || letter >= small_letters) return rows_.emplace_back(letter, count);
  slots_in_use_ = std::bit_ceil(static_cast<std::uint64_t>(letter | 63) + 1);
  counts_.resize(slots_in_use_);
  met_.resize(slots_in_use_ / 64);
  add(letter, count);
}

/// Appends to `spare_` a row for each small letter whose sum is not 0, and clears their counters.
void LetterTally::collect_small_letters() {
  for (std::uint64_t word = 0; word < slots_in_use_ / 64; ++word) {
    if (met_[word] == 0) continue;
    NextLetter* kept = spare_.extend(64);
    for_each_bit(std::exchange(met_[word], 0), [&](unsigned bit) {
      const std::uint64_t letter = word * 64 + bit;
      *kept = {static_cast<std::int64_t>(letter), std::exchange(counter(letter), 0)};
      kept += kept->count != 0 ? 1 : 0;
    });
    spare_.resize(kept - spare_.data());
    meter_.spend(1);
  }
  slots_in_use_ = 0;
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

/// Leaves one row for each letter whose sum is not 0, in the order of the letters.
void LetterTally::sum_by_letter() {
  const auto key = [](const NextLetter& row) { return static_cast<std::uint64_t>(row.letter); };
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
  sum_by_letter();
  spare_.resize(1);  // For the ends.
  collect_small_letters();
  meter_.in_pieces(rows_.size(), items_a_step, [&](std::uint64_t begin, std::uint64_t end) {
    spare_.append({&rows_[begin], end - begin});
  });
  rows_.swap(spare_);
  std::uint64_t ends = total;
  std::uint64_t most = 0;
  meter_.in_pieces(rows_.size() - 1, items_a_step, [&](std::uint64_t begin, std::uint64_t end) {
    for (const NextLetter& row : std::span(&rows_[1 + begin], end - begin)) {
      ends -= row.count;
      most = std::max(most, row.count);
    }
  });
  rows_[0] = {no_letter, ends};
  most = std::max(most, ends);
  require(most <= total, Section::text);  // Or more was taken from some row than it had.
  sort_by(most, [most](const NextLetter& row) { return most - row.count; });
  if (ends == 0) rows_.pop_back();  // That row has sorted last.
  const std::uint64_t size = std::min<std::uint64_t>(rows_.size(), limit);
  meter_.watch().hold(size);
  extend_metered<NextLetter>(answer, {rows_.data(), size}, meter_);
  rows_.clear();
  summed_ = 0;
}

}  // namespace sparsix::detail
