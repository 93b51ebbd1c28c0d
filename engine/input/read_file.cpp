#include "engine/input/read_file.hpp"

#include <optional>
#include <string>

#include "engine/input/decompressor.hpp"
#include "engine/input/detect_format.hpp"
#include "engine/input/encoding.hpp"
#include "engine/input/limits.hpp"
#include "engine/input/transcoder.hpp"

namespace sparsix::detail {
namespace {

/// One attempt at a file: stacks the streams that it needs and runs its parser.
class FileReader {
 public:
  FileReader(const InputFile& file, const FileRules& rules, Reading& reading)
      : file_(file),
        rules_(rules),
        reading_(reading),
        options_(reading.options()),
        extensions_(parse_extensions(file.path.native())),
        bytes_(file, reading),
        format_(options_.format == InputFormat::automatic ? format_by_extension() : options_.format) {}

  void read() {
    if (format_ != InputFormat::raw) decompress();
    if (format_ != InputFormat::raw && !is_tokens(format_)) decode();
    if (options_.format == InputFormat::automatic && file_.named) judge_content();
    parse();
  }

  void read_undecoded() {
    if (format_ == InputFormat::automatic) format_ = rules_.plain_format;
    parse();
  }

  /// Whether `bad` suggests a binary that only begins like an archive or like Unicode, and can be read again.
  [[nodiscard]] bool is_lookalike(const BadFile& bad) const {
    if (!file_.regular || reading_.delivered() || extensions_.compression != Compression::none) return false;
    if (!may_be_binary() && !is_tokens(format_)) return false;
    if (bad.kind == BadFile::Kind::misencoded) {
      return options_.encoding.empty() && !decompressor_ && extensions_.format != InputFormat::text;
    }
    const bool damaged = bad.kind == BadFile::Kind::damaged;
    if (!decompressor_ || (!damaged && bad.kind != BadFile::Kind::truncated)) return false;
    return file_.named || is_tokens(format_) ? damaged && !decompressor_->began()
                                             : damaged || !decompressor_->began();
  }

 private:
  /// `automatic` if the content is to decide.
  [[nodiscard]] InputFormat format_by_extension() const {
    const InputFormat said = extensions_.format;
    if (said == InputFormat::text)
      return rules_.sequences_expected ? InputFormat::automatic : rules_.plain_format;
    return said == InputFormat::automatic && !file_.named ? rules_.plain_format : said;
  }

  [[nodiscard]] bool may_be_binary() const {
    return (format_ == InputFormat::automatic ? rules_.plain_format : format_) == InputFormat::text;
  }

  void decompress() {
    const Compression compression = detect_compression(bytes_.head(head_bytes), extensions_.compression);
    if (compression != Compression::none) top_ = &decompressor_.emplace(bytes_, compression, reading_);
    compression_ = compression;
  }

  void transcode(std::string_view encoding) {
    top_ = &transcoder_.emplace(*top_, std::string(encoding), reading_.buffers().transcoded);
  }

  /// A byte-order mark counts for more than --encoding, so that one flag suits a directory of mixed files.
  void decode() {
    const std::string_view head = top_->head(head_bytes);
    const std::string& encoding = options_.encoding;
    const bool text_expected = extensions_.format == InputFormat::text || !encoding.empty();
    const UnicodeForm* form = marked_form(head);
    if (form != nullptr && (!may_be_binary() || reads_as_text(head, *form, text_expected))) {
      top_->consume(form->mark.size());
      is_text_ = form->unit_bytes == 1;
      if (!is_text_) transcode(form->name);
      return;
    }
    const bool binary = looks_binary(head);
    if (!encoding.empty() && (!binary || !may_be_binary() || is_wide_encoding(encoding))) {
      transcode(encoding);
    } else if (binary) {
      decode_unmarked(head);
    } else {
      is_text_ = true;
    }
  }

  /// UTF-16 without a mark could be an array of small numbers, so it is decoded only where text is expected.
  void decode_unmarked(std::string_view head) {
    const UnicodeForm* form = unmarked_form(head);
    if (form == nullptr) return;
    if (!may_be_binary() || extensions_.format == InputFormat::text) {
      transcode(form->name);
      return;
    }
    const std::string name(form->name);
    reading_.warn(Warning::unmarked_utf16,
                  "looks like " + name + " but is taken as it is; --encoding " + name + " converts it");
  }

  void judge_content() {
    if (format_ != InputFormat::automatic && extensions_.format != InputFormat::text) return;
    const InputFormat found = format_of_content(top_->head(head_bytes), options_);
    if (format_ == InputFormat::automatic) {
      format_ = found == InputFormat::text ? rules_.plain_format : found;
    } else if (found != InputFormat::text) {
      const std::string name(to_string(found));
      reading_.warn(Warning::other_format, "read as " + std::string(to_string(format_)) +
                                               " because of its extension, but it looks like " + name +
                                               "; --format " + name + " reads its records");
    }
  }

  void parse() {
    reading_.read_as(format_, is_text_);
    if (format_ == InputFormat::text || format_ == InputFormat::raw) {
      read_whole(*top_, reading_);
    } else if (is_tokens(format_)) {
      read_tokens(*top_, reading_);
    } else {
      parse_lines();
    }
    if (decompressor_) reading_.note_compression(compression_name(compression_));
    reading_.leave();
  }

  void parse_lines() {
    LineReader lines(*top_, reading_.buffers().lines);
    try {
      if (format_ == InputFormat::fasta) read_fasta(lines, reading_);
      if (format_ == InputFormat::fastq) read_fastq(lines, reading_);
      if (format_ == InputFormat::jsonl) read_jsonl(lines, reading_);
      if (format_ == InputFormat::lines) rules_.read_lines(lines, reading_);
    } catch (BadFile& bad) {
      bad.line = lines.line();
      throw;
    }
  }

  const InputFile& file_;
  const FileRules& rules_;
  Reading& reading_;
  const InputOptions& options_;
  Extensions extensions_;
  FileStream bytes_;
  std::optional<Decompressor> decompressor_;
  std::optional<Transcoder> transcoder_;
  Stream* top_ = &bytes_;
  InputFormat format_;
  Compression compression_ = Compression::none;
  bool is_text_ = false;  ///< It is text that should be UTF-8 already.
};

void read_or_reread(const InputFile& file, const FileRules& rules, Reading& reading) {
  FileReader reader(file, rules, reading);
  try {
    reader.read();
  } catch (const BadFile& bad) {
    if (!reader.is_lookalike(bad)) throw;
    reading.discard_document();
    const std::string_view cause = bad.what();
    reading.warn(Warning::lookalike,
                 "taken byte for byte, as " + std::string(cause.substr(0, cause.find(';'))));
    FileReader(file, rules, reading).read_undecoded();
  }
}

}  // namespace

void read_file(const InputFile& file, const FileRules& rules, Reading& reading) {
  reading.enter(file.path.native());
  try {
    read_or_reread(file, rules, reading);
  } catch (const BadFile& bad) {
    reading.reject(bad);
  }
}

}  // namespace sparsix::detail
