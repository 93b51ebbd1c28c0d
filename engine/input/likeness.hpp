#pragma once

#include <sparsix/input.hpp>

#include <string_view>

namespace sparsix::detail {

struct Kind;

/// The evidence from which the kind of a file is told.
struct Head {
  std::string_view text;  ///< The start of the file.
  bool whole = false;     ///< There is no more.
  const Kind* named_as = nullptr;
  const InputOptions* options = nullptr;
  bool of_patterns = false;
};

// The looks of the kinds in kinds.cpp, for a head that has their magic.

[[nodiscard]] bool is_named_as_binary(const Head& head);
[[nodiscard]] bool looks_like_short_ids(const Head& head);
[[nodiscard]] bool looks_like_npz(const Head& head);
[[nodiscard]] bool looks_like_docx(const Head& head);
[[nodiscard]] bool looks_like_xlsx(const Head& head);
[[nodiscard]] bool looks_like_odt(const Head& head);
[[nodiscard]] bool looks_like_office(const Head& head);
[[nodiscard]] bool looks_like_tar(const Head& head);
[[nodiscard]] bool looks_like_dictionary(const Head& head);
[[nodiscard]] bool looks_like_sam(const Head& head);
[[nodiscard]] bool looks_like_gfa(const Head& head);
[[nodiscard]] bool looks_like_phylip(const Head& head);
[[nodiscard]] bool looks_like_fasta(const Head& head);
[[nodiscard]] bool looks_like_fastq(const Head& head);
[[nodiscard]] bool looks_like_genbank(const Head& head);
[[nodiscard]] bool looks_like_embl(const Head& head);
[[nodiscard]] bool looks_like_jsonl(const Head& head);
[[nodiscard]] bool looks_like_json_array(const Head& head);

/// Whether `text` starts with '{' and then a key or '}'.
[[nodiscard]] bool starts_like_json_object(std::string_view text);

/// Whether `text` starts with a header and then either DNA, or letters and a '+' line.
[[nodiscard]] bool starts_like_fastq(std::string_view text);

/// Whether `text` starts with a whole four-line FASTQ record.
[[nodiscard]] bool starts_with_fastq_record(std::string_view text);

}  // namespace sparsix::detail
