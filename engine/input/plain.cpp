#include "engine/input/parsers.hpp"

namespace sparsix::detail {

void read_whole(Stream& stream, Reading& reading) {
  reading.begin_document(reading.path());
  for (std::string_view piece; !(piece = stream.peek()).empty(); stream.consume(piece.size())) {
    reading.append(piece);
  }
  reading.end_document();
}

void read_lines(LineReader& lines, Reading& reading) {
  while (!lines.at_end()) {
    reading.begin_document(reading.numbered_name(lines.line()));
    lines.take_line([&](std::string_view piece) { reading.append(piece); });
    reading.end_document();
  }
}

}  // namespace sparsix::detail
