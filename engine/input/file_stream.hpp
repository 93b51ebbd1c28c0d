#pragma once

#include <filesystem>

#include "engine/input/reading.hpp"
#include "engine/input/stream.hpp"

namespace sparsix::detail {

/// A file to be read.
struct InputFile {
  std::filesystem::path path;  ///< "-" for standard input.
  bool named = true;           ///< Given by the caller, not found in a directory.
  bool regular = false;        ///< It can be read twice, and never keeps a reader waiting.
};

/// The bytes of a file, a pipe or standard input. Reports progress at each read, and while it waits.
class FileStream final : public Stream {
 public:
  FileStream(const InputFile& file, Reading& reading);
  ~FileStream() override;

 private:
  std::size_t produce(std::span<char> out) override;
  void wait_for_input();

  Reading& reading_;
  bool regular_;
  bool owned_;
  int descriptor_;
};

}  // namespace sparsix::detail
