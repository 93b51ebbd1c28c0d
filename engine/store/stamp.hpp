#pragma once

#include <array>
#include <cstdint>
#include <filesystem>

namespace sparsix::detail {

/// What the file system says of an index without opening it. It changes with each publication.
struct Stamp {
  bool directory = false;
  /// Device, inode, size and times of the file, or of a directory's manifest. Zero if that is not there.
  std::array<std::uint64_t, 5> file = {};

  friend bool operator==(const Stamp&, const Stamp&) = default;
};

Stamp stamp_of(const std::filesystem::path& index);

}  // namespace sparsix::detail
