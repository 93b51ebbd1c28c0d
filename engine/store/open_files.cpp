#include "engine/store/open_files.hpp"

#include "engine/store/settings.hpp"
#include "engine/store/stamp.hpp"
#include "format/checksum.hpp"
#include "format/failure.hpp"
#include "format/manifest.hpp"

namespace sparsix::detail {
namespace {

namespace fs = std::filesystem;
using Kind = FormatError::Kind;

/// Each retry means that another index was published while this one was being opened.
constexpr unsigned max_attempts = 1000;

/// Returns what `open` does, but throws `if_missing()` for a file that is not there.
template <class Open, class Missing>
auto open_part(Open open, Missing if_missing) {
  try {
    return open();
  } catch (const IoError& error) {
    if (error.code() == std::errc::no_such_file_or_directory) throw if_missing();
    throw;
  }
}

format::IndexFile open_shard(const fs::path& directory, std::size_t number, const format::ShardEntry& entry,
                             const format::MapOptions& options) {
  const std::string name = format::shard_name(number, entry.identity);
  const auto fault = [&](const char* what) {
    return format::format_error(Kind::damaged, directory, "shard " + name + what);
  };
  format::IndexFile file = open_part([&] { return format::IndexFile::open(directory / name, options); },
                                     [&] { return fault(" is missing"); });
  if (format::ShardEntry{file.identity(), file.size()} != entry) {
    throw fault(" is not the one that the manifest lists");
  }
  return file;
}

IndexFiles open_directory(const fs::path& directory, const format::MapOptions& options) {
  const fs::path path = directory / format::manifest_name;
  const format::Mapping mapped = open_part(
      [&] { return format::Mapping(path); },
      [&] { return format::format_error(Kind::foreign, directory, "it is a directory with no manifest"); });
  const format::Manifest manifest = format::decode_manifest(mapped.bytes(), path);
  IndexFiles index{.files = {},
                   .sharded = true,
                   .identity = format::checksum_of(mapped.bytes()),
                   .bytes = mapped.bytes().size()};
  for (const format::ShardEntry& entry : manifest) {
    index.files.push_back(open_shard(directory, index.files.size(), entry, options));
    index.bytes += entry.bytes;
    if (settings_of(index.files.back().metadata()) != settings_of(index.files.front().metadata())) {
      throw format::format_error(Kind::damaged, directory, "its shards were built with different settings");
    }
  }
  return index;
}

IndexFiles open_single(const fs::path& path, const format::MapOptions& options) {
  IndexFiles index;
  index.files.push_back(format::IndexFile::open(path, options));
  index.identity = index.files.front().identity();
  index.bytes = index.files.front().size();
  return index;
}

}  // namespace

IndexFiles open_index_files(const fs::path& path, const OpenOptions& options) {
  const format::MapOptions mapping{.prefault = options.prefault, .lock = options.lock};
  for (unsigned attempt = 1;; ++attempt) {
    const Stamp before = stamp_of(path);
    try {
      return before.directory ? open_directory(path, mapping) : open_single(path, mapping);
    } catch (const Error&) {
      if (attempt == max_attempts || stamp_of(path) == before) throw;
    }
  }
}

}  // namespace sparsix::detail
