#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

namespace sparsix::format {

/// The settings and totals of one index file. Each structure keeps its own sizes in its own section.
struct Metadata {
  std::uint8_t alphabet = 0;  ///< A sparsix::Alphabet.
  std::uint8_t ignore_case = 0;
  std::uint32_t block_length = 0;
  std::uint32_t leaf_size = 0;
  std::uint64_t documents = 0;
  std::uint64_t letters = 0;

  friend bool operator==(const Metadata&, const Metadata&) = default;
};

std::vector<std::byte> encode_metadata(const Metadata& metadata);

/// Throws FormatError (damaged) if `bytes` are not a record.
Metadata decode_metadata(std::span<const std::byte> bytes);

}  // namespace sparsix::format
