#pragma once

#include <sparsix/query.hpp>

#include <cstdint>
#include <string>
#include <string_view>

#include "engine/search/base_sets.hpp"
#include "engine/search/meter.hpp"

namespace sparsix::detail {

inline bool has_pam(const SearchOptions& options) {
  return !options.pam.empty() || !options.pam5.empty();
}

/// How far a hit may be from its pattern.
struct Allowance {
  unsigned distance = 0;
  bool gaps = false;  ///< Whether that is edits, and not mismatches.

  static Allowance of(const SearchOptions& options) {
    return {options.mismatches + options.edits, options.edits != 0};
  }
  friend bool operator==(Allowance, Allowance) = default;
};

/// The letters [begin, end) of a pattern in which it may differ from the text. The rest are its PAMs.
struct FreePart {
  std::uint64_t begin = 0;
  std::uint64_t end = 0;

  [[nodiscard]] std::uint64_t size() const { return end - begin; }
  [[nodiscard]] bool holds(std::uint64_t letter) const { return letter - begin < end - begin; }
  /// Whether the text may have extra letters after so many of the pattern's.
  [[nodiscard]] bool allows_gap_after(std::uint64_t letters) const { return letters - begin <= end - begin; }
  /// The same part of the reverse complement of a pattern of that length.
  [[nodiscard]] FreePart mirrored(std::uint64_t length) const { return {length - end, length - begin}; }
};

/// A DNA pattern between its PAMs, if it has any, as one string of IUPAC codes.
struct Guide {
  std::string codes;  ///< A break is a letter that is no code.
  FreePart free;

  void assign(std::string_view pattern, const SearchOptions& options, Meter& meter) {
    free = {options.pam5.size(), options.pam5.size() + pattern.size()};
    codes = options.pam5;
    codes.reserve(free.end + options.pam.size());
    meter.in_pieces(pattern.size(), letters_a_step, [&](std::uint64_t begin, std::uint64_t end) {
      for (std::uint64_t i = begin; i < end; ++i)
        codes += code_of_set(set_of_letter(pattern[i], options.iupac));
    });
    codes += options.pam;
  }

  void assign_reverse_complement(const Guide& other, Meter& meter) {
    free = other.free.mirrored(other.size());
    codes.resize(other.size());
    meter.in_pieces(size(), letters_a_step, [&](std::uint64_t begin, std::uint64_t end) {
      for (std::uint64_t i = begin; i < end; ++i)
        codes[i] = code_of_set(complement_of(other[size() - 1 - i]));
    });
  }

  [[nodiscard]] std::uint64_t size() const { return codes.size(); }
  [[nodiscard]] BaseSet operator[](std::uint64_t letter) const { return set_of_letter(codes[letter], true); }

  static constexpr std::uint64_t letters_a_step = 16;
};

}  // namespace sparsix::detail
