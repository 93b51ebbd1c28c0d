#pragma once

#include <cstdint>
#include <vector>

#include "engine/search/sets/seed_planner.hpp"

namespace sparsix::detail {

/// What is known of the strings that a part of an expression matches.
class Shape {
 public:
  /// Matches the empty string.
  Shape() = default;
  static Shape letter(LetterSet set);
  /// Matches the empty string at the start of a line, or at its end.
  static Shape anchor(bool at_start);
  /// Matches who knows what, of so many bytes.
  static Shape unknown(std::uint64_t shortest, std::uint64_t longest);

  static Shape sequence(Shape first, Shape second);
  /// Requires at least one.
  static Shape choice(std::vector<Shape> shapes, Meter& meter);
  /// `most` may be no_limit.
  static Shape repeated(Shape shape, std::uint64_t least, std::uint64_t most);

  [[nodiscard]] bool exact() const { return exact_; }
  [[nodiscard]] std::uint64_t shortest() const { return shortest_; }
  [[nodiscard]] std::uint64_t longest() const { return longest_; }
  [[nodiscard]] Need need() &&;

  /// Whether every match starts where a line does, or ends where one does, and some letter is known there.
  [[nodiscard]] bool starts_line() const { return starts_line_ && take_newline(starts_); }
  [[nodiscard]] bool ends_line() const { return ends_line_ && take_newline(exact_ ? starts_ : ends_); }
  /// With a newline on each of those sides.
  [[nodiscard]] Shape between_newlines() const;

 private:
  /// Some strings, of which one applies. If one is empty, they say nothing.
  using Strings = std::vector<SetString>;

  static bool can_join(const Strings& left, const Strings& right);
  static Strings joined(Strings left, Strings right);
  [[nodiscard]] bool take_newline(const Strings& strings) const;
  void add_need(Strings strings);
  void loosen();

  bool exact_ = true;  ///< Whether the variants of `starts_` are all that it matches. Then no more is kept.
  Strings starts_{1};
  Strings ends_;
  std::vector<Need> needs_;  ///< Beside a start and an end.
  bool starts_line_ = false;
  bool ends_line_ = false;
  std::uint64_t shortest_ = 0;
  std::uint64_t longest_ = 0;
};

}  // namespace sparsix::detail
