#pragma once

#include <sparsix/index.hpp>

#include <cstdint>
#include <functional>
#include <string>
#include <string_view>

namespace sparsix::cli {

/// The letters [start, end) of a document. The functions below return only ranges that lie within it,
/// and otherwise throw LookupError.
struct Range {
  std::uint64_t document = 0;
  std::uint64_t start = 0;
  std::uint64_t end = 0;
  Strand strand = Strand::none;
};

[[nodiscard]] bool has_document(const Index& index, std::string_view name);

/// A document is named as it is, or else as a row shows its name.
[[nodiscard]] Range whole_document(const Index& index, std::string_view name);
[[nodiscard]] Range part_of_document(const Index& index, std::string_view name, std::uint64_t start,
                                     std::uint64_t end);

/// A region as samtools writes it, 1-based and inclusive: NAME, NAME:FROM, NAME:FROM-, NAME:-TO or
/// NAME:FROM-TO. Numbers may be written 1,500, 1.5k or 15e2. {NAME} marks off a name that could be taken for
/// a region.
[[nodiscard]] Range parse_region(const Index& index, std::string_view region);

/// IUPAC codes too, each in its own case.
void reverse_complement(std::string& letters);

/// Streams the letters of a range in pieces of bounded size, none ending inside a UTF-8 character.
/// Those of the reverse strand are complemented, and come from the end.
void read_letters(const Index& index, const Range& range,
                  const std::function<void(std::string_view)>& receive);

}  // namespace sparsix::cli
