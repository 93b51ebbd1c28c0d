// Sorts the keys of a pattern. A list that can be sorted in a few milliseconds goes to the fastest sort for
// its size. A longer one is first split, in place, into ranges of positions, so that the query can stop
// between them, and so that ranges past the wanted keys need no sorting.

#include "engine/search/key_sorter.hpp"

#include <boost/sort/pdqsort/pdqsort.hpp>

#include <array>
#include <limits>
#include <numeric>

#include "engine/bits/invariant.hpp"
#include "engine/bits/vector_sort.hpp"

namespace sparsix::detail {
namespace {

/// Up to here a sort without branches wins, since mispredictions are all that so few would cost.
constexpr std::size_t few_words = 8;
/// Below this, clearing a radix sort's counters costs more than comparing does.
constexpr std::size_t radix_from = 256;
/// So many are sorted in one go, which takes up to 10 ms.
constexpr std::size_t words_at_once = std::size_t{1} << 20;
/// Copying, counting or swapping so many words is a step.
constexpr std::uint64_t words_a_step = 8;
/// A thread keeps lists of up to this many bytes for its next query, since fresh pages cost more than
/// sorting.
constexpr std::size_t kept_bytes = std::size_t{4} << 20;

template <class Word>
void sort_few(std::span<Word> words) {
  for (std::size_t size = 1; size < words.size(); ++size) {
    Word larger = words[size];
    for (std::size_t i = 0; i < size; ++i) {
      const Word word = words[i];
      words[i] = std::min(word, larger);
      larger ^= word ^ words[i];
    }
    words[size] = larger;
  }
}

/// The bits in which some words differ from `first`.
template <class Word>
Word differing_bits(std::span<Word> words, Word first) {
  Word bits = 0;
  for (const Word word : words) bits |= word ^ first;
  return bits;
}

/// From the lowest digit up, over the bits that differ.
template <class Word>
void radix_sort(std::span<Word> words, Word* scratch) {
  constexpr unsigned most_digit_bits = 11;  // The counters stay in the first-level cache.
  const Word differing = differing_bits(words, words[0]);
  if (differing == 0) return;
  const unsigned low = std::countr_zero(differing);
  const unsigned bits = bits_for(differing) - low;
  const unsigned digit_bits = divide_up(bits, divide_up(bits, most_digit_bits));
  const auto mask = static_cast<Word>(low_mask(digit_bits));
  std::span<Word> from = words;
  std::span<Word> to(scratch, words.size());
  for (unsigned shift = low; shift < low + bits; shift += digit_bits) {
    std::array<std::uint32_t, 1U << most_digit_bits> next;
    std::fill_n(next.begin(), mask + 1, 0);
    for (const Word word : from) ++next[(word >> shift) & mask];
    std::exclusive_scan(next.begin(), next.begin() + mask + 1, next.begin(), 0U);
    for (const Word word : from) to[next[(word >> shift) & mask]++] = word;
    std::swap(from, to);
  }
  if (from.data() != words.data()) std::copy(from.begin(), from.end(), words.begin());
}

}  // namespace

void KeySorter::reset(const KeyRange& range, std::uint64_t wanted) {
  wanted_ = wanted;
  unused_bits_ = range.lengths     ? 0
                 : range.distances ? HitKey::distance_shift
                 : range.strands   ? HitKey::strand_shift
                                   : HitKey::position_shift;
  fits_narrow_ =
      HitKey(range.text_length + 1).bits() >> unused_bits_ <= std::numeric_limits<std::uint32_t>::max();
  narrow_.clear();
  wide_.clear();
}

void KeySorter::add(std::span<const HitKey> keys) {
  fits_narrow_ ? add_to(narrow_, keys) : add_to(wide_, keys);
}

bool KeySorter::drain(KeySink sink) {
  return fits_narrow_ ? drain_from(narrow_, sink) : drain_from(wide_, sink);
}

void KeySorter::trim() {
  narrow_.recycle(kept_bytes);
  wide_.recycle(kept_bytes);
  scratch_.recycle(kept_bytes);
}

template <class Word>
void KeySorter::add_to(Buffer<Word>& words, std::span<const HitKey> keys) {
  words.resize(words.size() + keys.size());
  std::transform(keys.begin(), keys.end(), words.end() - keys.size(),
                 [unused = unused_bits_](HitKey key) { return static_cast<Word>(key.bits() >> unused); });
  if (words.size() / 2 <= wanted_ || words.size() < keys_in_piece) return;
  sort<Word>(words, wanted_);
  words.resize(wanted_);
}

template <class Word>
bool KeySorter::drain_from(Buffer<Word>& words, KeySink sink) {
  constexpr std::uint64_t words_in_piece = 1024;  // With their hits, they fit the first-level cache.
  const std::uint64_t total = size();
  sort<Word>(words, total);
  SPARSIX_ASSERT(std::is_sorted(words.begin(), words.begin() + std::min(total, keys_in_piece)));
  for (std::uint64_t done = 0; done < total; done += words_in_piece) {
    piece_.resize(std::min(words_in_piece, total - done));
    std::transform(&words[done], &words[done] + piece_.size(), piece_.begin(),
                   [unused = unused_bits_](std::uint64_t word) { return HitKey::from_bits(word << unused); });
    meter_.spend(piece_.size() / words_a_step);
    if (!sink(piece_)) return false;
  }
  return true;
}

/// Puts the least `wanted` words first, in order.
template <class Word>
void KeySorter::sort(std::span<Word> words, std::uint64_t wanted) {
  if (words.size() <= few_words) return sort_few(words);
  if (words.size() > words_at_once) return split_and_sort(words, wanted);
  meter_.spend(words.size() / words_a_step);
  if (vector_sort(kernel_, words)) return;
  if (words.size() < radix_from) return boost::sort::pdqsort_branchless(words.begin(), words.end());
  scratch_.resize(divide_up(words.size_bytes(), sizeof scratch_[0]));
  radix_sort(words, reinterpret_cast<Word*>(scratch_.data()));
}

template <class Word>
void KeySorter::split_and_sort(std::span<Word> words, std::uint64_t wanted) {
  constexpr unsigned range_bits = 8;
  constexpr std::size_t ranges = 1 << range_bits;
  const auto in_pieces = [&](std::span<Word> some, auto work) {
    meter_.in_pieces(some.size(), words_a_step,
                     [&](std::uint64_t begin, std::uint64_t end) { work(some.subspan(begin, end - begin)); });
  };
  Word differing = 0;
  in_pieces(words, [&](std::span<Word> piece) { differing |= differing_bits(piece, words[0]); });
  if (differing == 0) return;
  const unsigned shift = std::max(bits_for(differing), range_bits) - range_bits;
  const auto range_of = [shift](Word word) { return (word >> shift) % ranges; };

  std::array<std::size_t, ranges> ends{};
  in_pieces(words, [&](std::span<Word> piece) {
    for (const Word word : piece) ++ends[range_of(word)];
  });
  std::array<std::size_t, ranges> next{};
  std::exclusive_scan(ends.begin(), ends.end(), next.begin(), std::size_t{0});
  std::inclusive_scan(ends.begin(), ends.end(), ends.begin());
  // Each swap settles one word. What it brings back waits for a later sweep, so no swap waits for another.
  while (next != ends) {
    for (std::size_t range = 0; range < ranges; ++range) {
      in_pieces(words.subspan(next[range], ends[range] - next[range]), [&](std::span<Word> piece) {
        for (Word& word : piece) {
          Word& home = words[next[range_of(word)]++];
          prefetch(&home, 2 * line_bytes);
          std::swap(word, home);
        }
      });
    }
  }
  for (std::size_t range = 0, begin = 0; range < ranges && begin < wanted; begin = ends[range++]) {
    sort(words.subspan(begin, ends[range] - begin), wanted - begin);
  }
}

}  // namespace sparsix::detail
