#include "engine/text/short_counts.hpp"

#include <vector>

namespace sparsix::detail {
namespace {

using Counts = std::vector<std::uint64_t>;

/// Counts each position of [begin, end) once, under the longest string that starts there.
void count_strings(PackedView symbols, std::uint64_t begin, std::uint64_t end, std::uint64_t segment_end,
                   unsigned length, Counts& counts) {
  constexpr unsigned per_window = 16;
  std::uint64_t* longest = &counts[first_string_row(length, 2)];
  std::uint64_t position = begin;
  for (; position + per_window <= end && position + per_window + length <= segment_end;
       position += per_window) {
    const std::uint64_t window = symbols.window(position);
    for (unsigned i = 0; i < per_window; ++i) ++longest[(window << (2 * i)) >> (64 - 2 * length)];
  }
  for (; position < end; ++position) {
    const auto here = static_cast<unsigned>(std::min<std::uint64_t>(length, segment_end - position));
    ++counts[first_string_row(here, 2) + symbols.field(position, here)];
  }
}

Counts count_all(const PackedText& text, unsigned length, const Crew& crew) {
  constexpr std::uint64_t piece = std::uint64_t{1} << 22;
  const Buffer<Segment>& segments = text.segments.all();
  std::vector<Counts> parts(crew.threads());
  Counts counts(first_string_row(length + 1, 2));
  crew.for_each(divide_up(text.length, piece), [&](std::uint64_t task, unsigned worker) {
    parts[worker].resize(counts.size());
    const std::uint64_t begin = task * piece;
    for (auto i = text.segments.number_at(begin); i < segments.size() && segments[i].start < begin + piece;
         ++i) {
      count_strings(text.view(), std::max(begin, segments[i].start),
                    std::min(begin + piece, segments[i].end()), segments[i].end(), length, parts[worker]);
    }
  });
  for (const Counts& part : parts) {
    for (std::size_t row = 0; row < part.size(); ++row) counts[row] += part[row];
  }
  for (std::size_t row = counts.size() - 1; row >= 4; --row) counts[row / 4 - 1] += counts[row];
  return counts;
}

}  // namespace

void write_short_counts(const PackedText& text, format::SectionSink& sink, const Crew& crew) {
  unsigned length = 0;
  while (text.coding.dna && length < ShortCounts::longest && text.length >> (2 * length) >= 1024) ++length;
  const Counts counts = length == 0 ? Counts() : count_all(text, length, crew);
  write_table<1>(sink, Section::short_counts, counts.size(),
                 [&](std::uint64_t i) { return Row<1>{counts[i]}; });
}

ShortCounts::ShortCounts(Bytes bytes) : counts_(bytes, Section::short_counts) {
  while (max_length_ < longest && first_string_row(max_length_ + 2, 2) <= counts_.size()) ++max_length_;
}

}  // namespace sparsix::detail
