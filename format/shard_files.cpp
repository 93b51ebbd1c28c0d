#include <unistd.h>

#include <algorithm>
#include <array>
#include <cinttypes>
#include <cstdio>

#include "format/file.hpp"
#include "format/manifest.hpp"

namespace sparsix::format {

std::string shard_name(std::size_t number, std::uint64_t identity) {
  std::array<char, 48> name = {};
  const int length = std::snprintf(name.data(), name.size(), "%05zu-%016" PRIx64 ".idx", number, identity);
  return {name.data(), static_cast<std::size_t>(length)};
}

bool is_shard_name(std::string_view name) {
  return std::ranges::equal(name, shard_name(0, 0), [](char letter, char model) {
    if (model != '0') return letter == model;
    return (letter >= '0' && letter <= '9') || (letter >= 'a' && letter <= 'f');
  });
}

void remove_shards(const std::filesystem::path& directory, const std::set<std::string>& kept) {
  for (const std::string& name : names_in(directory)) {
    if (is_shard_name(name) && !kept.contains(name)) unlink((directory / name).c_str());
  }
}

}  // namespace sparsix::format
