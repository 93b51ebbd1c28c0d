#pragma once

#include <array>
#include <cstdint>

#include "engine/bits/function_ref.hpp"
#include "engine/search/edits/band.hpp"
#include "engine/search/edits/paths.hpp"

namespace sparsix::detail {

/// Finds the hits of a pattern with edits that end in some range of a segment. For one thread.
class EndFinder {
 public:
  /// A segment, read in one direction.
  struct Text {
    const Shard* shard;
    Segment segment;
    Direction direction;
  };
  /// A hit, in the letters of that.
  struct Span {
    Place start;
    Place end;
    unsigned distance;
  };

  EndFinder(KernelId kernel, Meter& meter) : meter_(meter), band_(kernel, meter), paths_(meter) {}

  /// Takes the pattern to seek, which must last until the next call.
  void seek(const EditPattern& pattern, unsigned edits) {
    pattern_ = &pattern;
    edits_ = edits;
  }

  /// Gives `take` each hit whose end is from `first` to `last`, until it returns false. Then so does this.
  bool find(const Text& text, Place first, Place last, FunctionRef<bool(const Span&)> take);

  void trim();

 private:
  void load(Place first, Place last);
  bool measure(Place first, unsigned count);
  [[nodiscard]] Place start_of(unsigned i) const;
  bool falls_to(Place end, unsigned distance);

  Meter& meter_;
  Passage passage_;
  Band band_;
  PathFinder paths_;
  const EditPattern* pattern_ = nullptr;
  unsigned edits_ = 0;
  Text text_{};
  Place length_ = 0;       ///< Of its segment.
  bool by_paths_ = false;  ///< Whether a Band would be wrong in this passage.

  /// Of the ends that were last measured. The starts are only there by paths.
  std::array<std::uint8_t, Band::diagonals> distances_{};
  std::array<Place, Band::diagonals> starts_{};
};

}  // namespace sparsix::detail
