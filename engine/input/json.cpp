// Cuts JSON into records: by lines, or by counting brackets. A whole data set is often one array on one line,
// and its elements are held and parsed one at a time. Since the cutting checks nothing but brackets and
// quotes, a bad record can be skipped.

#include <utility>

#include "engine/input/json_record.hpp"
#include "engine/input/parsers.hpp"
#include "engine/input/window.hpp"

namespace sparsix::detail {
namespace {

class JsonSplitter {
 public:
  JsonSplitter(Stream& text, Reading& reading)
      : reading_(reading), window_(text, reading), parser_(reading, "record") {}

  /// Arrays and objects may follow one another, as when files are joined.
  void read() {
    while (skip_blanks()) {
      const bool is_list = window_.text().starts_with('[') && !(parser_.takes_arrays() && holds_no_list());
      is_list ? read_array() : read_record();
    }
  }

 private:
  /// Returns whether anything follows them.
  bool skip_blanks() {
    while (true) {
      const std::string_view text = window_.text();
      const std::size_t blanks = text.size() - trim_start(text).size();
      // What follows may complete a CRLF or a byte-order mark.
      if (text.size() - blanks < utf8_mark.size() && window_.widen()) continue;
      move_past(std::min(blanks, window_.text().size()));
      return !window_.text().empty();
    }
  }

  /// Whether the array ahead has something other than an array first.
  bool holds_no_list() {
    while (trim_start(window_.text().substr(1)).empty() && window_.widen()) {
    }
    const std::string_view inside = trim_start(window_.text().substr(1));
    return !inside.starts_with('[') && !inside.starts_with(']') &&
           !(inside.starts_with('{') && !names_text_field(reading_.options()));
  }

  void move_past(std::size_t bytes) {
    line_ += count_line_ends(window_.text().substr(0, bytes));
    window_.drop(bytes);
  }

  [[noreturn]] void fail_truncated() const {
    throw BadFile(BadFile::Kind::malformed,
                  "the JSON is truncated: the file ends before all its brackets close", line_);
  }

  char next_sign() {
    if (!skip_blanks()) fail_truncated();
    return window_.text().front();
  }

  void read_array() {
    window_.drop(1);
    for (char sign = next_sign(); sign != ']';) {
      read_record();
      sign = next_sign();
      if (sign == ',') {
        window_.drop(1);
        sign = next_sign();
      } else if (sign != ']') {
        throw BadFile(BadFile::Kind::malformed,
                      "invalid JSON: expected ',' or ']' after a record, but found " +
                          excerpt(window_.text().substr(0, 1)),
                      line_);
      }
    }
    window_.drop(1);
  }

  /// The length of the value ahead, which is at least 1. The window then holds it all.
  std::size_t measure_record() {
    std::size_t depth = 0;
    bool in_string = false;
    std::string_view text = window_.text();
    for (std::size_t at = 0;; ++at) {
      while (at >= text.size()) {
        if (!window_.widen()) return in_string || depth > 0 ? 0 : window_.text().size();
        text = window_.text();
      }
      const char c = text[at];
      if (in_string) {
        if (c == '\\') ++at;
        if (c != '"') continue;
        in_string = false;
        if (depth == 0) return at + 1;
      } else if (depth == 0 && at > 0 && (c == ',' || c == ']' || is_blank(c))) {
        return at;
      } else if (c == '"') {
        in_string = true;
      } else if (c == '{' || c == '[') {
        ++depth;
      } else if ((c == '}' || c == ']') && (depth == 0 || --depth == 0)) {
        return at + 1;
      }
    }
  }

  void read_record() {
    const std::size_t size = measure_record();
    if (size == 0) fail_truncated();
    const std::uint64_t first_line = line_;
    const std::span<char> record(window_.data(), size);
    move_past(size);
    const char next = std::exchange(*window_.data(), '\0');
    try {
      parser_.send(record, ++records_, first_line);
    } catch (const BadRecord& bad) {
      reading_.reject(BadRecord("record " + std::to_string(records_) + ": " + bad.what()), first_line);
    }
    *window_.data() = next;
  }

  Reading& reading_;
  InputWindow window_;
  JsonRecordParser parser_;
  std::uint64_t line_ = 1;
  std::uint64_t records_ = 0;
};

}  // namespace

void read_json(Stream& text, Reading& reading) {
  JsonSplitter(text, reading).read();
}

void read_jsonl(LineReader& lines, Reading& reading) {
  JsonRecordParser parser(reading, "line");
  const auto read_record = [&] {
    const std::uint64_t line = lines.line();
    // An array may be the whole data set, which need not be held to be refused.
    if (trim_start(lines.peek_line()).starts_with('[') && !parser.takes_arrays()) {
      throw BadRecord("found a JSON array, not an object with the field " +
                      excerpt(text_fields(reading.options())[0]) + "; " + option("format", "json") +
                      " reads an array of records");
    }
    parser.send(lines.copy_line(), line, line);
  };
  read_records(lines, reading, read_record, [] { return true; });
}

}  // namespace sparsix::detail
