#pragma once

#include "engine/input/ascii.hpp"
#include "engine/input/line_reader.hpp"
#include "engine/input/reading.hpp"
#include "engine/input/stream.hpp"

namespace sparsix::detail {

// Each parser sends the documents of one file to `reading`, and has it reject the bad records.

void read_whole(Stream& stream, Reading& reading);
void read_tokens(Stream& stream, Reading& reading);
void read_lines(LineReader& lines, Reading& reading);
void read_fasta(LineReader& lines, Reading& reading);
void read_fastq(LineReader& lines, Reading& reading);
void read_jsonl(LineReader& lines, Reading& reading);

/// Whether the line ahead holds nothing but blanks.
[[nodiscard]] inline bool at_blank_line(LineReader& lines) {
  const std::string_view piece = lines.peek_line();
  return piece.size() < Stream::max_peek && trim_start(piece).empty();
}

/// Calls `read_record` at each line that is not blank and that no record has taken. After a bad record has
/// been skipped, lines are passed over until `at_record` says that the next one begins.
template <class ReadRecord, class AtRecord>
void read_records(LineReader& lines, Reading& reading, ReadRecord read_record, AtRecord at_record) {
  while (!lines.at_end()) {
    if (at_blank_line(lines)) {
      lines.skip_line();
      continue;
    }
    const std::uint64_t first_line = lines.line();
    try {
      read_record();
    } catch (const BadRecord& bad) {
      reading.reject(bad, first_line);
      if (lines.line() == first_line) lines.skip_line();
      while (!lines.at_end() && !at_record()) lines.skip_line();
    }
  }
}

}  // namespace sparsix::detail
