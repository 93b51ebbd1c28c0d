// Reads the rows of CSV or TSV as records, once table_layout.cpp has found which columns hold what.

#include <algorithm>
#include <string>

#include "engine/input/kinds.hpp"
#include "engine/input/limits.hpp"
#include "engine/input/parse_pattern.hpp"
#include "engine/input/parsers.hpp"
#include "engine/input/table_layout.hpp"
#include "engine/input/window.hpp"
#include "engine/input/written_sequence.hpp"

namespace sparsix::detail {
namespace {

class TableParser {
 public:
  TableParser(Stream& text, Reading& reading, InputFormat format, bool of_patterns)
      : reading_(reading),
        options_(reading.options()),
        window_(text, reading),
        of_sequences_(of_patterns && is_sequences(options_.alphabet)) {
    // However a pipe delivers it, the layout is judged from the same text, which has to hold a whole row.
    for (std::size_t size = head_bytes; layout_.text.empty(); size *= 2) {
      while (window_.text().size() < size && window_.widen()) {
      }
      const bool whole = window_.text().size() < size;
      layout_ = find_layout({window_.text().substr(0, size), whole, nullptr, &options_, of_patterns}, format);
      if (whole) break;
    }
    if (!layout_.doubt.empty()) reading.warn(Warning::header, layout_.doubt);
    if (names_text_field(options_)) {
      for (std::size_t field = 0; field < layout_.text.size(); ++field)
        reading.use(Setting::text_field, field);
    }
    if (layout_.name) reading.use(Setting::name_field);
    move_past(layout_.start);
  }

  void read() {
    while (!layout_.text.empty() && (!window_.text().empty() || window_.widen())) {
      while (!cut_row(window_.text(), window_.ended(), layout_.dialect, row_)) window_.widen();
      try {
        if (!row_.empty() && !is_aside()) send_row();
      } catch (const BadRecord& bad) {
        reading_.reject(bad, line_);
      }
      move_past(row_.bytes);
    }
  }

 private:
  void move_past(std::size_t bytes) {
    line_ += count_line_ends(window_.text().substr(0, bytes));
    window_.drop(bytes);
  }

  /// Whether the row is the header again, as in files that were joined, or a comment among sequences.
  [[nodiscard]] bool is_aside() const {
    const auto same = [](const Cell& cell, const std::string& name) { return trim(cell.raw) == name; };
    if (layout_.header.size() > 1 && std::ranges::equal(row_.cells, layout_.header, same)) return true;
    const std::size_t column = layout_.text[0];
    return of_sequences_ && row_.cells[0].raw.starts_with('#') &&
           (column >= row_.cells.size() ||
            sequence_evidence(row_.cells[column].raw, options_.alphabet) != Evidence::strong);
  }

  /// A cell too many is how a delimiter in a cell without quotes shows.
  void check_width() const {
    if (row_.fault != nullptr) throw BadRecord(row_.fault);
    const std::size_t cells = row_.cells.size();
    const std::size_t needed = std::max(std::ranges::max(layout_.text), layout_.name.value_or(0)) + 1;
    const auto is_filled = [](const Cell& cell) { return !trim(cell.raw).empty(); };
    const auto beyond = row_.cells.begin() + static_cast<std::ptrdiff_t>(std::min(cells, layout_.columns));
    if (cells >= needed && std::none_of(beyond, row_.cells.end(), is_filled)) return;
    throw BadRecord("the row has " + std::to_string(cells) + (cells == 1 ? " cell" : " cells") +
                    ", but the table " + std::to_string(layout_.columns) + " columns; " +
                    (cells < needed ? "" : "quote a cell that holds the delimiter, or ") + "use " +
                    option("skip_bad") + " to pass over such rows");
  }

  void send_row() {
    check_width();
    std::string name = layout_.name ? row_.cells[*layout_.name].value() : "";
    if (of_sequences_ && trim(name).empty() && layout_.text.size() == 1) {
      name = row_.cells[layout_.text[0]].raw.substr(0, max_name_bytes);
    }
    reading_.begin_record(trim(name), line_);
    for (const std::size_t& column : layout_.text) {
      const Cell& cell = row_.cells[column];
      if (is_tokens(options_.alphabet)) {
        send_written_ids(cell.raw, reading_);
      } else if (of_sequences_) {  // There a line end parts two patterns, so a wrapped cell must lose its
                                   // own.
        if (&column != layout_.text.data()) reading_.append("\n");
        for (std::string_view rest = cell.raw; !rest.empty();) reading_.append(cut_line(rest));
      } else {
        if (&column != layout_.text.data()) reading_.append("\n");
        cell.for_each_piece([this](std::string_view piece) { reading_.append(piece); });
      }
    }
    reading_.end_document();
  }

  Reading& reading_;
  const InputOptions& options_;
  InputWindow window_;
  bool of_sequences_;
  TableLayout layout_;
  Row row_;
  std::uint64_t line_ = 1;
};

}  // namespace

void read_table(Stream& text, Reading& reading, InputFormat format, bool of_patterns) {
  TableParser(text, reading, format, of_patterns).read();
}

}  // namespace sparsix::detail
