#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <cstring>
#include <string_view>
#include <utility>

#include "engine/bits/bytes.hpp"
#include "engine/bits/rank_line.hpp"

namespace sparsix::detail {

/// Up to 32 letters of DNA. Letter i is bit i of each mask; masks are clear past the last letter.
struct PackedBases {
  std::uint64_t codes = 0;  ///< Two bits each, the first in the high bits; 0 where there is no base.
  std::uint32_t bases = 0;  ///< ACGTU in either case.
  std::uint32_t lower = 0;
  std::uint32_t thymine = 0;
  std::uint32_t uracil = 0;

  friend bool operator==(const PackedBases&, const PackedBases&) = default;
};

/// The two bit planes of 32 digits.
struct DigitPlanes {
  std::uint32_t low = 0;
  std::uint32_t high = 0;

  friend bool operator==(const DigitPlanes&, const DigitPlanes&) = default;
};

/// A set of bytes, laid out for a vector shuffle: a byte's low nibble and top bit choose a row, and its other
/// three bits a bit of that row.
struct ByteSet {
  std::array<std::uint8_t, 32> rows{};

  static unsigned row_of(unsigned byte) { return (byte & 15) | ((byte >> 3) & 16); }
  void insert(unsigned byte) { rows[row_of(byte)] |= 1U << ((byte >> 4) & 7); }
  [[nodiscard]] bool contains(unsigned byte) const {
    return ((rows[row_of(byte)] >> ((byte >> 4) & 7)) & 1) != 0;
  }
};

/// For each byte: its two-bit code, or 4 if it is not a base.
inline constexpr auto base_codes = [] {
  std::array<std::uint8_t, 256> codes{};
  codes.fill(4);
  for (const unsigned lower : {0U, 0x20U}) {
    codes['A' | lower] = 0;
    codes['C' | lower] = 1;
    codes['G' | lower] = 2;
    codes['T' | lower] = codes['U' | lower] = 3;
  }
  return codes;
}();

/// Whether a letter of DNA is not a base, so that nothing matches it.
constexpr bool is_break(std::uint8_t letter) {
  return base_codes[letter] > 3;
}

/// A kernel is the few operations that an instruction set can speed up. This one defines them, in plain C++.
/// All but pack_bases() may read, and select_codes() may write, read_slack bytes past their arrays.
struct PortableKernel : CacheFetch {
  static constexpr std::string_view name = "portable";
  static bool supported() { return true; }

  /// Calls `work`, compiled for this kernel's instructions.
  template <class Work>
  static void run(Work& work) {
    work(PortableKernel{});
  }

  /// How often `digit` is among the first `count` of the RankLine at `line`. `table` is the table C.
  static unsigned count_digit(const std::uint8_t* line, unsigned digit, unsigned count,
                              const std::uint8_t* table) {
    unsigned found = 0;
    for (unsigned done = 0; done < count; done += 4) {
      const unsigned low = (line[done / 8] >> (done % 8)) & 15;
      const unsigned high = (line[line_digits / 8 + done / 8] >> (done % 8)) & 15;
      found += table[(high * 16 + low) * 16 + digit * 4 + std::min(count - done, 4U) - 1];
    }
    return found;
  }

  /// The same in two lines, as both ends of an interval need.
  static std::pair<unsigned, unsigned> count_digit_twice(const std::uint8_t* first, unsigned in_first,
                                                         const std::uint8_t* last, unsigned in_last,
                                                         unsigned digit, const std::uint8_t* table) {
    return {count_digit(first, digit, in_first, table), count_digit(last, digit, in_last, table)};
  }

  static DigitCounts count_digits(const std::uint8_t* line, unsigned count, const std::uint8_t* table) {
    DigitCounts counts{};
    for (unsigned digit = 0; digit < 4; ++digit) counts[digit] = count_digit(line, digit, count, table);
    return counts;
  }

  /// Steps the next run, which must end in the window's first line, and perhaps more that end in the window.
  static void step_runs(const RunWindow& window, RunCursor& runs) {
    // For each 32 places: which of them have the digit, and in the high half, the count before them.
    std::array<std::uint64_t, line_words> words;
    std::uint64_t before = window.before;
    for (unsigned word = 0; word < line_words; ++word) {
      const std::uint8_t* low = window.line + word * sizeof(std::uint32_t);
      const std::uint32_t bits = (load<std::uint32_t>(low) ^ ((window.digit & 1) - 1)) &
                                 (load<std::uint32_t>(low + line_digits / 8) ^ ((window.digit >> 1) - 1));
      words[word] = before << 32 | bits;
      before += std::popcount(bits);
    }
    for (; runs.next != runs.end && runs.next->end - window.start < line_digits; ++runs.next) {
      const std::uint32_t place = runs.next->end - window.start;
      const std::uint64_t word = words[place / 32];
      const auto end = static_cast<std::uint32_t>((word >> 32) + std::popcount(word & low_mask(place % 32)));
      *runs.kept = {runs.next->letter, end};
      runs.kept += end != std::exchange(runs.kept_end, end) ? 1 : 0;
    }
  }

  /// Bit i says whether the i-th of 32 16-bit `contexts`, under `mask`, is `value`.
  static std::uint32_t match_contexts(const std::uint8_t* contexts, std::uint16_t value, std::uint16_t mask) {
    // Adding 0x7FFF carries into the top bit of each lane that is not zero. The product gathers those bits.
    constexpr std::uint64_t lanes = 0x0001000100010001;
    std::uint32_t matches = 0;
    for (std::size_t word = 0; word < 8; ++word) {
      const std::uint64_t difference =
          (load<std::uint64_t>(contexts + word * 8) & (mask * lanes)) ^ (value * lanes);
      const std::uint64_t zero = ~(((difference & (0x7FFF * lanes)) + 0x7FFF * lanes) | difference) >> 15;
      matches |= static_cast<std::uint32_t>(((zero & lanes) * 0x1000200040008000) >> 60) << (word * 4);
    }
    return matches;
  }

  /// Bit i says whether the i-th of 64 `bytes`, under `mask`, is `value`.
  static std::uint64_t match_bytes(const std::uint8_t* bytes, std::uint8_t mask, std::uint8_t value) {
    // As in match_contexts().
    constexpr std::uint64_t lanes = 0x0101010101010101;
    std::uint64_t matches = 0;
    for (std::size_t word = 0; word < 8; ++word) {
      const std::uint64_t difference =
          (load<std::uint64_t>(bytes + word * 8) & (mask * lanes)) ^ (value * lanes);
      const std::uint64_t zero = ~(((difference & (0x7F * lanes)) + 0x7F * lanes) | difference) >> 7;
      matches |= (((zero & lanes) * 0x0102040810204080) >> 56) << (word * 8);
    }
    return matches;
  }

  /// Bit i says whether the i-th of four 64-bit `words` is `value`.
  static unsigned match_words(const std::uint8_t* words, std::uint64_t value) {
    unsigned matches = 0;
    for (unsigned i = 0; i < 4; ++i)
      matches |= static_cast<unsigned>(load<std::uint64_t>(words + 8 * i) == value) << i;
    return matches;
  }

  /// Puts the low bits of `bits`, in order, where `mask` has its set bits.
  static std::uint64_t deposit(std::uint64_t bits, std::uint64_t mask) {
    std::uint64_t result = 0;
    for (; mask != 0 && bits != 0; bits >>= 1, mask &= mask - 1) result |= mask & -mask & -(bits & 1);
    return result;
  }

  /// How many of `count` sorted bytes are at most `value`. At most `count`, even if they are not sorted.
  static unsigned count_not_above(const std::uint8_t* sorted, unsigned count, unsigned value) {
    unsigned found = 0;
    while (found < count && sorted[found] <= value) ++found;
    return found;
  }

  static bool equal_bytes(const std::uint8_t* a, const std::uint8_t* b, std::uint64_t count) {
    return std::memcmp(a, b, count) == 0;
  }

  /// How many bytes agree from the start, up to `limit`.
  static std::uint64_t common_bytes(const std::uint8_t* a, const std::uint8_t* b, std::uint64_t limit) {
    for (std::uint64_t done = 0; done < limit; done += 8) {
      const std::uint64_t difference = load<std::uint64_t>(a + done) ^ load<std::uint64_t>(b + done);
      if (difference != 0) return std::min(limit, done + std::countr_zero(difference) / 8);
    }
    return limit;
  }

  /// Up to here sort_few() is faster than a general sort.
  static constexpr std::size_t few_keys = 16;

  /// Copies keys that all differ to `out`, in order. Each goes to the number of smaller ones, so that no
  /// branch depends on them. Requires count <= few_keys.
  static void sort_few(const std::uint64_t* keys, std::size_t count, std::uint64_t* out) {
    for (std::size_t i = 0; i < count; ++i) {
      std::size_t smaller = 0;
      for (std::size_t j = 0; j < count; ++j) smaller += static_cast<std::size_t>(keys[j] < keys[i]);
      out[smaller] = keys[i];
    }
  }

  /// Requires count <= 32.
  static PackedBases pack_bases(const char* letters, unsigned count) {
    PackedBases packed;
    for (unsigned i = 0; i < count; ++i) {
      const auto letter = static_cast<std::uint8_t>(letters[i]);
      const unsigned code = base_codes[letter];
      packed.codes |= std::uint64_t{code & 3} << (62 - 2 * i);
      packed.bases |= static_cast<std::uint32_t>(code < 4) << i;
      packed.lower |= ((letter >> 5) & 1U) << i;
      packed.thymine |= static_cast<std::uint32_t>((letter | 0x20) == 't') << i;
      packed.uracil |= static_cast<std::uint32_t>((letter | 0x20) == 'u') << i;
    }
    packed.lower &= packed.bases;
    return packed;
  }

  /// Bit i says whether the i-th of 64 bytes is in `set`.
  static std::uint64_t find_members(const std::uint8_t* bytes, const ByteSet& set) {
    std::uint64_t members = 0;
    for (unsigned i = 0; i < 64; ++i) members |= static_cast<std::uint64_t>(set.contains(bytes[i])) << i;
    return members;
  }

  /// Copies those of 64 bytes whose bit of `wanted` is set. It may write all 64.
  static void select_bytes(const std::uint8_t* bytes, std::uint64_t wanted, std::uint8_t* out) {
    for (; wanted != 0; wanted &= wanted - 1) *out++ = bytes[std::countr_zero(wanted)];
  }

  /// The lowest digit of each of 32 codes.
  static DigitPlanes digit_planes(const std::uint32_t* codes) {
    DigitPlanes planes;
    for (unsigned i = 0; i < 32; ++i) {
      planes.low |= (codes[i] & 1) << i;
      planes.high |= ((codes[i] >> 1) & 1) << i;
    }
    return planes;
  }

  /// Copies the codes whose lowest digit is `digit`, without it, and returns how many they are.
  static std::size_t select_codes(const std::uint32_t* codes, std::size_t count, unsigned digit,
                                  std::uint32_t* out) {
    std::size_t selected = 0;
    for (std::size_t i = 0; i < count; ++i) {
      out[selected] = codes[i] >> 2;
      selected += static_cast<std::size_t>((codes[i] & 3) == digit);
    }
    return selected;
  }
};

}  // namespace sparsix::detail
