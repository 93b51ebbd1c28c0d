#pragma once

// Finding the windows of L letters that occur twice.
//
// Each window has an *anchor*: the start of the gram in it that hashes lowest, the leftmost if there are
// several (its minimizer). Equal windows have equal grams there, at the same offset, while neighbouring
// windows mostly share their anchor. So it is enough to bring the anchors of equal grams together, and to
// compare the text around them. Hashes only decide what is compared: whatever is marked was seen to be equal.
//
//     AnchorScan      the text -> anchors, with the hashes of their grams
//     AnchorGroups    anchors that share a hash -> marks in a Cover

#include <algorithm>
#include <cstdint>

#include "engine/search/corpus/cover.hpp"
#include "engine/search/corpus/joined_text.hpp"

namespace sparsix::detail {

/// What the threads of one search for repeats share. Lengths count letters.
class RepeatJob {
 public:
  /// Requires 1 <= length <= joined.size().
  RepeatJob(const JoinedText& joined, std::uint64_t length, bool keep_first)
      : text(joined),
        window(length),
        offsets(offsets_for(length)),
        gram(length - offsets + 1),
        letter_mask(low_mask(bits_for(joined.size()))),
        cover(joined.size(), length),
        keep_first_(keep_first) {}

  /// Notes that the `length` letters from `later` on, at least a window, equal those from `earlier` on.
  void mark(std::uint64_t earlier, std::uint64_t later, std::uint64_t length, Meter& meter) {
    cover.add(later, later + length, meter);
    if (!keep_first_) cover.add(earlier, earlier + length, meter);
  }

  /// An anchor as one word: its letter, below as much of a hash as fits. So they sort by hash first.
  [[nodiscard]] std::uint64_t entry(std::uint64_t hash, std::uint64_t letter) const {
    return (hash & ~letter_mask) | letter;
  }

  const JoinedText& text;
  const std::uint64_t window;   ///< L.
  const std::uint64_t offsets;  ///< How many grams a window has.
  const std::uint64_t gram;
  const std::uint64_t letter_mask;
  Cover cover;

 private:
  /// With more offsets the anchors are fewer, and so are the passes over the text. But their grams are
  /// shorter, and more often equal where the windows are not.
  static std::uint64_t offsets_for(std::uint64_t length) {
    constexpr std::uint64_t rare_gram = 20;
    // A few times so many hashes stay in the second-level cache.
    constexpr std::uint64_t most_offsets = 8192;
    return std::min(length - std::clamp(rare_gram, length / 8, length / 2), most_offsets);
  }

  bool keep_first_;
};

}  // namespace sparsix::detail
