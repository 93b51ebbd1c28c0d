#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "format/checksum.hpp"
#include "format/file.hpp"
#include "format/layout.hpp"
#include "format/section_sink.hpp"

namespace sparsix::format {

/// Writes an index file front to back. The header goes last, so an unfinished file never opens.
class IndexWriter final : public SectionSink {
 public:
  /// The size and alignment of each write: that of a huge page, so that the page cache can use those.
  static constexpr std::size_t write_size = std::size_t{2} << 20;

  /// `file` must be empty.
  explicit IndexWriter(File file);

  void begin_section(Section section) override;
  void append(std::span<const std::byte> bytes) override;

  /// Writes the table and the header, syncs the file, and returns its header.
  Header finish();

 private:
  [[nodiscard]] std::uint64_t position() const { return written_ + pending_.size(); }
  void end_section();
  void write_out(std::span<const std::byte> bytes);

  File file_;
  Layout layout_;
  Checksum checksum_;
  std::vector<std::byte> pending_;
  std::uint64_t written_ = 0;
};

}  // namespace sparsix::format
