// Which ends are hits. Let d(e) be the least distance between the pattern and a span that ends at e. Around a
// good match d is low at several ends, so only the bottom of each dip is a hit, and a flat bottom gives its
// last end:
//
//     d      4 3 2 1 1 2 2 3 2 3 0 0 1
//     hit            ^       ^   ^ ^        every exact occurrence is one
//
// With a PAM there are no dips to tell apart, since each place of the PAM is one end.
//
// Whether an end is a hit depends on the text alone, and not on the range in which it is sought. So a flat
// stretch that began before the range is followed back, to see whether d fell or rose to it. Only the range
// with its last end does that, which keeps a long run linear.

#include "engine/search/edits/end_finder.hpp"

#include <optional>

namespace sparsix::detail {
namespace {

/// A passage is loaded for so many ends, and then stays in the first-level cache.
constexpr Place ends_in_passage = 4096;

}  // namespace

void EndFinder::load(Place first, Place last) {
  const auto longest = static_cast<Place>(pattern_->steps + pattern_->drift + edits_);
  passage_.load(*text_.shard, text_.segment, text_.direction, first - longest, last + Band::diagonals,
                meter_);
  by_paths_ = pattern_->free.begin != 0 || (pattern_->has_characters && !passage_.is_ascii());
}

/// As Band::measure(), for so many ends. One past the segment is too far.
bool EndFinder::measure(Place first, unsigned count) {
  const std::span distances(distances_.data(), count);
  if (by_paths_) {
    std::ranges::fill(distances, edits_ + 1);
    const Place start = first - static_cast<Place>(pattern_->steps);
    for (const Path& path :
         paths_.find(*pattern_, passage_, start - static_cast<Place>(pattern_->drift + edits_),
                     start + count + edits_, {edits_, true})) {
      if (path.end < first || path.end >= first + count) continue;
      distances[path.end - first] = path.distance;
      starts_[path.end - first] = path.start;
    }
  } else if (!band_.measure(*pattern_, passage_, edits_, first, distances)) {
    return false;
  }
  if (first + count - 1 > length_) distances.back() = edits_ + 1;
  return true;
}

Place EndFinder::start_of(unsigned i) const {
  return by_paths_ ? starts_[i] : band_.start_of(i, distances_[i]);
}

/// Whether the nearest end before `end` that has another distance has a greater one.
bool EndFinder::falls_to(Place end, unsigned distance) {
  const unsigned count = Band::ends_for(edits_);
  for (Place first = end - count;; first -= count) {
    load(first, first + count);
    if (!measure(first, count)) return true;
    for (unsigned i = count; i-- > 0;) {
      if (distances_[i] != distance) return distances_[i] > distance;
    }
  }
}

bool EndFinder::find(const Text& text, Place first, Place last, FunctionRef<bool(const Span&)> take) {
  text_ = text;
  length_ = static_cast<Place>(text.shard->coding.letters_in(text.segment.length));
  const auto steps = static_cast<Place>(pattern_->steps);
  first = std::max(first, steps - edits_);
  last = std::min(last, length_);
  const Place at_once = Band::ends_for(edits_) - 2;  // The ends on either side are measured with them.
  std::optional<bool> fell;                          // At the last change of d, if that was in the range.
  std::optional<Span> unsure;
  for (Place from = first, loaded = first; from <= last; from += at_once) {
    if (from >= loaded) {
      loaded = std::min(last + 1, from + std::max(ends_in_passage, steps) / at_once * at_once);
      load(from - 1, loaded);
    }
    const auto count = static_cast<unsigned>(std::min(at_once, last + 1 - from));
    if (!measure(from - 1, count + 2)) continue;
    for (unsigned i = 1; i <= count; ++i) {
      const unsigned distance = distances_[i];
      if (distance > edits_) continue;
      if (distance != distances_[i - 1]) fell = distance < distances_[i - 1];
      const bool certain = distance == 0 || pattern_->has_pam();
      if (!certain && (distances_[i + 1] <= distance || !fell.value_or(true))) continue;
      const Span span{start_of(i), from - 1 + i, distance};
      if (!certain && !fell) {
        unsure = span;
      } else if (!take(span)) {
        return false;
      }
    }
  }
  return !unsure || !falls_to(first, unsure->distance) || take(*unsure);
}

void EndFinder::trim() {
  passage_.trim();
  band_.trim();
}

}  // namespace sparsix::detail
