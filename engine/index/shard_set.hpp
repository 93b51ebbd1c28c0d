#pragma once

#include <sparsix/query.hpp>

#include <cstdint>
#include <span>
#include <vector>

#include "engine/search/hit_key.hpp"
#include "engine/shard/shard.hpp"

namespace sparsix::detail {

/// Calls take(segment, key, end) for the segment of the first of `keys`. That takes some keys that the
/// segment holds, from `key` on, and returns the next, with which it goes on.
template <class Take>
void for_each_segment(const Shard& shard, std::span<const HitKey> keys, Take take) {
  // More segments than this do not stay in the cache.
  constexpr std::uint64_t many_segments = 1 << 16;
  constexpr std::size_t keys_at_once = 192;
  const SegmentTable& segments = shard.text.segments();
  const bool uncached = segments.size() > many_segments;
  for (const HitKey *key = keys.data(), *all_end = key + keys.size(); key != all_end;) {
    const HitKey* end = uncached ? key + std::min<std::size_t>(all_end - key, keys_at_once) : all_end;
    for (const HitKey* ahead = key; uncached && ahead != end; ++ahead)
      segments.prefetch_row(ahead->position());
    while (key != end) {
      const Segment segment = segments.at(key->position());
      require(segment.holds(key->position()) && segment.document < shard.text.documents().size(),
              Section::segments);
      key = take(segment, key, end);
    }
  }
}

/// The shards of an index, which number their live documents on from one another.
class ShardSet {
 public:
  /// The shard that holds a document, and the number that it has there.
  struct Home {
    const Shard& shard;
    std::uint64_t document;

    [[nodiscard]] std::string_view name() const { return shard.text.documents().name(document); }
    /// In bytes as they were read.
    [[nodiscard]] std::uint64_t length() const { return shard.text.documents().length(document); }
    /// As TextView::has_at(), for any `offset` up to its length.
    [[nodiscard]] bool has_at(std::uint64_t offset, std::string_view letters, std::string& room) const {
      return letters.size() <= length() - offset && shard.text.has_at(document, offset, letters, room);
    }
  };

  /// What becomes of the pages that opening reads.
  enum class Pages : std::uint8_t { keep, release };

  /// The files, at least one and all with the same settings, must outlive it. Throws Damage.
  explicit ShardSet(std::span<const ShardFiles> files, Pages pages = Pages::keep);

  [[nodiscard]] std::size_t size() const { return shards_.size(); }
  [[nodiscard]] const Shard& operator[](std::size_t shard) const { return shards_[shard]; }
  [[nodiscard]] std::span<const Shard> all() const { return shards_; }
  [[nodiscard]] const Coding& coding() const { return shards_.front().coding; }
  [[nodiscard]] std::uint64_t first_document(std::size_t shard) const { return first_documents_[shard]; }
  [[nodiscard]] std::uint64_t document_count() const { return first_documents_.back(); }
  /// The number in the index of a shard's live `document`.
  [[nodiscard]] std::uint64_t number_of(std::size_t shard, std::uint64_t document) const {
    return first_documents_[shard] + shards_[shard].deleted.live_number(document);
  }

  /// The negatives of all shards are numbered on from the shards themselves.
  [[nodiscard]] std::size_t first_negative(std::size_t shard) const { return first_negatives_[shard]; }
  [[nodiscard]] std::size_t size_with_negatives() const { return first_negatives_.back(); }

  /// Throws LookupError.
  [[nodiscard]] Home home_of(std::uint64_t document) const;

  /// Appends the numbers of a shard's live documents of that name, in order.
  void find(std::size_t shard, std::string_view name, std::vector<std::uint64_t>& found) const;

  /// Writes, or appends, the hits that a shard's `keys` stand for.
  void write_hits(std::size_t shard, std::span<const HitKey> keys, Hit* out) const;
  void append_hits(std::size_t shard, std::span<const HitKey> keys, std::vector<Hit>& hits) const;
  void append_alignments(std::size_t shard, std::span<const HitKey> keys, std::uint64_t least_length,
                         std::vector<Alignment>& alignments) const;

 private:
  std::vector<Shard> shards_;
  std::vector<std::uint64_t> first_documents_{0};
  std::vector<std::size_t> first_negatives_;
};

}  // namespace sparsix::detail
