#pragma once

#include <sparsix/input.hpp>

#include <bitset>
#include <cstdint>
#include <memory>
#include <string>
#include <string_view>

#include "engine/input/failure.hpp"
#include "engine/input/stream.hpp"
#include "engine/input/utf8.hpp"

namespace sparsix::detail {

/// Each kind of warning is given once, for the first file that earns it.
enum class Warning : std::uint8_t {
  not_utf8,
  undecoded,
  lookalike,
  no_bgzip_end,
  other_format,
  container,
  digits,
  passed_over,
  skipped_record,
  skipped_file,
  pattern_spaces,
  blank_pattern,
  kinds,
};

/// What the stages of one call of read_documents() or read_patterns() share: options, buffers, progress,
/// warnings, the report, and the way to the sink.
class Reading {
 public:
  struct Buffers {
    StreamBuffer file, decompressed, transcoded, lines, letters;
  };

  /// Throws UsageError if the options do not go together.
  Reading(const InputOptions& options, DocumentSink& sink, const InputHooks& hooks);

  [[nodiscard]] const InputOptions& options() const { return options_; }
  [[nodiscard]] const InputHooks& hooks() const { return hooks_; }
  [[nodiscard]] const InputReport& report() const { return report_; }
  [[nodiscard]] Buffers& buffers() { return *buffers_; }

  /// Adds to the bytes that there are to read, or to those read. Both give the caller a chance to cancel.
  void expect(std::uint64_t bytes);
  void advance(std::uint64_t bytes);

  /// Say how much memory the file's decompressor, or its copy of a line, is about to use.
  void hold_window(std::uint64_t bytes);
  void hold_line(std::uint64_t bytes);

  /// Makes `path` the file that names, warnings and errors speak of.
  void enter(std::string_view path);
  /// Says how the file is read. What it sends to the sink is checked for UTF-8 if `is_text`.
  void read_as(InputFormat format, bool is_text);
  void note_compression(std::string_view name);
  /// Counts the file as read to its end.
  void leave();

  [[nodiscard]] std::string_view path() const { return path_; }
  /// FILE:NUMBER, valid until the next call.
  [[nodiscard]] std::string_view numbered_name(std::uint64_t number);
  /// Whether the file has given a whole document.
  [[nodiscard]] bool delivered() const { return delivered_; }

  void begin_document(std::string_view name);
  /// Begins a document with the name that its record gives, or else FILE:LINE. Throws BadRecord.
  void begin_record(std::string_view name, std::uint64_t line);
  void append(std::string_view letters);
  void end_document();
  /// Drops the document that was begun, if there is one.
  void discard_document();
  /// For text that reaches the caller other than by append().
  void check_utf8(std::string_view text);

  [[nodiscard]] bool warned(Warning kind) const { return warned_[static_cast<std::size_t>(kind)]; }
  void warn(Warning kind, std::string_view message, std::uint64_t line = 0);

  /// Skips what is bad if the options allow it, and otherwise throws InputError or IoError.
  void reject(const BadRecord& bad, std::uint64_t first_line);
  void reject(const BadFile& bad);
  /// Throws whatever the options are.
  [[noreturn]] void fail(const BadFile& bad) const;

 private:
  void report_memory();
  [[nodiscard]] std::string located(std::string_view message, std::uint64_t line) const;

  const InputOptions& options_;
  DocumentSink& sink_;
  const InputHooks& hooks_;
  std::unique_ptr<Buffers> buffers_;
  InputReport report_;
  std::uint64_t bytes_expected_ = 0;
  std::uint64_t bytes_read_ = 0;
  std::uint64_t window_bytes_ = 0;
  std::uint64_t line_bytes_ = 0;
  std::uint64_t peak_bytes_ = 0;
  std::bitset<static_cast<std::size_t>(Warning::kinds)> warned_;

  std::string path_;
  std::string name_;
  InputFormat format_ = InputFormat::text;
  Utf8Check utf8_;
  bool check_text_ = false;
  bool check_letters_ = false;
  bool in_document_ = false;
  bool delivered_ = false;
};

}  // namespace sparsix::detail
