#pragma once

#include <cstdint>
#include <filesystem>

namespace sparsix::format {

/// What lies at a path. An index that is damaged, truncated or newer is still an index.
enum class Occupant : std::uint8_t {
  nothing,
  index_file,  ///< Or an empty file, as mktemp leaves.
  other_file,
  special_file,
  empty_directory,
  index_directory,
  shared_directory,  ///< A sharded index, among files that are not part of it.
  other_directory,
};

/// Throws IoError if that cannot be found out.
Occupant occupant_of(const std::filesystem::path& path);

}  // namespace sparsix::format
