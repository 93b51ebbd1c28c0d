#include <string>

#include "engine/input/detect_format.hpp"
#include "engine/input/limits.hpp"
#include "engine/input/parsers.hpp"
#include "engine/input/sequence.hpp"

namespace sparsix::detail {
namespace {

std::size_t count_scores(std::string_view quality) {
  return count_bytes(quality, [](char c) { return static_cast<unsigned char>(c) > ' '; });
}

/// Whether the lines that start `ahead` hold just `missing` scores before a header, as far as they go.
bool may_be_quality(std::string_view ahead, std::uint64_t missing) {
  const bool runs_on = ahead.size() == head_bytes;
  std::uint64_t scores = 0;
  while (scores < missing && !ahead.empty()) scores += count_scores(cut_line(ahead));
  ahead = trim_start(ahead);
  return scores <= missing && (ahead.empty() ? scores == missing || runs_on : ahead.starts_with('@'));
}

/// A quality line may start with '@' or '+', so only the length of the sequence tells where a record ends.
class FastqParser {
 public:
  FastqParser(LineReader& lines, Reading& reading)
      : lines_(lines),
        skip_bad_(reading.options().skip_bad),
        sequence_(lines, reading, Sequence::Blanks::around) {}

  void read_record() {
    const std::string_view header = trim_start(lines_.peek_line());
    if (!header.starts_with('@')) {
      fail("expected a FASTQ header, which starts with '@', but found " + excerpt(header));
    }
    name_ = header_name(header);
    sequence_.begin();
    read_sequence();
    read_plus_line();
    read_quality();
    sequence_.end();
  }

  /// Whether the line ahead is a header, to judge by the lines after it.
  bool at_record() {
    return lines_.peek_line().starts_with('@') && looks_like_fastq(lines_.look_ahead(head_bytes));
  }

 private:
  [[noreturn]] void fail(const std::string& cause) const { throw BadRecord(cause, lines_.line()); }

  [[noreturn]] void fail_quality(std::uint64_t scores, std::uint64_t line) const {
    throw BadRecord("record " + excerpt(name_) + " has " + std::to_string(sequence_.length()) +
                        " letters but " + std::to_string(scores) + " quality scores",
                    line);
  }

  void read_sequence() {
    while (true) {
      if (lines_.at_end()) {
        throw BadRecord("record " + excerpt(name_) + " is truncated: the file ends before its '+' line");
      }
      const std::string_view line = trim_start(lines_.peek_line());
      if (line.starts_with('+')) return;
      if (line.starts_with('@')) fail("a header comes before the '+' line of record " + excerpt(name_));
      sequence_.take_line();
    }
  }

  void read_plus_line() {
    const std::string_view repeated = header_name(lines_.peek_line());
    if (!repeated.empty() && repeated != name_) {
      fail("the '+' line names " + excerpt(repeated) + ", but the record is " + excerpt(name_));
    }
    lines_.skip_line();
  }

  /// Whether the line ahead is the next header although `missing` scores are still due.
  bool at_early_header(std::uint64_t missing, bool first_line) {
    const std::string_view line = lines_.peek_line();
    if (!line.starts_with('@')) return false;
    if (count_scores(line) > missing) return !first_line || at_record();
    // Taking a short header for scores is found out a line later, which matters only if reading is to go on.
    if (first_line && !skip_bad_) return false;
    const std::string_view ahead = lines_.look_ahead(head_bytes);
    return starts_with_fastq_record(ahead) && !may_be_quality(ahead, missing);
  }

  void read_quality() {
    const std::uint64_t first_line = lines_.line();
    std::uint64_t scores = 0;
    while (scores < sequence_.length()) {
      if (lines_.at_end()) {
        throw BadRecord("record " + excerpt(name_) + " is truncated: the file ends before its quality does");
      }
      if (at_early_header(sequence_.length() - scores, scores == 0)) break;
      lines_.take_line([&](std::string_view piece) { scores += count_scores(piece); });
    }
    if (scores != sequence_.length()) fail_quality(scores, first_line);
  }

  LineReader& lines_;
  bool skip_bad_;
  Sequence sequence_;
  std::string name_;
};

}  // namespace

void read_fastq(LineReader& lines, Reading& reading) {
  FastqParser parser(lines, reading);
  read_records(
      lines, reading, [&] { parser.read_record(); }, [&] { return parser.at_record(); });
}

}  // namespace sparsix::detail
