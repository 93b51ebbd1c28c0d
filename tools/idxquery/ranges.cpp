// Ranges of documents: reading them as samtools writes them, and streaming their letters.

#include "idxquery/ranges.hpp"

#include "cli/console.hpp"
#include "cli/escape.hpp"
#include "cli/units.hpp"

#include <algorithm>
#include <array>
#include <optional>

namespace sparsix::cli {
namespace {

constexpr std::uint64_t letters_a_piece = std::uint64_t{1} << 20U;

/// FROM and TO of a region.
struct Bounds {
  std::uint64_t from = 1;
  std::optional<std::uint64_t> to;
  bool rounded = false;  ///< Whether either had a fraction, which was dropped.
};

/// Removes one of `letters` from the start of `text`, and returns it; or else 0.
char take_one(std::string_view& text, std::string_view letters) {
  if (text.empty() || letters.find(text[0]) == std::string_view::npos) return 0;
  const char letter = text[0];
  text.remove_prefix(1);
  return letter;
}

std::string take_all(std::string_view& text, std::string_view letters) {
  std::string taken;
  while (const char letter = take_one(text, letters)) taken += letter;
  return taken;
}

constexpr std::string_view decimal_digits = "0123456789";

/// The power of ten that a suffix such as "k" or "e-3" stands for; 0 if there is none.
std::optional<std::ptrdiff_t> take_exponent(std::string_view& text) {
  constexpr std::uint64_t largest = 100;  // Far past any position.
  if (take_one(text, "kK") != 0) return 3;
  if (take_one(text, "mM") != 0) return 6;
  if (take_one(text, "gG") != 0) return 9;
  if (take_one(text, "eE") == 0) return 0;
  const int sign = take_one(text, "+-") == '-' ? -1 : 1;
  const std::optional<std::uint64_t> exponent = to_number(take_all(text, decimal_digits));
  if (!exponent || *exponent > largest) return std::nullopt;
  return sign * static_cast<std::ptrdiff_t>(*exponent);
}

/// Removes a number such as 1,500, 1.5k or 15e2 from the start of `text`. Its digits are shifted, not
/// multiplied, so that it is exact.
std::optional<std::uint64_t> take_position(std::string_view& text, bool& rounded) {
  take_all(text, " ");
  take_one(text, "+");
  std::string digits = take_all(text, "0123456789,");
  std::erase(digits, ',');
  const auto point = std::ssize(digits);
  if (take_one(text, ".") != 0) digits += take_all(text, decimal_digits);
  const std::optional<std::ptrdiff_t> exponent = take_exponent(text);
  if (digits.empty() || !exponent) return std::nullopt;
  const auto whole = static_cast<std::size_t>(std::max<std::ptrdiff_t>(point + *exponent, 0));
  rounded = rounded || digits.find_first_not_of('0', whole) != std::string::npos;
  digits.resize(whole, '0');
  return whole == 0 ? 0 : to_number(digits);
}

std::optional<Bounds> to_bounds(std::string_view written) {
  Bounds bounds;
  if (!written.empty() && !written.starts_with('-')) {
    const std::optional<std::uint64_t> from = take_position(written, bounds.rounded);
    if (!from) return std::nullopt;
    bounds.from = *from;
  }
  if (take_one(written, "-") != 0 && !written.empty()) {
    bounds.to = take_position(written, bounds.rounded);
    if (!bounds.to) return std::nullopt;
  }
  return written.empty() ? std::optional(bounds) : std::nullopt;
}

Range bounded_region(const Index& index, std::string_view name, std::string_view written_bounds) {
  Range range = whole_document(index, name);
  const std::optional<Bounds> bounds = to_bounds(written_bounds);
  const std::string region = "the region " + in_quotes(std::string(name) + ':' + std::string(written_bounds));
  if (!bounds) throw UsageError(region + " is not NAME:FROM-TO");
  if (bounds->rounded) warn(region + " holds a fraction, which is dropped");
  if (bounds->from == 0) throw UsageError(region + " starts at 0, but regions count from 1");
  if (bounds->to && *bounds->to < bounds->from) throw UsageError(region + " ends before it starts");
  if (bounds->to.value_or(bounds->from) > range.end) {
    throw LookupError(region + " goes past the end of the document, which has " +
                      counted(range.end, "letter"));
  }
  return {range.document, bounds->from - 1, bounds->to.value_or(range.end)};
}

/// IUPAC codes too, in their own case.
constexpr std::array<char, 256> complements = [] {
  constexpr std::string_view from = "ACGTURYKMBVDHacgturykmbvdh";
  constexpr std::string_view to = "TGCAAYRMKVBHDtgcaayrmkvbhd";
  std::array<char, 256> table{};
  for (std::size_t byte = 0; byte < table.size(); ++byte) table[byte] = static_cast<char>(byte);
  for (std::size_t i = 0; i < from.size(); ++i) table[static_cast<unsigned char>(from[i])] = to[i];
  return table;
}();

void read_reversed(const Index& index, const Range& range,
                   const std::function<void(std::string_view)>& receive) {
  for (std::uint64_t end = range.end; end > range.start;) {
    const std::uint64_t start = end - std::min(letters_a_piece, end - range.start);
    std::string piece = index.extract(range.document, start, end);
    reverse_complement(piece);
    receive(piece);
    end = start;
  }
}

}  // namespace

void reverse_complement(std::string& letters) {
  std::ranges::reverse(letters);
  for (char& letter : letters) letter = complements[static_cast<unsigned char>(letter)];
}

Range whole_document(const Index& index, std::string_view name) {
  const std::string unescaped = unescape_field(name);
  const bool escaped = unescaped != name && !has_document(index, name) && has_document(index, unescaped);
  const std::uint64_t document = index.find_document(escaped ? unescaped : name);
  return {document, 0, index.document_length(document)};
}

Range part_of_document(const Index& index, std::string_view name, std::uint64_t start, std::uint64_t end) {
  const Range whole = whole_document(index, name);
  if (start <= end && end <= whole.end) return {whole.document, start, end};
  const std::string range = "the range " + std::to_string(start) + '-' + std::to_string(end);
  if (start > end) throw LookupError(range + " of " + in_quotes(name) + " ends before it starts");
  throw LookupError(range + " goes past the end of " + in_quotes(name) + ", which has " +
                    counted(whole.end, "letter"));
}

bool has_document(const Index& index, std::string_view name) {
  return !index.find_documents(name).empty();
}

Range parse_region(const Index& index, std::string_view region) {
  const bool is_name = has_document(index, region);
  if (!is_name && region.starts_with('{') && region.ends_with('}')) {
    return whole_document(index, region.substr(1, region.size() - 2));
  }
  const std::size_t colon = region.rfind(':');
  if (colon == std::string_view::npos) return whole_document(index, region);
  std::string_view name = region.substr(0, colon);
  const std::string_view bounds = region.substr(colon + 1);
  if (is_name) {
    const bool in_digits = bounds.find_first_not_of("0123456789,-") == std::string_view::npos;
    if (!in_digits || !to_bounds(bounds) || !has_document(index, name)) return whole_document(index, region);
    throw LookupError("the region " + in_quotes(region) + " is ambiguous: write {" + std::string(region) +
                      "} or {" + std::string(name) + "}:" + std::string(bounds));
  }
  if (name.starts_with('{') && name.ends_with('}')) name = name.substr(1, name.size() - 2);
  return bounded_region(index, name, bounds);
}

void read_letters(const Index& index, const Range& range,
                  const std::function<void(std::string_view)>& receive) {
  if (range.strand == Strand::reverse) return read_reversed(index, range, receive);
  const unsigned width = letter_bytes(index.alphabet());
  for (std::uint64_t start = range.start; start < range.end;) {
    const std::uint64_t letters = std::min(letters_a_piece + max_continuation_bytes, range.end - start);
    std::string piece = index.extract(range.document, start, start + letters);
    if (width == 1) piece.resize(character_boundary(piece, letters_a_piece));
    receive(piece);
    start += piece.size() / width;
  }
}

}  // namespace sparsix::cli
