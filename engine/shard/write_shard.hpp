#pragma once

#include <sparsix/types.hpp>

#include <cstdint>

#include "engine/text/collection.hpp"
#include "format/metadata.hpp"
#include "format/section_sink.hpp"

namespace sparsix::detail {

/// Everything but the documents that decides the bytes of an index file. Nothing is `automatic` or 0.
struct ShardSettings {
  Alphabet alphabet = Alphabet::bytes;
  bool ignore_case = false;  ///< True for dna and protein, false for tokens.
  unsigned block_length = 0;
  unsigned leaf_size = 0;

  friend bool operator==(const ShardSettings&, const ShardSettings&) = default;
};

inline ShardSettings settings_of(const format::Metadata& metadata) {
  return {static_cast<Alphabet>(metadata.alphabet), metadata.ignore_case != 0, metadata.block_length,
          metadata.leaf_size};
}

/// What the memory of a build depends on.
struct ShardShape {
  std::uint64_t text_bytes = 0;
  std::uint64_t name_bytes = 0;
  std::uint64_t documents = 0;
  std::uint64_t breaks = 0;  ///< For DNA: the runs of one letter other than ACGTU.
};

/// The most that write_shard() holds at once, its documents included, whatever their letters are.
std::uint64_t shard_build_memory(const ShardShape& shape, const ShardSettings& settings, unsigned threads);

/// Indexes `documents`, freeing them on the way, and gives `sink` every section, the metadata too.
/// The documents may be none, or empty. The bytes do not depend on `threads`, which is at least 1.
format::Metadata write_shard(Collection documents, const ShardSettings& settings, format::SectionSink& sink,
                             unsigned threads, const ProgressCallback& on_progress);

}  // namespace sparsix::detail
