#pragma once

#include <sparsix/input.hpp>

#include <memory>
#include <span>
#include <string_view>

namespace sparsix::detail {

/// Views into a parsed line.
struct JsonRecord {
  std::string_view text;
  std::string_view name;  ///< Empty if no field was asked for.
};

/// Finds the text and the name in lines of JSON.
class JsonRecordParser {
 public:
  explicit JsonRecordParser(const InputOptions& options);
  ~JsonRecordParser();

  /// Parses `line` in place. A zero byte must follow it. Throws BadRecord.
  JsonRecord parse(std::span<char> line);

 private:
  class Handler;
  std::unique_ptr<Handler> handler_;
};

}  // namespace sparsix::detail
