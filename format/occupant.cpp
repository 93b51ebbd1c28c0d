#include "format/occupant.hpp"

#include <unistd.h>

#include <algorithm>

#include "format/failure.hpp"
#include "format/file.hpp"
#include "format/manifest.hpp"

namespace sparsix::format {
namespace {

namespace fs = std::filesystem;

bool has_magic(const fs::path& path, const Magic& magic) {
  std::error_code unknown;
  if (!fs::is_regular_file(path, unknown)) return false;
  Magic start = {};
  return File::open(path).read(0, std::as_writable_bytes(std::span(start))) && start == magic;
}

Occupant directory_occupant(const fs::path& path) {
  if (access(path.c_str(), R_OK | X_OK) != 0) throw io_error(path, "read");
  const std::set<std::string> names = names_in(path);
  if (names.empty()) return Occupant::empty_directory;
  const auto shards = static_cast<std::size_t>(std::ranges::count_if(names, is_shard_name));
  const std::size_t manifests = names.count(std::string(manifest_name));
  if (shards > 0 && shards + manifests == names.size()) return Occupant::index_directory;
  if (!has_magic(path / manifest_name, manifest_magic)) return Occupant::other_directory;
  return names.size() == 1 ? Occupant::index_directory : Occupant::shared_directory;
}

}  // namespace

Occupant occupant_of(const fs::path& path) {
  struct stat status = {};
  if (stat(path.c_str(), &status) != 0) {
    if (errno == ENOENT) return Occupant::nothing;
    throw io_error(path, "write");
  }
  if (S_ISDIR(status.st_mode)) return directory_occupant(path);
  if (!S_ISREG(status.st_mode)) return Occupant::special_file;
  return status.st_size == 0 || has_magic(path, index_magic) ? Occupant::index_file : Occupant::other_file;
}

}  // namespace sparsix::format
