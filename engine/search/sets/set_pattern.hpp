#pragma once

#include <sparsix/query.hpp>
#include <sparsix/types.hpp>

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "engine/search/meter.hpp"
#include "engine/search/sets/letter_set.hpp"

namespace sparsix::detail {

/// The options without `ignore_case` for DNA and protein, which always match in either case.
inline SearchOptions as_they_apply(SearchOptions options, Alphabet alphabet) {
  options.ignore_case = options.ignore_case && alphabet == Alphabet::bytes;
  return options;
}

/// Whether options, as they apply, make patterns mean anything but their own bytes.
inline bool has_letter_sets(const SearchOptions& options) {
  return options.ignore_case || options.hex || !options.equate.empty();
}

/// Throws UsageError unless `pattern` is what such options call for.
void check_set_pattern(std::string_view pattern, const SearchOptions& options, Meter& meter);

/// The bytes that a pattern in hexadecimal spells, with 0 for each `?`.
std::string bytes_of_hex(std::string_view pattern, Meter& meter);

/// A pattern with `ignore_case`, `hex` or `equate`, as letter sets.
///
/// Laid on the text, a letter takes the member of its set that is there. If none is, it takes the length of
/// its shortest, and each byte that differs from the nearest of those is a mismatch.
class SetPattern {
 public:
  /// How far some letters reach, and what they cost.
  struct Fit {
    std::uint64_t length = 0;
    unsigned mismatches = 0;
  };

  SetPattern() = default;
  /// Requires a pattern that check_set_pattern() takes.
  SetPattern(std::string_view pattern, const SearchOptions& options, const Coding& coding, Meter& meter);

  [[nodiscard]] const SetString& letters() const { return letters_; }

  /// In bytes, with every letter as its shortest member.
  [[nodiscard]] std::uint64_t least_length() const { return least_length_; }

  /// Lays `some` of the letters at the start of `text`. Nothing if that takes more than `allowance`.
  static std::optional<Fit> fit(std::span<const LetterSet> some, std::string_view text, unsigned allowance,
                                Meter& meter);

 private:
  SetString letters_;
  std::uint64_t least_length_ = 0;
};

}  // namespace sparsix::detail
