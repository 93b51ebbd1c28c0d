// The one table of what a file can be, how that is told, and what is done about it or advised. A name is told
// by its extension, and content by the first row whose magic and looks it has. To teach the readers a kind of
// file, add a row. If it has advice, tests/tools/test_advice.py fails until a sample of it follows that.

#include "engine/input/kinds.hpp"

#include <algorithm>
#include <array>
#include <unordered_map>
#include <utility>

#include "engine/input/ascii.hpp"
#include "engine/input/failure.hpp"

namespace sparsix::detail {
namespace {

using namespace std::string_view_literals;
using enum Treatment;
using enum InputFormat;

constexpr std::string_view zip_magic = "PK\x03\x04";
constexpr std::string_view numpy_magic = "\x93NUMPY";
constexpr std::string_view index_advice =
    "${compact} rewrites an index from its own text, ${join} combines indexes, and ${format=raw} reads its "
    "bytes all the same";
constexpr std::string_view unpack_advice = "${unpack} reads its members";
constexpr std::string_view reads_advice = "`samtools fasta ${FILE}` writes it as FASTA";
constexpr std::string_view repack_advice = "`bsdtar -cf - @${FILE}` writes it as tar, for ${unpack}";
constexpr std::string_view export_advice =
    "export its rows as JSON Lines, for ${format=jsonl}; ${text_field} names the column, unless it is 'text'";
constexpr std::string_view office_advice =
    "save it as plain text, or a sheet as CSV, for ${format=csv} and a ${text_field} that names the column";
// The usual small converter, docx2txt, respells quotes, dashes and signs such as that of the pound.
constexpr std::string_view word_advice =
    R"(`python3 -c 'import sys, zipfile, xml.etree.ElementTree as X; )"
    R"([print(*({"t": e.text or "", "tab": "\t", "br": "\n"}.get(e.tag.split("}")[1], "") )"
    R"(for e in p.iterfind(".//{*}r/*")), sep="") )"
    R"(for p in X.parse(zipfile.ZipFile(sys.argv[1]).open("word/document.xml")).iterfind(".//{*}p")]' )"
    "${FILE}` writes its text";
#define SPARSIX_BY_BIOPYTHON(name)                                             \
  "`python3 -c 'import sys, Bio.SeqIO; Bio.SeqIO.convert(sys.argv[1], \"" name \
  "\", sys.stdout, "                                                           \
  "\"fasta\")' ${FILE}` writes it as FASTA"

// clang-format off
constexpr std::array binaries{
    Kind{.name = "a sparsix index", .treatment = Treatment::index, .magic = "\x89SPX\r\n\x1A\n", .advice = index_advice},
    Kind{.name = "a sparsix index", .treatment = Treatment::index, .magic = "\x89SPM\r\n\x1A\n", .advice = index_advice},
    Kind{.name = "a NumPy array", .treatment = tokens, .magic = numpy_magic, .looks = looks_like_short_ids,
         .advice = "${format=u16} reads its token ids"},
    Kind{.name = "a NumPy array", .treatment = tokens, .extensions = "npy ", .magic = numpy_magic,
         .advice = "${format=u32} reads it, if it holds token ids"},
    Kind{.name = "a NumPy archive", .treatment = archive, .extensions = "npz ", .magic = zip_magic,
         .looks = looks_like_npz, .advice = "${unpack} ${format=u32} reads the token ids of its arrays"},
    Kind{.name = "a Word document", .treatment = closed, .magic = zip_magic, .looks = looks_like_docx, .advice = word_advice},
    Kind{.name = "an Excel workbook", .treatment = closed, .magic = zip_magic, .looks = looks_like_xlsx,
         .advice = "`xlsx2csv --sheet 1 ${FILE}` writes a sheet, for ${format=csv} and a ${text_field} that names the column"},
    Kind{.name = "an OpenDocument text", .treatment = closed, .magic = zip_magic, .looks = looks_like_odt,
         .advice = "`odt2txt --encoding=UTF-8 --subst=none --width=-1 ${FILE}` writes its text"},
    Kind{.name = "an office document", .treatment = closed, .magic = zip_magic, .looks = looks_like_office,
         .advice = office_advice},
    Kind{.name = "an office document", .treatment = closed, .extensions = "doc xls ppt ", .magic = "\xD0\xCF\x11\xE0",
         .looks = is_named_as_binary, .advice = office_advice},
    Kind{.name = "a zip archive", .treatment = archive, .extensions = "zip jar whl ", .magic = zip_magic,
         .advice = unpack_advice},
    Kind{.name = "a tar archive", .treatment = archive, .extensions = "tar tgz tzst txz tbz2 ",
         .looks = looks_like_tar, .advice = unpack_advice},
    Kind{.name = "a 7z archive", .treatment = closed, .magic = "7z\xBC\xAF", .advice = repack_advice},
    Kind{.name = "a RAR archive", .treatment = closed, .magic = "Rar!\x1A", .advice = repack_advice},
    Kind{.name = "LZ4", .treatment = closed, .magic = "\x04\x22\x4D\x18", .advice = "`lz4 -dc ${FILE}` decompresses it"},
    Kind{.name = "Parquet", .treatment = closed, .magic = "PAR1\x15", .advice = export_advice},
    Kind{.name = "Parquet", .treatment = closed, .extensions = "parquet ", .magic = "PAR1", .looks = is_named_as_binary,
         .advice = export_advice},
    Kind{.name = "Arrow", .treatment = closed, .magic = "ARROW1\0"sv, .advice = export_advice},
    Kind{.name = "an Arrow stream", .treatment = closed, .extensions = "arrow arrows ", .magic = "\xFF\xFF\xFF\xFF",
         .looks = is_named_as_binary, .advice = export_advice},
    Kind{.name = "BAM", .treatment = closed, .magic = "BAM\x01", .advice = reads_advice},
    Kind{.name = "CRAM", .treatment = closed, .magic = "CRAM\x02", .advice = reads_advice},
    Kind{.name = "CRAM", .treatment = closed, .magic = "CRAM\x03", .advice = reads_advice},
    Kind{.name = "2bit", .treatment = closed, .magic = "\x43\x27\x41\x1A", .advice = SPARSIX_BY_BIOPYTHON("twobit")},
    Kind{.name = "2bit", .treatment = closed, .magic = "\x1A\x41\x27\x43", .advice = SPARSIX_BY_BIOPYTHON("twobit")},
    Kind{.name = "a SnapGene file", .treatment = closed, .magic = "\t\0\0\0\x0E" "SnapGene"sv,
         .advice = SPARSIX_BY_BIOPYTHON("snapgene")},
    Kind{.name = "PDF", .treatment = closed, .magic = "%PDF-", .advice = "`pdftotext ${FILE} -` writes its text"},
    Kind{.name = "Megatron's table of offsets", .treatment = closed, .magic = "MMIDIDX\0"sv,
         .advice = "the tokens are in the .bin file, so name that alone, or use ${include=*.bin}"},
    Kind{.name = "a macOS resource file", .treatment = side_file, .magic = "\0\x05\x16\x07"sv},
};

constexpr std::array texts{
    Kind{.name = "a sequence dictionary", .treatment = side_file, .extensions = "dict ", .magic = "@",
         .looks = looks_like_dictionary},
    Kind{.name = "SAM", .treatment = unparsed, .extensions = "sam ", .looks = looks_like_sam, .advice = reads_advice},
    Kind{.name = "GFA", .treatment = unparsed, .extensions = "gfa ", .looks = looks_like_gfa,
         .advice = "`gzip -dcf ${FILE} | awk '$1 == \"S\" { print \">\" $2; print $3 }'` writes its segments as FASTA"},
    Kind{.name = "a Clustal alignment", .treatment = unparsed, .magic = "CLUSTAL ",
         .advice = SPARSIX_BY_BIOPYTHON("clustal") ", for ${drop_gaps}"},
    Kind{.name = "a Stockholm alignment", .treatment = unparsed, .magic = "# STOCKHOLM 1",
         .advice = SPARSIX_BY_BIOPYTHON("stockholm") ", for ${drop_gaps}"},
    Kind{.name = "a NEXUS alignment", .treatment = unparsed, .magic = "#NEXUS",
         .advice = SPARSIX_BY_BIOPYTHON("nexus") ", for ${drop_gaps}"},
    Kind{.name = "a PHYLIP alignment", .treatment = unparsed, .extensions = "phy phylip ", .looks = looks_like_phylip,
         .advice = SPARSIX_BY_BIOPYTHON("phylip-relaxed") ", for ${drop_gaps}"},
    Kind{.name = "FASTA", .treatment = records, .format = fasta, .extensions = "fa fasta fas fsa mfa ",
         .looks = looks_like_fasta},
    Kind{.name = "FASTA", .treatment = records, .format = fasta, .extensions = "fna ffn frn ", .holds = Alphabet::dna},
    Kind{.name = "FASTA", .treatment = records, .format = fasta, .extensions = "faa mpfa ", .holds = Alphabet::protein},
    Kind{.name = "FASTQ", .treatment = records, .format = fastq, .extensions = "fq fastq ", .magic = "@",
         .looks = looks_like_fastq, .holds = Alphabet::dna},
    Kind{.name = "GenBank", .treatment = records, .format = genbank, .extensions = "gb gbk gbf gbff genbank gpff ",
         .looks = looks_like_genbank},
    Kind{.name = "EMBL", .treatment = records, .format = embl, .extensions = "embl ", .magic = "ID   ",
         .looks = looks_like_embl},
    Kind{.name = "JSON Lines", .treatment = records, .format = jsonl, .extensions = "jsonl ndjson jsonlines ",
         .magic = "{", .looks = looks_like_jsonl},
    Kind{.name = "a JSON array", .treatment = fields, .format = json, .extensions = "json ", .magic = "[",
         .looks = looks_like_json_array},
    Kind{.name = "CSV", .treatment = fields, .format = csv, .extensions = "csv "},
    Kind{.name = "TSV", .treatment = fields, .format = tsv, .extensions = "tsv "},
    Kind{.name = "text", .treatment = prose, .format = text,
         .extensions = "txt text md markdown rst tex log xml html htm yaml yml toml ini cfg diff patch eml "},
    Kind{.name = "source code", .treatment = source, .format = text,
         .extensions = "c h cc cpp cxx hh hpp s m cs java kt scala swift go rs py rb pl php r js jsx ts tsx css scss "
                       "sql sh bat cmd ps1 "},
    // What samtools, Bowtie, HISAT and minimap2 keep beside a sequence file.
    Kind{.name = "an index of sequences", .treatment = side_file, .extensions = "fai gzi fxi ebwt bt2 bt2l ht2 mmi "},
};
// clang-format on

#undef SPARSIX_BY_BIOPYTHON

/// What BWA, BLAST and downloads add to the name of a sequence file. Alone, these could be anything.
constexpr std::string_view weak_side_extensions =
    "amb ann bwt pac sa 0123 dict md5 ndb nhr nin njs nog nos not nsq ntf nto pdb phr pin pjs pog pos pot "
    "psq "
    "ptf pto ";
/// What file managers leave in any folder.
constexpr std::array<std::string_view, 3> folder_files{".DS_Store", "Thumbs.db", "desktop.ini"};

constexpr std::array<std::pair<std::string_view, Compression>, 4> compression_extensions{
    {{"gz bgz bgzf gzip dz tgz ", Compression::gzip},
     {"zst zstd tzst ", Compression::zstd},
     {"xz txz ", Compression::xz},
     {"bz2 bzip2 tbz2 ", Compression::bzip2}}};

struct Meaning {
  const Kind* kind = nullptr;
  Compression compression = Compression::none;
  bool weak_side = false;
};

/// Removes the last extension from `name` and returns what it says.
Meaning cut_extension(std::string_view& name) {
  static const auto meanings = [] {
    std::unordered_map<std::string_view, Meaning> map;
    const auto for_each = [&map](std::string_view list, auto set) {
      for (; !list.empty(); list.remove_prefix(list.find(' ') + 1)) set(map[list.substr(0, list.find(' '))]);
    };
    for (const std::span<const Kind> kinds :
         {std::span<const Kind>(binaries), std::span<const Kind>(texts)}) {
      for (const Kind& kind : kinds)
        for_each(kind.extensions, [&](Meaning& meaning) { meaning.kind = &kind; });
    }
    for (const auto& row : compression_extensions) {
      for_each(row.first, [&](Meaning& meaning) { meaning.compression = row.second; });
    }
    for_each(weak_side_extensions, [](Meaning& meaning) { meaning.weak_side = true; });
    return map;
  }();
  const std::size_t dot = name.rfind('.');
  if (dot == std::string_view::npos) return {};
  const auto found = meanings.find(lower_case(name.substr(dot + 1)));
  name = name.substr(0, dot);
  return found != meanings.end() ? found->second : Meaning{};
}

const Kind* first_match(std::span<const Kind> kinds, const Head& head) {
  const auto found = std::ranges::find_if(kinds, [&](const Kind& kind) {
    if (!head.text.starts_with(kind.magic)) return false;
    return kind.looks != nullptr ? kind.looks(head) : !kind.magic.empty();
  });
  return found != kinds.end() ? &*found : nullptr;
}

}  // namespace

std::string Kind::advice_for(std::string_view path, std::string_view more) const {
  std::string words;
  std::string_view rest = advice;
  for (std::size_t at = 0; (at = rest.find("${")) != std::string_view::npos;) {
    const std::size_t end = rest.find('}', at);
    const std::string_view inside = rest.substr(at + 2, end - at - 2);
    const std::size_t equals = std::min(inside.find('='), inside.size());
    words += rest.substr(0, at);
    if (inside == "FILE") {
      words +=
          path == "-" ? "FILE" : format::shell_word((path.starts_with('-') ? "./" : "") + std::string(path));
    } else {
      words += option(inside.substr(0, equals), inside.substr(std::min(equals + 1, inside.size())));
      words += more;
    }
    rest.remove_prefix(end + 1);
  }
  return words.append(rest);
}

FileName parse_file_name(std::string_view path) {
  const std::string_view whole = base_name(path);
  std::string_view name = whole;
  Meaning said = cut_extension(name);
  if (said.compression != Compression::none && said.kind == nullptr) said.kind = cut_extension(name).kind;
  return {said.kind, said.compression, whole.substr(name.size())};
}

const Kind* kind_of_bytes(const Head& head) {
  return first_match(binaries, head);
}

const Kind* kind_of_text(Head head) {
  head.text = trim_start(head.text);
  return first_match(texts, head);
}

std::string principal_of(std::string_view path) {
  const std::string_view name = base_name(path);
  const std::string_view folder = path.substr(0, path.size() - name.size());
  if (name.starts_with("._")) return std::string(folder).append(name.substr(2));
  if (std::ranges::count(folder_files, name) > 0) return std::string(path);
  std::string_view stem = name;
  const Meaning said = cut_extension(stem);
  const bool strong =
      said.kind != nullptr && said.kind->treatment == side_file && said.kind->looks == nullptr;
  if ((strong || said.weak_side) && is_sequences(parse_file_name(stem).format())) {
    return std::string(folder).append(stem);
  }
  return std::string(strong ? path : "");
}

}  // namespace sparsix::detail
