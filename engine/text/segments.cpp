#include "engine/text/segments.hpp"

namespace sparsix::detail {

void SegmentList::finish(std::uint64_t text_length) {
  // Two to four slots a segment, and some thousands at least, so that most slots hold no segment start.
  shift_ = bits_for(text_length / std::max<std::uint64_t>(4 * segments_.size(), 4096));
  shift_ = std::max(shift_, 6U);
  directory_.resize((text_length >> shift_) + 2);
  std::uint64_t number = 0;
  for (std::uint64_t slot = 0; slot < directory_.size(); ++slot) {
    while (number + 1 < segments_.size() && segments_[number + 1].start <= slot << shift_) ++number;
    directory_[slot] = number;
  }
}

std::uint64_t SegmentList::number_at(std::uint64_t position) const {
  const std::uint64_t slot = position >> shift_;
  const auto starts_before = [&](std::uint64_t number) { return segments_[number].start <= position; };
  return first_not(directory_[slot] + 1, directory_[slot + 1] + 1, starts_before) - 1;
}

void SegmentList::write(format::SectionSink& sink) const {
  write_table<4>(sink, Section::segments, segments_.size(), [&](std::uint64_t i) {
    const Segment& segment = segments_[i];
    return Row<4>{segment.start, segment.length, segment.document, segment.offset};
  });
  sink.begin_section(Section::segment_directory);
  sink.append(bytes_of(std::uint64_t{shift_}));
  append_table<1>(sink, directory_.size(), [&](std::uint64_t i) { return Row<1>{directory_[i]}; });
}

SegmentTable::SegmentTable(Bytes segments, Bytes directory, std::uint64_t text_length)
    : rows_(segments, Section::segments), text_length_(text_length) {
  const auto shift = take_header<std::uint64_t>(directory, Section::segment_directory);
  require(shift < 64, Section::segment_directory);
  shift_ = static_cast<unsigned>(shift);
  directory_ = {directory, Section::segment_directory};
}

}  // namespace sparsix::detail
