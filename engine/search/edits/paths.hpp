#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "engine/search/edits/passage.hpp"

namespace sparsix::detail {

/// An alignment of a pattern, or of its first steps, with the letters [start, end) of a passage.
struct Path {
  /// As in a CIGAR string, where the pattern is the read: X, I (a letter that the text lacks) or D.
  struct Edit {
    char kind;
    std::uint32_t matches;  ///< Since the edit before.
  };

  Place start = 0;
  Place end = 0;
  unsigned distance = 0;
  std::uint32_t matches = 0;  ///< Since the last edit.
  std::array<Edit, max_edits> edits = {};

  [[nodiscard]] std::string cigar() const;
};

/// Plain dynamic programming, for what a Band cannot do. It is some ten times slower.
class PathFinder {
 public:
  explicit PathFinder(Meter& meter) : meter_(meter) {}

  /// For each end in order, the path of the least distance, and then the shortest, among those that start
  /// from `first_start` to `last_start`. Valid until the next call.
  std::span<const Path> find(const EditPattern& pattern, const Passage& passage, Place first_start,
                             Place last_start, Allowance allowance);

 private:
  using Paths = std::vector<Path>;

  template <class Matches>
  void take_step(Paths& paths, bool free, Matches matches);
  void take_set(const LetterSet& set);
  void add_gaps(Paths& paths);

  Meter& meter_;
  const Passage* passage_ = nullptr;
  Allowance allowance_;
  Paths paths_;
  Paths next_;
  Paths before_set_;
  Paths with_member_;
};

}  // namespace sparsix::detail
