#pragma once

#include <cstdint>
#include <span>

#include "prefix_search.hpp"

namespace bench {

struct RepeatQuestion {
  std::size_t length;
  bool keep_first;
  bool dna;  ///< Whether a window with an N in it is none.
};

/// Prints what `idxquery repeats` does, with the documents by number. `starts` says where each begins.
void print_repeats(SuffixArray array, std::span<const std::uint64_t> starts, const RepeatQuestion& question);

}  // namespace bench
