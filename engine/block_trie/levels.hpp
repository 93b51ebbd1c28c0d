#pragma once

// The paper's ρ and c tables, which take a search from a block boundary leftwards, a symbol at a time.
//
// Level d lists the positions d symbols before a boundary, sorted by their suffixes, and ρ_d holds the symbol
// before each. Those that have an `a` before them are, one position to the left, the entries of level d + 1
// that start with `a`, in the same order. So counting the `a`s before an entry says where it goes.
//
// To count in little space, a symbol is spelled in two-bit digits by a Huffman code, and a step takes one
// digit. Each node of the code's tree owns a stretch of one long sequence of digits. A *place* is an index
// into that.

#include <array>
#include <bit>
#include <cstdint>

#include "engine/bits/damage.hpp"
#include "engine/bits/rank_line.hpp"
#include "engine/text/coding.hpp"

namespace sparsix::detail {

struct LevelRecord {
  std::uint64_t begin = 0;  ///< The place of the level's first entry, in its root node.
  std::uint64_t size = 0;
  std::uint64_t ends = 0;  ///< How many entries are ends of segments, which sort first.
  std::uint64_t root = 0;
};

/// From place p of this node, a digit leads to place base[digit] + rank(digit, p) of node next[digit].
/// After a symbol's last digit that is the root of the next level; after the last level it is a rank of SA_r.
struct CodeNode {
  std::array<std::uint64_t, 4> base{};
  std::array<std::uint16_t, 4> next{};
};

/// As `next`: the digit does not occur, or spells the hole before a segment's start.
inline constexpr std::uint16_t no_code_node = 0;
/// As `next`: places are now ranks of SA_r.
inline constexpr std::uint16_t sample_ranks = 0xFFFF;

/// A code is its digits, the first in the low bits, below a single 1 bit. 0 is a symbol that is not there.
inline constexpr std::uint32_t empty_code = 1;

/// The places [begin, end) of one code node.
struct LevelInterval {
  std::uint64_t begin = 0;
  std::uint64_t end = 0;
  std::uint16_t node = no_code_node;

  [[nodiscard]] std::uint64_t size() const { return end - begin; }
};

/// The lines that hold the two ends of an interval.
struct LinePair {
  std::uint64_t begin = 0;
  std::uint64_t end = 0;
};

struct LevelSections {
  Bytes lines;   ///< rho_c
  Bytes totals;  ///< rho_totals
  Bytes codes;   ///< rho_codes
  Bytes table;   ///< four_russians
};

/// The ρ and c tables of all levels. Any place and node may be asked for: a wrong one throws Damage.
class Levels {
 public:
  Levels(LevelSections sections, const Coding& coding)
      : levels_(coding.block), alphabet_size_(coding.alphabet_size()) {
    line_count_ = sections.lines.size() / sizeof(RankLine);
    lines_ = data_of(sections.lines);
    totals_ = take_array(sections.totals, divide_up(line_count_, lines_per_total), sizeof(DigitCounts),
                         Section::rho_totals);
    table_ = take_array(sections.table, four_russians_table.size(), 1, Section::four_russians);
    records_ = take_array(sections.codes, levels_, sizeof(LevelRecord), Section::rho_codes);
    codes_ = take_array(sections.codes, levels_ * alphabet_size_, sizeof(std::uint32_t), Section::rho_codes);
    nodes_ = data_of(sections.codes);
    node_count_ = sections.codes.size() / sizeof(CodeNode);
  }

  /// Requires level < the block's symbols, as do the others that take one.
  [[nodiscard]] LevelRecord record(unsigned level) const {
    return load<LevelRecord>(records_ + level * sizeof(LevelRecord));
  }

  [[nodiscard]] LevelInterval whole(unsigned level) const {
    const LevelRecord found = record(level);
    return {found.begin, found.begin + found.size, static_cast<std::uint16_t>(found.root)};
  }

  /// The entries of level 0 that are the ranks [begin, end) of SA_r.
  [[nodiscard]] LevelInterval from_ranks(std::uint64_t begin, std::uint64_t end) const {
    const LevelRecord first = record(0);
    return {first.begin + first.ends + begin, first.begin + first.ends + end,
            static_cast<std::uint16_t>(first.root)};
  }

  /// The node whose places are a level's entries. The level may be the one after the last.
  [[nodiscard]] std::uint16_t root(unsigned level) const {
    return level < levels_ ? whole(level).node : sample_ranks;
  }

  [[nodiscard]] std::uint32_t code(unsigned level, unsigned symbol) const {
    return load<std::uint32_t>(codes_ + (level * alphabet_size_ + symbol) * sizeof(std::uint32_t));
  }

  /// The entries of `from` whose next digit is `digit`: the paper's formulas (1) and (2). O(1).
  template <class Kernel>
  [[nodiscard]] LevelInterval step(const LevelInterval& from, unsigned digit) const {
    require(from.begin <= from.end, Section::rho_c);
    return step<Kernel>(from, lines_of(from), digit);
  }

  /// The same, given lines_of(from). Requires from.begin <= from.end.
  template <class Kernel>
  [[nodiscard]] LevelInterval step(const LevelInterval& from, LinePair lines, unsigned digit) const {
    const std::uint8_t* node = node_at(from.node);
    const std::uint8_t* last = line_at(lines.end);
    const std::uint8_t* first = lines_ + lines.begin * sizeof(RankLine);
    const auto [in_first, in_last] =
        Kernel::count_digit_twice(first, from.begin - lines.begin * line_digits, last,
                                  from.end - lines.end * line_digits, digit, table_);
    return {base(node, digit) + count_before(first, lines.begin, digit) + in_first,
            base(node, digit) + count_before(last, lines.end, digit) + in_last, next(node, digit)};
  }

  static LinePair lines_of(const LevelInterval& interval) {
    return {interval.begin / line_digits, interval.end / line_digits};
  }

  /// The entries of `from`, an interval of `level`, that `symbol` precedes, as an interval of the next level.
  template <class Kernel>
  [[nodiscard]] LevelInterval step_left(LevelInterval from, unsigned level, unsigned symbol) const {
    std::uint32_t digits = code(level, symbol);
    if (digits == 0) return {};
    for (; digits > empty_code && from.begin < from.end; digits >>= 2) from = step<Kernel>(from, digits & 3);
    return from;
  }

  /// Calls visit(part) with the step for each digit that `from`, which is not empty, holds. The parts
  /// are as large as `from` in all, and their nodes are later ones.
  template <class Kernel, class Visit>
  void split(const LevelInterval& from, Visit visit) const {
    const std::uint8_t* node = node_at(from.node);
    const auto visit_part = [&](unsigned digit, std::uint64_t before, std::uint64_t size) {
      require(next(node, digit) > from.node, Section::rho_codes);
      visit(LevelInterval{base(node, digit) + before, base(node, digit) + before + size, next(node, digit)});
    };
    if (from.size() == 1) {
      const unsigned digit = digit_at(from.begin);
      return visit_part(digit, rank<Kernel>(digit, from.begin), 1);
    }
    const DigitCounts before = ranks<Kernel>(from.begin);
    const DigitCounts after = ranks<Kernel>(from.end);
    std::uint64_t left = from.size();
    for (unsigned digit = 0; digit < 4; ++digit) {
      const std::uint64_t size = after[digit] - before[digit];
      require(size <= left, Section::rho_c);
      left -= size;
      if (size != 0) visit_part(digit, before[digit], size);
    }
    require(left == 0, Section::rho_c);
  }

  /// Takes one place through its own digit, to a later node.
  template <class Kernel>
  void follow(std::uint64_t& place, std::uint16_t& node) const {
    const std::uint8_t* from = node_at(node);
    const unsigned digit = digit_at(place);
    require(next(from, digit) > node, Section::rho_codes);
    place = base(from, digit) + rank<Kernel>(digit, place);
    node = next(from, digit);
  }

  /// The lines from the one that holds `place`, for runs whose ends are counted from `origin`. `rank` places
  /// before that have `digit`.
  [[nodiscard]] RunWindow window_at(std::uint64_t place, unsigned digit, std::uint64_t origin,
                                    std::uint64_t rank) const {
    const std::uint64_t line = place / line_digits;
    const std::uint8_t* bytes = line_at(line);
    return {bytes, line + 1 < line_count_ ? bytes + sizeof(RankLine) : bytes, digit,
            static_cast<std::uint32_t>(line * line_digits - origin),
            static_cast<std::uint32_t>(count_before(bytes, line, digit) - rank)};
  }

  /// How many places before `place` have `digit`.
  template <class Kernel>
  [[nodiscard]] std::uint64_t rank(unsigned digit, std::uint64_t place) const {
    const std::uint64_t line = place / line_digits;
    const unsigned inside = Kernel::count_digit(line_at(line), digit, place % line_digits, table_);
    return count_before(line_at(line), line, digit) + inside;
  }

  /// A quarter of a line's digits, which are whole bytes of each plane.
  static constexpr unsigned word_digits = line_digits / 4;

  /// Bit i says whether the place word * word_digits + i has `digit`.
  [[nodiscard]] std::uint64_t places_with(std::uint64_t word, unsigned digit) const {
    const std::uint8_t* low = line_at(word / 4) + word % 4 * (word_digits / 8);
    return (load<std::uint64_t>(low) ^ (std::uint64_t{digit & 1} - 1)) &
           (load<std::uint64_t>(low + line_digits / 8) ^ (std::uint64_t{digit >> 1} - 1)) &
           low_mask(word_digits);
  }

  template <class Fetch = CacheFetch>
  void prefetch(LinePair lines) const {
    Fetch::fetch(lines_, lines.begin * sizeof(RankLine));
    Fetch::fetch(lines_, lines.end * sizeof(RankLine));
    Fetch::fetch(totals_, lines.begin / lines_per_total * sizeof(DigitCounts));
  }

  template <class Fetch>
  void prefetch_place(std::uint64_t place) const {
    Fetch::fetch(lines_, place / line_digits * sizeof(RankLine));
  }

 private:
  [[nodiscard]] const std::uint8_t* node_at(std::uint16_t node) const {
    require(node < node_count_, Section::rho_codes);
    return nodes_ + node * sizeof(CodeNode);
  }
  static std::uint64_t base(const std::uint8_t* node, unsigned digit) {
    return load<std::uint64_t>(node + digit * sizeof(std::uint64_t));
  }
  static std::uint16_t next(const std::uint8_t* node, unsigned digit) {
    return load<std::uint16_t>(node + offsetof(CodeNode, next) + digit * sizeof(std::uint16_t));
  }

  [[nodiscard]] const std::uint8_t* line_at(std::uint64_t line) const {
    require(line < line_count_, Section::rho_c);
    return lines_ + line * sizeof(RankLine);
  }

  /// `bytes` is line_at(line).
  [[nodiscard]] std::uint64_t count_before(const std::uint8_t* bytes, std::uint64_t line,
                                           unsigned digit) const {
    return load<std::uint16_t>(bytes + offsetof(RankLine, counts) + digit * sizeof(std::uint16_t)) +
           load<std::uint64_t>(totals_ + (line / lines_per_total * 4 + digit) * sizeof(std::uint64_t));
  }

  [[nodiscard]] unsigned digit_at(std::uint64_t place) const {
    const unsigned offset = place % line_digits;
    const std::uint8_t* low = line_at(place / line_digits) + offset / 8;
    return ((low[0] >> (offset % 8)) & 1) | (((low[line_digits / 8] >> (offset % 8)) & 1) << 1);
  }

  template <class Kernel>
  [[nodiscard]] DigitCounts ranks(std::uint64_t place) const {
    const std::uint64_t line = place / line_digits;
    DigitCounts counts = Kernel::count_digits(line_at(line), place % line_digits, table_);
    for (unsigned digit = 0; digit < 4; ++digit) counts[digit] += count_before(line_at(line), line, digit);
    return counts;
  }

  const std::uint8_t* lines_;
  const std::uint8_t* totals_;
  const std::uint8_t* table_;
  const std::uint8_t* records_;
  const std::uint8_t* codes_;
  const std::uint8_t* nodes_;
  std::uint64_t line_count_;
  std::uint64_t node_count_;
  std::uint64_t levels_;
  std::uint64_t alphabet_size_;
};

}  // namespace sparsix::detail
