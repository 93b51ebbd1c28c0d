#pragma once

#include <sparsix/query.hpp>
#include <sparsix/types.hpp>

#include <cstdint>
#include <functional>
#include <span>

namespace sparsix {

struct RepeatOptions {
  /// Only a window that also occurs earlier counts, so that cutting the spans out keeps the first copy.
  bool keep_first = false;
  /// 0 means available_threads().
  unsigned threads = 1;
  Limits limits = {};
  ProgressCallback on_progress = {};
};

/// The letters [start, end) of a document lie in windows that occur twice, and those beside them do not.
struct Repeat {
  std::uint64_t document = 0;
  std::uint64_t start = 0;
  std::uint64_t end = 0;

  friend bool operator==(const Repeat&, const Repeat&) = default;
};

/// Receives some spans, valid during the call, and never none. Returns false if it wants no more.
using RepeatCallback = std::function<bool(std::span<const Repeat> spans)>;

}  // namespace sparsix
