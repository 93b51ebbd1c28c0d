#pragma once

#include <sparsix/error.hpp>
#include <sparsix/types.hpp>

#include <cstdint>
#include <filesystem>
#include <functional>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace sparsix {

enum class InputFormat : std::uint8_t { automatic, text, raw, lines, fasta, fastq, jsonl, u16, u32 };

/// "auto", "text", "raw" and so on, and back. Parsing throws UsageError.
[[nodiscard]] std::string_view to_string(InputFormat format) noexcept;
[[nodiscard]] InputFormat parse_input_format(std::string_view name);

struct InputOptions {
  InputFormat format = InputFormat::automatic;
  std::string text_field = "text";              ///< For JSON Lines. "a.b" is the field b of the object a.
  std::string name_field = {};                  ///< For JSON Lines. If empty, a document is named FILE:LINE.
  std::optional<std::uint32_t> separator = {};  ///< For tokens: the id that ends a document.
  std::string encoding = {};                    ///< Convert text from this encoding to UTF-8.
  bool skip_bad = false;                        ///< Skip bad records and unreadable files instead of failing.
};

/// Receives documents piece by piece: begin, any number of appends, then end or discard.
class DocumentSink {
 public:
  virtual ~DocumentSink() = default;
  /// `format` is what the document was read as; never `automatic`.
  virtual void begin_document(std::string_view name, InputFormat format) = 0;
  virtual void append(std::string_view letters) = 0;
  virtual void end_document() = 0;
  /// Drops the document that was begun, because it turned out to be bad.
  virtual void discard_document() = 0;
};

/// What a caller of read_documents() may watch or steer.
struct InputHooks {
  ProgressCallback on_progress = {};
  WarningCallback on_warning = {};
  /// Files and directories met inside a directory are passed over if this returns true.
  std::function<bool(const std::filesystem::path&)> exclude = {};
  /// Told of each new peak in what the reader needs for a decompression window and a long line, before most
  /// of that is in use. The fixed buffers, under 2 MiB, are not counted.
  std::function<void(std::uint64_t bytes)> on_memory = {};
};

struct InputReport {
  std::uint64_t files = 0;
  std::uint64_t skipped_files = 0;
  std::uint64_t skipped_records = 0;
  std::vector<InputFormat> formats;       ///< Those met, each once.
  std::vector<std::string> compressions;  ///< Those met, each once: "gzip", "zstd", "xz", "bzip2".
};

/// Streams the documents of files, directories and "-" (standard input) to `sink`, in order.
/// Throws InputError, IoError or UsageError. Whatever the sink or a hook throws passes through, even with
/// skip_bad. With skip_bad, a file that breaks off keeps the records before the break.
InputReport read_documents(std::span<const std::filesystem::path> inputs, const InputOptions& options,
                           DocumentSink& sink, const InputHooks& hooks = {});

struct PatternOptions {
  /// Of the index to be searched. Token patterns are ids separated by spaces or commas.
  Alphabet alphabet = Alphabet::bytes;
  bool hex = false;
  /// `automatic`, `lines`, `fasta`, `fastq` or `jsonl`; or `text` or `raw` for one pattern in all.
  InputOptions input = {};
  WarningCallback on_warning = {};
};

/// The letters of a pattern as it is written in an argument or a line. White space counts only for `bytes`
/// without `hex`. Throws UsageError.
[[nodiscard]] std::string parse_pattern(std::string_view written, const PatternOptions& options);

/// Streams the patterns of a file, or of standard input for "-", to `receive`. The views are valid
/// during the call: `name` is the record's name, or else the pattern as written; `letters` is never empty.
/// Blank lines are skipped. Throws InputError, IoError or UsageError, and passes on what `receive` throws.
InputReport read_patterns(
    const std::filesystem::path& file, const PatternOptions& options,
    const std::function<void(std::string_view name, std::string_view letters)>& receive);

}  // namespace sparsix
