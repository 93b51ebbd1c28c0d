#include "engine/input/detect_format.hpp"

#include <algorithm>
#include <array>
#include <string>
#include <unordered_map>
#include <utility>

#include "engine/input/ascii.hpp"
#include "engine/input/limits.hpp"

namespace sparsix::detail {
namespace {

struct ExtensionGroup {
  std::string_view extensions;  ///< Each followed by a space.
  Extensions meaning;
};

constexpr std::array<ExtensionGroup, 8> extension_groups{{
    {"gz bgz bgzf gzip dz tgz ", {.compression = Compression::gzip}},
    {"zst zstd tzst ", {.compression = Compression::zstd}},
    {"xz txz ", {.compression = Compression::xz}},
    {"bz2 bzip2 tbz2 ", {.compression = Compression::bzip2}},
    {"fa fasta fna faa ffn frn fas fsa mfa mpfa ", {.format = InputFormat::fasta}},
    {"fq fastq ", {.format = InputFormat::fastq}},
    {"jsonl ndjson jsonlines ", {.format = InputFormat::jsonl}},
    {"txt text md markdown rst tex log csv tsv xml html htm css scss yaml yml toml ini cfg diff patch eml "
     "c h cc cpp cxx hh hpp s m cs java kt scala swift go rs py rb pl php r js jsx ts tsx sql sh bat cmd "
     "ps1 ",
     {.format = InputFormat::text}},
}};

/// Removes the last extension from `name` and returns what it says.
Extensions cut_extension(std::string_view& name) {
  static const auto meanings = [] {
    std::unordered_map<std::string_view, Extensions> map;
    for (auto [list, meaning] : extension_groups) {
      for (; !list.empty(); list.remove_prefix(list.find(' ') + 1))
        map[list.substr(0, list.find(' '))] = meaning;
    }
    return map;
  }();
  const std::size_t dot = name.rfind('.');
  if (dot == std::string_view::npos) return {};
  const auto found = meanings.find(lower_case(name.substr(dot + 1)));
  name = name.substr(0, dot);
  return found != meanings.end() ? found->second : Extensions{};
}

bool is_residue(char c) {
  return is_letter(c) || c == '*' || c == '-' || c == '.';
}

bool is_base(char c) {
  return std::string_view("ACGTUNacgtun").find(c) != std::string_view::npos;
}

bool is_sequence(std::string_view line) {
  return std::all_of(line.begin(), line.end(), is_residue);
}

bool is_plus_line(std::string_view line, std::string_view header) {
  return line.starts_with('+') && header.substr(1).starts_with(line.substr(1));
}

/// Prose after a quoted line has spaces and punctuation. Sequences have next to none, unless they are DNA in
/// numbered blocks.
bool looks_like_fasta(std::string_view head) {
  while (head.starts_with(';')) cut_line(head);
  if (!trim_start(head).starts_with('>')) return false;
  std::size_t bytes = 0;
  std::size_t residues = 0;
  std::size_t bases = 0;
  while (!head.empty()) {
    const std::string_view line = cut_line(head);
    if (line.starts_with('>') || line.starts_with(';')) continue;
    bytes += line.size();
    residues += count_bytes(line, is_residue);
    bases += count_bytes(line, is_base);
  }
  return residues * 50 > bytes * 49 || (bases * 10 > residues * 9 && bases * 2 > bytes);
}

/// One object on one line may be any minified JSON, so it also needs the text field.
bool looks_like_jsonl(std::string_view head, bool is_whole_file, const InputOptions& options) {
  if (!head.starts_with('{')) return false;
  const std::string_view first = cut_line(head);
  const std::string_view inside = trim_start(first.substr(1));
  if (!inside.starts_with('"') && inside != "}") return false;
  if (!first.ends_with('}') && (is_whole_file || !head.empty())) return false;
  if (trim_start(head).starts_with('{')) return true;
  const std::string key = options.text_field.substr(options.text_field.rfind('.') + 1) + '"';
  return first.find('"' + key) != std::string_view::npos;
}

}  // namespace

Extensions parse_extensions(std::string_view path) {
  std::string_view name = path.substr(path.rfind('/') + 1);
  Extensions said = cut_extension(name);
  if (said.compression != Compression::none) said.format = cut_extension(name).format;
  return said;
}

InputFormat format_of_content(std::string_view head, const InputOptions& options, bool sequences_expected) {
  const bool is_whole_file = head.size() < head_bytes;
  head = trim_start(head);
  if (looks_like_fasta(head) || (sequences_expected && head.starts_with('>'))) return InputFormat::fasta;
  if (looks_like_fastq(head) || (sequences_expected && head.starts_with('@'))) return InputFormat::fastq;
  return looks_like_jsonl(head, is_whole_file, options) ? InputFormat::jsonl : InputFormat::text;
}

std::string_view unopened_container(std::string_view head) {
  constexpr std::array<std::pair<std::string_view, std::string_view>, 8> containers{
      {{"PK\x03\x04", "zip"},
       {"7z\xBC\xAF", "7z"},
       {"Rar!\x1A", "RAR"},
       {"\x04\x22\x4D\x18", "LZ4"},
       {"PAR1\x15", "Parquet"},
       {"BAM\x01", "BAM"},
       {"CRAM\x03", "CRAM"},
       {"\x43\x27\x41\x1A", "2bit"}}};
  for (const auto& [magic, name] : containers) {
    if (head.starts_with(magic)) return name;
  }
  return {};
}

bool looks_like_fastq(std::string_view head) {
  if (!head.starts_with('@')) return false;
  const std::string_view header = cut_line(head);
  bool only_residues = true;
  std::size_t letters = 0;
  std::size_t bases = 0;
  while (!head.empty()) {
    const std::string_view line = cut_line(head);
    if (only_residues && is_plus_line(line, header)) return true;
    if (line.starts_with('+') || line.starts_with('@')) break;
    only_residues = only_residues && is_sequence(line);
    letters += line.size();
    bases += count_bytes(line, is_base);
  }
  return bases * 10 > letters * 9;  // A read that is broken, or longer than `head`.
}

bool starts_with_fastq_record(std::string_view head) {
  const std::string_view header = cut_line(head);
  const std::string_view sequence = cut_line(head);
  const std::string_view plus = cut_line(head);
  return header.starts_with('@') && is_sequence(sequence) && is_plus_line(plus, header) &&
         cut_line(head).size() == sequence.size();
}

}  // namespace sparsix::detail
