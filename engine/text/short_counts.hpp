#pragma once

#include "engine/text/packed_text.hpp"
#include "engine/text/string_rows.hpp"

namespace sparsix::detail {

void write_short_counts(const PackedText& text, format::SectionSink& sink);

/// The count of every string of a few bases. Such a string has hits at every offset, so one row here
/// saves the most expensive of searches. Empty for other alphabets, and for small texts.
class ShortCounts {
 public:
  static constexpr unsigned longest = 7;

  explicit ShortCounts(Bytes bytes);

  [[nodiscard]] unsigned max_length() const { return max_length_; }

  /// Requires 1 <= length <= max_length().
  [[nodiscard]] std::uint64_t count(PackedView symbols, std::uint64_t start, unsigned length) const {
    return counts_.get(first_string_row(length, 2) + symbols.field(start, length));
  }

 private:
  PackedTable<1> counts_;
  unsigned max_length_ = 0;
};

}  // namespace sparsix::detail
