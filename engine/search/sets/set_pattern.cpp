// Reads the patterns whose letters stand for sets of bytes, and compares them with the text. A set is a
// character in each of its cases, the bytes that agree with a pair of hexadecimal digits and question marks,
// or an amino acid and those that are equated with it.

#include "engine/search/sets/set_pattern.hpp"

#include <sparsix/error.hpp>
#include <sparsix/grep.hpp>

#include "format/option_name.hpp"

namespace sparsix::detail {
namespace {

/// Calls take(value, mask) for each byte of a pattern in hexadecimal.
template <class Take>
void read_hex(std::string_view pattern, Meter& meter, Take take) {
  constexpr std::string_view digits = "0123456789ABCDEF";
  constexpr std::string_view separators = " \t\r\n:,";
  for (std::size_t at = 0; at < pattern.size(); ++at) {
    meter.spend(1);
    if (separators.find(pattern[at]) != std::string_view::npos) continue;
    unsigned value = 0;
    unsigned mask = 0;
    for (const std::size_t i : {at, at + 1}) {
      const char written = i < pattern.size() ? static_cast<char>(to_upper(pattern[i])) : ' ';
      const std::size_t digit = written == '?' ? 0 : digits.find(written);
      if (digit == std::string_view::npos) {
        throw UsageError("with " + format::option("hex") +
                         " each byte is two digits or question marks, and the " + "one at offset " +
                         std::to_string(at) + " of the pattern is not");
      }
      value = value << 4 | digit;
      mask = mask << 4 | (written == '?' ? 0 : 0xF);
    }
    take(value, mask);
    ++at;
  }
}

bool has_wildcard(std::string_view pattern, const SearchOptions& options) {
  return options.hex && pattern.find('?') != std::string_view::npos;
}

/// Adds the other letters of each group that has `letter`.
void add_equated(char letter, std::string_view groups, LetterSet& set) {
  while (!groups.empty()) {
    const std::string_view group = groups.substr(0, groups.find(','));
    groups.remove_prefix(std::min(group.size() + 1, groups.size()));
    if (std::ranges::count(group, to_upper(letter), to_upper) == 0) continue;
    for (const char other : group) set.bytes.set(static_cast<std::uint8_t>(other));
  }
}

/// The fewest bytes in which the start of `text` differs from one of the shortest members.
unsigned least_mismatches(const LetterSet& set, std::string_view text) {
  const std::size_t length = set.shortest();
  auto least = static_cast<unsigned>(length);
  for (const std::string& member : set.longer) {
    if (member.size() != length) continue;
    unsigned differing = 0;
    for (std::size_t i = 0; i < length; ++i) differing += member[i] != text[i] ? 1 : 0;
    least = std::min(least, differing);
  }
  return least;
}

}  // namespace

void check_set_pattern(std::string_view pattern, const SearchOptions& options, Meter& meter) {
  std::uint64_t bytes = options.hex ? 0 : pattern.size();
  if (options.hex) read_hex(pattern, meter, [&](unsigned, unsigned) { ++bytes; });
  if (bytes == 0) throw UsageError("the pattern is empty");
  if (bytes > max_expression_bytes &&
      (!options.hex || options.ignore_case || has_wildcard(pattern, options))) {
    throw UsageError("a pattern with " + format::option("ignore_case") + ", " + format::option("equate") +
                     " or a question mark may have " + std::to_string(max_expression_bytes) +
                     " bytes, and this one has " + std::to_string(bytes));
  }
}

std::string bytes_of_hex(std::string_view pattern, Meter& meter) {
  std::string bytes;
  read_hex(pattern, meter, [&](unsigned value, unsigned) { bytes += static_cast<char>(value); });
  return bytes;
}

SetPattern::SetPattern(std::string_view pattern, const SearchOptions& options, const Coding& coding,
                       Meter& meter) {
  std::string whole_bytes;  // Those since the last wildcard, which may spell characters.
  const auto add_whole_bytes = [&] {
    for (std::string_view rest = whole_bytes; !rest.empty(); meter.spend(1)) {
      const std::string_view letter = rest.substr(0, options.ignore_case ? character_length(rest) : 1);
      letters_.push_back(options.ignore_case ? cases_of(letter) : LetterSet::of(letter));
      add_equated(letter[0], options.equate, letters_.back());
      letters_.back().store_as(coding);
      least_length_ += letters_.back().shortest();
      rest.remove_prefix(letter.size());
      if (letter.size() > 1) meter.check();  // Its cases may have taken a while to learn.
    }
    whole_bytes.clear();
  };
  const auto add_byte = [&](unsigned value, unsigned mask) {
    if (mask == 0xFF) return whole_bytes.push_back(static_cast<char>(value));
    add_whole_bytes();
    LetterSet& set = letters_.emplace_back();
    for (unsigned byte = 0; byte < set.bytes.size(); ++byte) {
      if ((byte & mask) != value) continue;
      set.bytes.set(byte);
      if (options.ignore_case && is_upper(to_upper(byte))) set.bytes.set(byte ^ ('a' - 'A'));
    }
    set.store_as(coding);
    ++least_length_;
  };
  letters_.reserve(options.hex ? pattern.size() / 2 : pattern.size());
  if (options.hex) {
    read_hex(pattern, meter, add_byte);
  } else {
    whole_bytes = pattern;
  }
  add_whole_bytes();
}

std::optional<SetPattern::Fit> SetPattern::fit(std::span<const LetterSet> some, std::string_view text,
                                               unsigned allowance, Meter& meter) {
  constexpr std::uint64_t bytes_a_step = 16;
  Fit fit;
  for (const LetterSet& set : some) {
    std::size_t length = set.starting(text);
    if (length == 0) {
      length = set.shortest();
      fit.mismatches += length > text.size() ? allowance + 1 : least_mismatches(set, text);
      if (fit.mismatches > allowance) break;
    }
    text.remove_prefix(length);
    fit.length += length;
  }
  meter.spend(1 + fit.length / bytes_a_step);
  return fit.mismatches <= allowance ? std::optional(fit) : std::nullopt;
}

}  // namespace sparsix::detail
