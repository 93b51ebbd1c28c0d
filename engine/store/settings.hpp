#pragma once

#include <string>

#include "engine/shard/write_shard.hpp"
#include "format/metadata.hpp"

namespace sparsix::detail {

/// The settings that a file was built with.
ShardSettings settings_of(const format::Metadata& metadata);

/// As the flags of idxbuild: "--alphabet dna -r 16 --leaf-size 64".
std::string describe(const ShardSettings& settings);

}  // namespace sparsix::detail
