#include "engine/index/shard_set.hpp"

#include <string>

namespace sparsix::detail {

ShardSet::ShardSet(std::span<const ShardFiles> files, Pages pages) : first_negatives_{files.size()} {
  shards_.reserve(files.size());
  for (const ShardFiles& file : files) {
    const Shard& shard = shards_.emplace_back(file);
    first_documents_.push_back(first_documents_.back() + shard.live_documents());
    first_negatives_.push_back(first_negatives_.back() + shard.negatives.size());
    if (pages == Pages::release) file.release_pages();
  }
}

ShardSet::Home ShardSet::home_of(std::uint64_t document) const {
  if (document >= document_count()) {
    throw LookupError("there is no document " + std::to_string(document) + ": the index has " +
                      std::to_string(document_count()) + ", numbered from 0");
  }
  const auto after = std::upper_bound(first_documents_.begin(), first_documents_.end(), document);
  const Shard& shard = shards_[after - first_documents_.begin() - 1];
  return {shard, shard.deleted.stored_number(document - after[-1])};
}

void ShardSet::find(std::size_t shard, std::string_view name, std::vector<std::uint64_t>& found) const {
  for (const std::uint64_t document : shards_[shard].text.documents().find(name)) {
    if (!shards_[shard].deleted.holds(document)) found.push_back(number_of(shard, document));
  }
}

void ShardSet::append_hits(std::size_t shard, std::span<const HitKey> keys, std::vector<Hit>& hits) const {
  // By way of the first-level cache, since resizing the vector would write every hit twice.
  constexpr std::size_t hits_at_once = 256;
  alignas(line_bytes) std::array<std::byte, hits_at_once * sizeof(Hit)> room;
  Hit* piece = reinterpret_cast<Hit*>(room.data());
  for (std::size_t done = 0; done < keys.size(); done += hits_at_once) {
    const std::size_t size = std::min(hits_at_once, keys.size() - done);
    for (std::size_t at = 0; at < size * sizeof(Hit); at += line_bytes)
      prefetch(hits.data(), hits.size() * sizeof(Hit) + at);
    write_hits(shard, keys.subspan(done, size), piece);
    hits.insert(hits.end(), piece, piece + size);
  }
}

void ShardSet::append_alignments(std::size_t shard, std::span<const HitKey> keys, std::uint64_t least_length,
                                 std::vector<Alignment>& alignments) const {
  const Strand forward = coding().dna ? Strand::forward : Strand::none;
  for_each_segment(shards_[shard], keys, [&](const Segment& segment, const HitKey* key, const HitKey* end) {
    const std::uint64_t document = number_of(shard, segment.document);
    for (; key != end && segment.holds(key->position()); ++key) {
      const std::uint64_t start = coding().letters_in(segment.offset - segment.start + key->position());
      alignments.push_back({document, start, start + least_length + key->excess(), key->distance(),
                            key->reverse() ? Strand::reverse : forward});
    }
    return key;
  });
}

void ShardSet::write_hits(std::size_t shard, std::span<const HitKey> keys, Hit* out) const {
  // A key's strand and distance, as the last word of a Hit.
  using Tails = std::array<std::uint64_t, 1 << (HitKey::position_shift - HitKey::distance_shift)>;
  static_assert(offsetof(Hit, mismatches) == 16 && offsetof(Hit, strand) == 20 && sizeof(Hit) == 24);
  constexpr auto tails_with = [](Strand forward) {
    Tails tails{};
    for (unsigned bits = 0; bits < tails.size(); ++bits) {
      const HitKey key = HitKey::from_bits(bits << HitKey::distance_shift);
      tails[bits] = key.distance() | static_cast<std::uint64_t>(key.reverse() ? Strand::reverse : forward)
                                         << 32;
    }
    return tails;
  };
  static constexpr std::array all_tails{tails_with(Strand::none), tails_with(Strand::forward)};
  const Coding coding = this->coding();
  const Tails& tails = all_tails[coding.dna ? 1 : 0];
  const std::uint64_t first_document = first_documents_[shard];
  const DeletedDocuments* const deleted = shards_[shard].deleted.empty() ? nullptr : &shards_[shard].deleted;
  for_each_segment(shards_[shard], keys, [&](const Segment segment, const HitKey* key, const HitKey* end) {
    const std::uint64_t document =
        first_document + (deleted != nullptr ? deleted->live_number(segment.document) : segment.document);
    Hit* hit = out + (key - keys.data());
    do {
      const HitKey here = *key;
      hit->document = document;
      hit->position = coding.letters_in(segment.offset - segment.start + here.position());
      store(&hit->mismatches, tails[(here.bits() >> HitKey::distance_shift) % tails.size()]);
      ++hit;
    } while (++key != end && segment.holds(key->position()));
    return key;
  });
}

}  // namespace sparsix::detail
