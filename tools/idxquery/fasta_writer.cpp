#include "idxquery/fasta_writer.hpp"

#include "cli/escape.hpp"

#include <algorithm>

namespace sparsix::cli {
namespace {

void append_to_line(std::string_view letters, Alphabet alphabet, bool starts_line, Rows& out) {
  if (letter_bytes(alphabet) > 1) {
    if (!starts_line) out.append(' ');
    return out.append_ids(letters, alphabet, ' ');
  }
  if (starts_line && letters.starts_with('>')) {
    out.append("\\x3e");
    letters.remove_prefix(1);
  }
  out.append_escaped(letters);
}

}  // namespace

void write_fasta(const Index& index, std::string_view header, const Range& range, std::uint64_t line_width,
                 Rows& out) {
  const Alphabet alphabet = index.alphabet();
  const unsigned width = letter_bytes(alphabet);
  const std::uint64_t full_line = line_width == 0 ? no_limit : line_width;
  out.append('>');
  out.append_escaped(header);
  out.append('\n');
  std::uint64_t column = 0;
  read_letters(index, range, [&](std::string_view piece) {
    while (!piece.empty()) {
      const std::uint64_t letters = std::min<std::uint64_t>(piece.size() / width, full_line - column);
      const std::size_t bytes = width == 1 ? character_boundary(piece, letters) : letters * width;
      append_to_line(piece.substr(0, bytes), alphabet, column == 0, out);
      piece.remove_prefix(bytes);
      column = (column + letters) % full_line;
      if (column == 0) out.append('\n');
    }
    out.flush_if_full();
  });
  if (column > 0) out.append('\n');
  out.flush_if_full();
}

}  // namespace sparsix::cli
