#include "idxquery/bed.hpp"

#include "cli/console.hpp"
#include "cli/escape.hpp"
#include "cli/units.hpp"

#include <sparsix/input.hpp>

#include <algorithm>
#include <array>
#include <filesystem>
#include <optional>
#include <utility>

namespace sparsix::cli {
namespace {

constexpr std::size_t longest_line = std::size_t{64} << 20U;

/// The first six columns; those that are missing are empty.
using Columns = std::array<std::string_view, 6>;

std::string_view trimmed(std::string_view text) {
  text.remove_prefix(std::min(text.find_first_not_of(' '), text.size()));
  return text.substr(0, text.find_last_not_of(' ') + 1);
}

/// R and spreadsheets put columns in double quotes.
std::string_view bare(std::string_view column) {
  column = trimmed(column);
  const bool quoted = column.size() >= 2 && column.starts_with('"') && column.ends_with('"');
  return quoted ? column.substr(1, column.size() - 2) : column;
}

/// Columns end at tabs, or at runs of spaces in a line that has no tab between its words.
Columns split(std::string_view line) {
  line = line.substr(0, line.find_last_not_of(" \t") + 1);
  const char separator = line.find('\t') == std::string_view::npos ? ' ' : '\t';
  Columns columns;
  for (std::string_view& column : columns) {
    if (separator == ' ') line = trimmed(line);
    column = line.substr(0, line.find(separator));
    line.remove_prefix(std::min(column.size() + 1, line.size()));
  }
  return columns;
}

bool has_digit(std::string_view text) {
  return text.find_first_of("0123456789") != std::string_view::npos;
}

bool is_column_names(const Columns& columns) {
  return !columns[2].empty() && !has_digit(columns[1]) && !has_digit(columns[2]);
}

/// Takes "12.0", as data frames write it, but not "1.2E+8", which may have been rounded.
std::uint64_t position(std::string_view column, std::string_view role) {
  std::string_view digits = bare(column);
  if (digits.ends_with(".0")) digits.remove_suffix(2);
  const std::optional<std::uint64_t> number = to_number(digits);
  if (!number)
    throw InputError("the " + std::string(role) + ' ' + in_quotes(column) +
                     " is not a whole number in plain digits");
  return *number;
}

Strand strand(std::string_view column) {
  column = bare(column);
  if (column == "+" || column == "-" || column == ".") return static_cast<Strand>(column[0]);
  throw InputError("--stranded needs +, - or . in column 6, not " + in_quotes(column));
}

class BedReader final : public DocumentSink {
 public:
  BedReader(const Index& index, bool stranded, const std::function<void(const Range&)>& receive)
      : index_(index), stranded_(stranded), receive_(receive) {}

  void begin_document(std::string_view file_and_line, InputFormat /*format*/) override {
    place_ = file_and_line;
    line_.clear();
  }

  void append(std::string_view letters) override {
    if (line_.size() + letters.size() > longest_line) {
      throw InputError(place_ + ": a line of more than " + rounded_size(longest_line) + " is not BED");
    }
    line_ += letters;
  }

  void end_document() override {
    const Columns columns = split(line_);
    if (is_remark(columns) || (std::exchange(first_row_, false) && is_column_names(columns))) return;
    Range range;
    try {
      range = to_range(columns);
    } catch (const Error& error) {
      throw InputError(place_ + ": " + error.what() +
                       (is_utf8(line_) ? "" : " (the line is not UTF-8: try --encoding)"));
    }
    receive_(range);
  }

  void discard_document() override { line_.clear(); }

 private:
  /// A document may well be called "track" or "#1", and then its rows are no remarks.
  [[nodiscard]] bool is_remark(const Columns& columns) const {
    if (line_.find_first_not_of(" \t") == std::string::npos) return true;
    const std::string_view first = trimmed(columns[0]);
    const std::string_view word = first.substr(0, first.find(' '));
    if (!word.starts_with('#') && word != "track" && word != "browser") return false;
    return !to_number(columns[1]) || !has_document(index_, name_in(columns[0]));
  }

  /// A name is as locate writes it, or else as it is, or else padded or quoted.
  [[nodiscard]] std::string name_in(std::string_view column) const {
    std::string unescaped = unescape_field(column);
    if (unescaped != column && has_document(index_, unescaped)) return unescaped;
    return std::string(bare(column) == column || has_document(index_, column) ? column : bare(column));
  }

  [[nodiscard]] Range to_range(const Columns& columns) const {
    if (columns[2].empty()) {
      throw InputError("a BED row has a name, a start and an end, separated by tabs, unlike " +
                       in_quotes(line_));
    }
    const std::uint64_t start = position(columns[1], "start");
    Range range = part_of_document(index_, name_in(columns[0]), start, position(columns[2], "end"));
    if (stranded_) range.strand = strand(columns[5]);
    return range;
  }

  const Index& index_;
  bool stranded_;
  const std::function<void(const Range&)>& receive_;
  std::string place_;
  std::string line_;
  bool first_row_ = true;
};

}  // namespace

void read_bed(const Index& index, const std::string& file, const BedOptions& options,
              const std::function<void(const Range&)>& receive) {
  if (std::error_code unknown; file != "-" && std::filesystem::is_directory(file, unknown)) {
    throw InputError(file + ": is a directory, not a BED file");
  }
  BedReader reader(index, options.stranded, receive);
  const std::array<std::filesystem::path, 1> inputs{file};
  read_documents(inputs, {.format = InputFormat::lines, .encoding = options.encoding}, reader,
                 {.on_warning = warn});
}

}  // namespace sparsix::cli
