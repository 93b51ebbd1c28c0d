// How each kind of file is told from its first bytes. Most files are none of these, so every test looks at a
// few bytes before it looks at many. A test must not take prose or source code for its kind; if it misses a
// file, a flag still reads that.

#include "engine/input/likeness.hpp"

#include <algorithm>
#include <array>
#include <string>

#include "engine/input/ascii.hpp"
#include "engine/input/kinds.hpp"
#include "engine/input/options.hpp"

namespace sparsix::detail {
namespace {

/// What tells a kind lies within so many bytes of the start, if it does not lie at the very start.
constexpr std::size_t near_start = 1024;
/// Fewer capitals than this may be a word, and more are a protein.
constexpr std::size_t least_protein = 10;

bool holds(std::string_view text, std::string_view part) {
  return text.find(part) != std::string_view::npos;
}

bool is_residue(char c) {
  return is_letter(c) || c == '*' || c == '-' || c == '.';
}

bool is_sequence(std::string_view line) {
  return std::all_of(line.begin(), line.end(), is_residue);
}

bool is_plus_line(std::string_view line, std::string_view header) {
  return line.starts_with('+') && header.substr(1).starts_with(line.substr(1));
}

bool sequences_expected(const Head& head) {
  return head.of_patterns && is_sequences(head.options->alphabet);
}

/// Whether the file's extension is that of the kind which has these `looks`.
bool is_named_for(const Head& head, bool (*looks)(const Head&)) {
  return head.named_as != nullptr && head.named_as->looks == looks;
}

/// The first cells of a line, between tabs.
template <std::size_t count>
std::array<std::string_view, count> first_cells(std::string_view line) {
  std::array<std::string_view, count> cells;
  for (std::string_view& cell : cells) {
    cell = line.substr(0, line.find('\t'));
    line.remove_prefix(std::min(line.size(), cell.size() + 1));
  }
  return cells;
}

/// The name of the first member of a zip archive.
std::string_view first_member(std::string_view zip) {
  constexpr std::size_t length_at = 26;
  constexpr std::size_t name_at = 30;
  return zip.size() < name_at ? "" : zip.substr(name_at, static_cast<unsigned char>(zip[length_at]));
}

}  // namespace

bool is_named_as_binary(const Head& head) {
  return head.named_as != nullptr && head.named_as->treatment == Treatment::closed;
}

bool looks_like_short_ids(const Head& head) {
  const std::string_view header = head.text.substr(0, head.text.find('}'));
  return holds(header, "u2'") || holds(header, "i2'") || holds(header, "u1'") || holds(header, "i1'");
}

bool looks_like_npz(const Head& head) {
  return first_member(head.text).ends_with(".npy");
}

bool looks_like_office(const Head& head) {
  const std::string_view first = first_member(head.text);
  return first == "[Content_Types].xml" || first == "_rels/.rels" || first.starts_with("docProps/") ||
         first.starts_with("xl/") || first.starts_with("word/") || first.starts_with("ppt/") ||
         holds(head.text.substr(0, near_start), "mimetypeapplication/vnd.oasis");
}

// The names of members stand uncompressed before each. The main part is among the first.
bool looks_like_docx(const Head& head) {
  return looks_like_office(head) && holds(head.text, "word/document.xml");
}

bool looks_like_xlsx(const Head& head) {
  return looks_like_office(head) &&
         (holds(head.text, "xl/workbook.xml") || holds(head.text, "xl/worksheets/sheet1.xml"));
}

bool looks_like_odt(const Head& head) {
  return holds(head.text.substr(0, near_start), "mimetypeapplication/vnd.oasis.opendocument.text");
}

// The oldest tars have no magic, but every header has a sum of its bytes, in octal.
bool looks_like_tar(const Head& head) {
  constexpr std::size_t block = 512;
  constexpr std::size_t sum_at = 148;
  constexpr std::size_t sum_bytes = 8;
  if (head.text.size() < block || !holds(head.text.substr(sum_at, sum_bytes), {"\0", 1})) return false;
  unsigned stated = 0;
  unsigned sum = sum_bytes * ' ';
  for (std::size_t at = 0; at < block; ++at) {
    const auto byte = static_cast<unsigned char>(head.text[at]);
    if (at < sum_at || at >= sum_at + sum_bytes) {
      sum += byte;
    } else if (is_digit(head.text[at])) {
      stated = stated * 8 + (byte - '0');
    }
  }
  return stated == sum;
}

bool looks_like_dictionary(const Head& head) {
  return head.named_as != nullptr && head.named_as->treatment == Treatment::side_file && looks_like_sam(head);
}

bool looks_like_sam(const Head& head) {
  for (const std::string_view tag : {"@HD\tVN:", "@SQ\tSN:", "@RG\tID:", "@PG\tID:"}) {
    if (head.text.starts_with(tag)) return true;
  }
  const std::string_view start = head.text.substr(0, near_start);
  const std::size_t tab = start.find('\t');
  if (tab == std::string_view::npos || holds(start.substr(0, tab), "\n")) return false;
  const auto cells = first_cells<10>(start);
  return is_number(cells[1]) && is_number(cells[3]) && is_number(cells[4]) && is_number(cells[7]) &&
         !is_number(cells[5]) && !cells[9].empty() && is_sequence(cells[9]);
}

bool looks_like_gfa(const Head& head) {
  std::string_view text = head.text.substr(0, near_start);
  while (text.starts_with("# ")) cut_line(text);
  if (text.starts_with("H\tVN:Z:1") || (is_named_for(head, looks_like_gfa) && text.find('\t') == 1))
    return true;
  if (text.starts_with("H\t") || text.starts_with("H\n")) cut_line(text);
  if (!text.starts_with("S\t")) return false;
  const std::string_view letters = first_cells<3>(cut_line(text))[2];
  return !letters.empty() && count_bytes(letters, is_base) * 10 > letters.size() * 9;
}

bool looks_like_phylip(const Head& head) {
  std::string_view text = head.text;
  return is_named_for(head, looks_like_phylip) && is_number(cut_word(text)) && is_number(cut_word(text));
}

// Prose after a quoted line has spaces and punctuation. Sequences have next to none, unless they are DNA in
// numbered blocks. But words alone on their lines have none either, so where those are likely (in a list of
// patterns, after a heading, after an operator such as ">=") the letters have to look like a molecule.
bool looks_like_fasta(const Head& head) {
  std::string_view text = head.text;
  bool words_are_likely = head.of_patterns;
  while (text.starts_with(';') || text.starts_with('#')) {
    words_are_likely |= text.starts_with('#');
    cut_line(text);
    text = trim_start(text);
  }
  if (!text.starts_with('>')) return false;
  if (sequences_expected(head)) return true;
  if (text.size() > 1 && holds("=>&<|", text.substr(1, 1))) return false;
  std::size_t headers = 0;
  std::size_t bytes = 0;
  std::size_t residues = 0;
  std::size_t bases = 0;
  std::size_t capitals = 0;
  while (!text.empty()) {
    const std::string_view line = cut_line(text);
    headers += line.starts_with('>') ? 1 : 0;
    if (line.starts_with('>') || line.starts_with(';') || line.starts_with('#')) continue;
    bytes += line.size();
    residues += count_bytes(line, is_residue);
    bases += count_bytes(line, is_base);
    capitals += count_bytes(line, is_capital);
  }
  if (bases * 10 > residues * 9 && bases * 2 > bytes) return true;
  const bool molecule = capitals >= least_protein && capitals * 2 > residues;
  return residues * 50 > bytes * 49 && (!words_are_likely || molecule || headers > 1);
}

bool looks_like_fastq(const Head& head) {
  if (sequences_expected(head)) return true;
  // Among patterns, "@param" and "cat" are two words and not a broken read.
  const bool needs_plus = head.of_patterns && head.whole && !holds(head.text, "+");
  return !needs_plus && starts_like_fastq(head.text);
}

bool looks_like_genbank(const Head& head) {
  const std::string_view start = head.text.substr(0, near_start);
  if (start.starts_with("GB") && holds(start, "Genetic Sequence Data Bank")) return true;
  if (!start.starts_with("LOCUS ") && !start.starts_with("LOCUS\t")) return false;
  return holds(start, " bp") || holds(start, " aa") || holds(start, "DEFINITION") ||
         holds(start, "FEATURES") || holds(head.text, "ORIGIN");
}

bool looks_like_embl(const Head& head) {
  std::string_view text = head.text;
  const std::string_view first = cut_line(text);
  return first.ends_with(" BP.") || first.ends_with(" AA.") || text.starts_with("XX") || holds(text, "SQ   ");
}

bool starts_like_json_object(std::string_view text) {
  if (!text.starts_with('{')) return false;
  const std::string_view inside = trim_start(text.substr(1));
  return inside.starts_with('"') || inside.starts_with('}');
}

// One object on one line may be any minified JSON, so it also needs the text field.
bool looks_like_jsonl(const Head& head) {
  std::string_view text = head.text;
  const std::string_view first = cut_line(text);
  if (!starts_like_json_object(first)) return false;
  if (!first.ends_with('}') && (head.whole || !text.empty())) return false;
  if (trim_start(text).starts_with('{')) return true;
  const std::string path = text_fields(*head.options).front();
  const std::string_view key = std::string_view(path).substr(path.rfind('.') + 1);
  return holds(first, std::string("\"").append(key.substr(0, key.find("[]"))).append("\""));
}

bool looks_like_json_array(const Head& head) {
  const std::string_view inside = trim_start(head.text.substr(1));
  const bool of_values = inside.starts_with('"') || inside.starts_with('[');
  return starts_like_json_object(inside) || (of_values && is_named_for(head, looks_like_json_array));
}

bool starts_like_fastq(std::string_view text) {
  if (!text.starts_with('@')) return false;
  const std::string_view header = cut_line(text);
  bool only_residues = true;
  std::size_t letters = 0;
  std::size_t bases = 0;
  while (!text.empty()) {
    const std::string_view line = cut_line(text);
    if (only_residues && is_plus_line(line, header)) return true;
    if (line.starts_with('+') || line.starts_with('@')) break;
    only_residues = only_residues && is_sequence(line);
    letters += line.size();
    bases += count_bytes(line, is_base);
  }
  return bases * 10 > letters * 9;  // A read that is broken, or longer than `text`.
}

bool starts_with_fastq_record(std::string_view text) {
  const std::string_view header = cut_line(text);
  const std::string_view sequence = cut_line(text);
  const std::string_view plus = cut_line(text);
  return header.starts_with('@') && is_sequence(sequence) && is_plus_line(plus, header) &&
         cut_line(text).size() == sequence.size();
}

}  // namespace sparsix::detail
