#pragma once

#include <array>
#include <cstdint>
#include <string_view>
#include <vector>

#include "engine/bits/buffer.hpp"
#include "engine/search/guide.hpp"
#include "engine/search/sets/set_pattern.hpp"
#include "engine/search/symbol_test.hpp"

namespace sparsix::detail {

/// The way in which DNA is read. Backward is its reverse complement.
enum class Direction : std::uint8_t { forward, backward };

/// A pattern of any alphabet, with its PAMs and letter sets, as it is compared with a Passage: step by step.
///
/// A step is a letter. But the cases of a character of UTF-8 may have several bytes, and not equally many.
/// Such a character has a step for each byte of its shortest case, and its steps match only cases of one
/// byte.
struct EditPattern {
  /// With `mirror`, it is the reverse complement of `pattern`. Requires a pattern that suits the options.
  void assign(std::string_view pattern, const SearchOptions& options, const Coding& coding, bool mirror,
              Meter& meter);

  [[nodiscard]] bool has_pam() const { return free.size() != steps; }
  /// For DNA: what the text holds, as it is stored, where it holds the pattern in that direction.
  [[nodiscard]] const Guide& stored(Direction direction) const {
    return guides[(direction == Direction::backward) != mirrored ? 1 : 0];
  }

  std::uint64_t steps = 0;
  FreePart free;
  bool mirrored = false;
  bool has_characters = false;  ///< Whether any set has a member of several bytes.
  std::uint64_t drift = 0;      ///< How many bytes more its longest cases take than its shortest.

  std::array<Guide, 2> guides;   ///< For DNA: as it was written, and its reverse complement.
  SetPattern sets;               ///< Empty unless the letters are sets of bytes.
  std::vector<ByteSet> members;  ///< For each step, if they are.
  Buffer<SymbolTest> tests;      ///< For each symbol of each step, if they are not.
};

}  // namespace sparsix::detail
