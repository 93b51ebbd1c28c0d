#pragma once

#include <functional>

#include "engine/input/file_stream.hpp"
#include "engine/input/line_reader.hpp"
#include "engine/input/parsers.hpp"
#include "engine/input/reading.hpp"

namespace sparsix::detail {

/// Where files of documents and files of patterns differ.
struct FileRules {
  /// What `automatic` comes to for a file that is not FASTA, FASTQ or JSON Lines.
  InputFormat plain_format = InputFormat::text;
  /// Whether content is judged even behind an extension such as .txt.
  bool sequences_expected = false;
  /// Whether a pipe is judged by a plain first line alone, as its writer may wait for an answer to it.
  bool prompt = false;
  std::function<void(LineReader&, Reading&)> read_lines = detail::read_lines;
};

/// Opens, decompresses, decodes and parses one file, and has `reading` reject it if it is bad.
void read_file(const InputFile& file, const FileRules& rules, Reading& reading);

}  // namespace sparsix::detail
