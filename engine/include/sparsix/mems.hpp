#pragma once

#include <sparsix/query.hpp>
#include <sparsix/types.hpp>

#include <compare>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <span>

namespace sparsix {

struct MemOptions {
  /// The shortest match to report, in letters; at least 1.
  std::uint64_t min_length = 20;
  /// DNA only. A match on the reverse strand has forward coordinates in both the query and the document.
  bool both_strands = false;
  Route route = Route::automatic;
  /// They share the letters of the queries, even of one. 0 means available_threads().
  unsigned threads = 1;
  Limits limits = {};
  ProgressCallback on_progress = {};
};

/// A maximal exact match: the query's letters [start, end) equal as many of a document from `position` on,
/// and the pair cannot be extended on either side. Matches are ordered by their fields in turn.
struct Mem {
  std::uint64_t start = 0;
  std::uint64_t end = 0;
  std::uint64_t document = 0;
  std::uint64_t position = 0;
  Strand strand = Strand::none;

  // NOLINTNEXTLINE(modernize-use-nullptr): clang-tidy 14 takes the 0 that this compares with for a pointer.
  friend auto operator<=>(const Mem&, const Mem&) = default;
};

/// Receives some matches of the query with that place in the batch, valid during the call, and never none.
/// Returns false to end the whole search.
using MemCallback = std::function<bool(std::size_t query, std::span<const Mem> mems)>;

}  // namespace sparsix
