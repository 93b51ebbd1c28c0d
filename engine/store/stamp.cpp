#include "engine/store/stamp.hpp"

#include <sys/stat.h>

#include "format/manifest.hpp"

namespace sparsix::detail {
namespace {

std::uint64_t nanoseconds(const timespec& time) {
  return static_cast<std::uint64_t>(time.tv_sec) * 1'000'000'000 + static_cast<std::uint64_t>(time.tv_nsec);
}

}  // namespace

Stamp stamp_of(const std::filesystem::path& index) {
  struct stat status = {};
  if (stat(index.c_str(), &status) != 0) return {};
  const bool directory = S_ISDIR(status.st_mode);
  if (directory && stat((index / format::manifest_name).c_str(), &status) != 0) return {.directory = true};
  return {directory,
          {status.st_dev, status.st_ino, static_cast<std::uint64_t>(status.st_size),
           nanoseconds(status.st_mtim), nanoseconds(status.st_ctim)}};
}

}  // namespace sparsix::detail
