#pragma once

#include <string>

#include "engine/shard/write_shard.hpp"

namespace sparsix::detail {

/// As the flags of idxbuild: "--alphabet dna -r 16 --leaf-size 64".
std::string describe(const ShardSettings& settings);

}  // namespace sparsix::detail
