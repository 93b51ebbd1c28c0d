#pragma once

#include <filesystem>
#include <span>

#include "format/file.hpp"
#include "format/manifest.hpp"
#include "format/workspace.hpp"

namespace sparsix::format {

/// What an index may replace besides an index. A directory that holds anything else is never replaced.
struct Replaceable {
  bool any_file = false;
  bool empty_directory = false;
};

/// A whole, synced index file: in the workspace, or already at Destination::shard_path().
struct ReadyShard {
  std::filesystem::path path;
  ShardEntry entry;
};

/// The path at which an index is to appear, locked against other builds. Each way of publishing takes effect
/// in one rename, so readers and crashes see the old index or the new one.
class Destination {
 public:
  /// Follows symbolic links. Throws IoError if `output` cannot be written, is locked, or may not be replaced.
  Destination(const std::filesystem::path& output, Replaceable replaceable);

  [[nodiscard]] const std::filesystem::path& path() const { return path_; }
  [[nodiscard]] const std::filesystem::path& shown() const { return shown_; }
  [[nodiscard]] std::filesystem::path shard_path(std::size_t number, const ShardEntry& entry) const;
  Workspace& workspace() { return workspace_; }

  /// Renames a file. Errors name the output.
  void move(const std::filesystem::path& from, const std::filesystem::path& to) const;
  /// Throws now if publish_directory() could not replace what is there.
  void check_can_shard() const;

  /// Publishes one file. Returns false, having changed nothing, if the path is a directory that has to stay.
  bool publish_file(const std::filesystem::path& file);
  /// Publishes a directory of `shards`, and returns the size of its manifest.
  std::uint64_t publish_directory(std::span<const ReadyShard> shards);

 private:
  void fill(const std::filesystem::path& directory, std::span<const ReadyShard> shards) const;

  std::filesystem::path shown_;
  Replaceable replaceable_;
  std::filesystem::path path_;
  File parent_;
  Workspace workspace_;
};

}  // namespace sparsix::format
