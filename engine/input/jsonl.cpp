#include "engine/input/json_record.hpp"
#include "engine/input/parsers.hpp"

namespace sparsix::detail {

void read_jsonl(LineReader& lines, Reading& reading) {
  JsonRecordParser parser(reading.options());
  const auto read_record = [&] {
    const std::uint64_t line = lines.line();
    // A whole data set is often one array on one line, which need not be read to be refused.
    if (trim_start(lines.peek_line()).starts_with('[')) {
      throw BadRecord("found a JSON array, not an object with the field " +
                      excerpt(reading.options().text_field) +
                      "; jq -c '.[]' turns an array of objects into JSON Lines");
    }
    const JsonRecord record = parser.parse(lines.copy_line());
    reading.begin_record(record.name, line);
    for (std::size_t at = 0; at < record.text.size(); at += sizeof(StreamBuffer)) {
      reading.append(record.text.substr(at, sizeof(StreamBuffer)));
    }
    reading.end_document();
  };
  read_records(lines, reading, read_record, [] { return true; });
}

}  // namespace sparsix::detail
