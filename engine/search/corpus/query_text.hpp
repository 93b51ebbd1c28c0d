#pragma once

#include <algorithm>
#include <cstdint>
#include <span>
#include <string_view>

#include "engine/search/pattern_arena.hpp"

namespace sparsix::detail {

/// The queries of a batch as one text, which threads share by ranges. It holds only their *pieces*: the
/// stretches between breaks that are long enough for a match. Immutable.
class QueryText {
 public:
  /// All count letters.
  struct Piece {
    std::uint64_t first;  ///< In this text.
    std::uint64_t length;
    std::uint64_t query;
    std::uint64_t offset;  ///< In that.

    [[nodiscard]] std::uint64_t end() const { return first + length; }
  };

  /// Requires that the queries are whole letters.
  QueryText(std::span<const std::string_view> queries, const Coding& coding, std::uint64_t shortest,
            bool both_strands, Meter& meter);

  [[nodiscard]] std::uint64_t size() const { return size_; }
  [[nodiscard]] unsigned strands() const { return strands_; }
  [[nodiscard]] PackedView symbols() const { return arena_.view(); }
  [[nodiscard]] const Buffer<Piece>& pieces() const { return pieces_; }

  /// The number of the piece that holds a letter. Requires letter < size().
  [[nodiscard]] std::uint64_t piece_at(std::uint64_t letter) const {
    const auto is_before = [letter](const Piece& piece) { return piece.end() <= letter; };
    return std::partition_point(pieces_.begin(), pieces_.end(), is_before) - pieces_.begin();
  }

  /// Where a piece, or its reverse complement, starts in symbols().
  [[nodiscard]] std::uint64_t start_of(std::uint64_t piece, bool reverse) const {
    return strings_[piece * strands_ + (reverse ? 1 : 0)].start;
  }

 private:
  unsigned strands_;
  std::uint64_t size_ = 0;
  Buffer<Piece> pieces_;
  PatternArena arena_;
  Buffer<Probe> strings_;
};

}  // namespace sparsix::detail
