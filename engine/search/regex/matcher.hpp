#pragma once

#include <memory>
#include <span>
#include <string_view>

#include "engine/search/regex/expression.hpp"

namespace sparsix::detail {

/// Runs RE2 for one thread, within the limits of its call. After an exception it must not be used again.
class Matcher {
 public:
  /// A search for the matches that lie in [from, to) of `text`. Assertions see all of `text`.
  struct Cursor {
    std::string_view text;
    std::uint64_t from = 0;
    std::uint64_t to = text.size();
    std::uint64_t last_end = no_limit;  ///< Of the match before, where an empty one does not count.
  };

  /// `mapping` keeps alive any text that is not in room(). It is null if nothing can interrupt the call.
  Matcher(const Expression& expression, bool first, std::shared_ptr<const void> mapping, Meter& meter);

  /// Memory for a text, until the next call of this.
  std::span<char> room(std::uint64_t size);

  bool matches(std::string_view line);

  /// Up to `most` more matches, valid until the next search. With fewer, there are no others.
  std::span<const Extent> next(Cursor& cursor, std::uint64_t most);

  /// RE2 gets through so many bytes in some milliseconds, unless its program is large.
  [[nodiscard]] std::uint64_t brief_bytes() const { return brief_bytes_; }

 private:
  struct Engine;
  void search_aside(Cursor& cursor, std::uint64_t most);

  std::shared_ptr<Engine> engine_;
  Meter& meter_;
  std::uint64_t brief_bytes_;
  std::uint64_t trusted_bytes_;  ///< A longer search runs aside.
};

}  // namespace sparsix::detail
