#include "engine/store/settings.hpp"

namespace sparsix::detail {

ShardSettings settings_of(const format::Metadata& metadata) {
  return {.alphabet = static_cast<Alphabet>(metadata.alphabet),
          .ignore_case = metadata.ignore_case != 0,
          .block_length = metadata.block_length,
          .leaf_size = metadata.leaf_size};
}

std::string describe(const ShardSettings& settings) {
  const bool flagged = settings.ignore_case && settings.alphabet == Alphabet::bytes;
  return "--alphabet " + std::string(to_string(settings.alphabet)) + (flagged ? " --ignore-case" : "") +
         " -r " + std::to_string(settings.block_length) + " --leaf-size " +
         std::to_string(settings.leaf_size);
}

}  // namespace sparsix::detail
