#pragma once

#include <sparsix/index.hpp>

#include <filesystem>
#include <utility>

#include "engine/index/open_files.hpp"
#include "engine/index/shard_set.hpp"
#include "engine/search/corpus/letter_runs.hpp"

namespace sparsix {

/// What the copies of an Index share.
struct Index::State {
  State(std::filesystem::path opened, detail::IndexFiles mapped)
      : path(std::move(opened)), files(std::move(mapped)), shards(files.shards) {}

  std::filesystem::path path;
  detail::IndexFiles files;
  detail::ShardSet shards;
  detail::LetterRunsCache letter_runs{shards.size_with_negatives()};
};

namespace detail {

[[noreturn]] void throw_with_path(const Damage& damage, const std::filesystem::path& path);
[[noreturn]] void throw_out_of_memory();

/// Returns work(), and names the index in any Damage that it throws.
template <class Work>
auto naming_damage(const std::filesystem::path& path, Work work) {
  try {
    return work();
  } catch (const Damage& damage) {
    throw_with_path(damage, path);
  }
}

/// As naming_damage(), and memory that runs out is a ResourceError.
template <class Work>
auto as_query(const std::filesystem::path& path, Work work) {
  try {
    return naming_damage(path, work);
  } catch (const std::bad_alloc&) {
    throw_out_of_memory();
  }
}

}  // namespace detail
}  // namespace sparsix
