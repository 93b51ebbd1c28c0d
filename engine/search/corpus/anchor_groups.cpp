// A group is anchors whose surroundings may be equal, in the order of the text. Comparing every pair would
// cost 20,000² for a passage with 20,000 copies, so a group is settled by halves.
//
// All its members are compared with the first. That settles the first, and every member whose windows the
// first has too: for plain copies, all of them. The rest are settled for each half of the offsets apart. The
// windows of a half share a longer core around the anchor, and by the hash of that the group falls into
// smaller ones. At a single offset the core is the window, so a group is then plain copies.
//
//     offsets 0 to 3        0 and 1         2 and 3          A is the anchor, = the core
//     ...A====...           .A======.       .==A====.

#include "engine/search/corpus/anchor_groups.hpp"

#include "engine/bits/hash.hpp"
#include "engine/bits/vector_sort.hpp"
#include "engine/search/long_vectors.hpp"
#include "engine/search/reading.hpp"

namespace sparsix::detail {
namespace {

/// Up to so many members, comparing all pairs costs less than hashing and sorting them twice.
constexpr std::size_t small_group = 8;
/// The text of so many anchors is fetched together.
constexpr std::size_t anchors_ahead = 64;

std::uint64_t hash_of(PackedView symbols, std::uint64_t position, std::uint64_t length, Meter& meter) {
  std::uint64_t hash = 0;
  for (const unsigned most = symbols.window_symbols(); length != 0; meter.spend(1)) {
    const auto count = static_cast<unsigned>(std::min<std::uint64_t>(length, most));
    hash = mix(hash + symbols.field(position, count) + golden_multiplier);
    position += count;
    length -= count;
  }
  return hash;
}

}  // namespace

void AnchorGroups::mark(Entries entries) {
  sort(entries);
  entries = drop_lone(entries);
  for (std::size_t fetched = 0; !entries.empty();) {
    const Entries group = first_group(entries);
    if (fetched < group.size()) {
      const std::size_t wanted = std::min(entries.size(), group.size() + anchors_ahead);
      prefetch(entries.subspan(fetched, wanted - fetched));
      fetched = wanted;
    }
    settle(group, {0, job_.offsets - 1});
    entries = entries.subspan(group.size());
    fetched -= group.size();
  }
}

AnchorGroups::Entries AnchorGroups::first_group(Entries sorted) {
  std::size_t size = 1;
  for (; size < sorted.size() && (sorted[size] ^ sorted[0]) <= job_.letter_mask; ++size) meter_.spend(1);
  return sorted.first(size);
}

/// Keeps the anchors that share their hash, each once: the scans of two ranges may both have found it.
AnchorGroups::Entries AnchorGroups::drop_lone(Entries sorted) {
  std::uint64_t* kept = sorted.data();
  for (Entries rest = sorted; !rest.empty(); meter_.spend(1)) {
    const Entries group = first_group(rest);
    rest = rest.subspan(group.size());
    if (group.front() == group.back()) continue;
    *kept++ = group.front();
    for (const std::uint64_t entry : group) {
      if (entry != kept[-1]) *kept++ = entry;
    }
  }
  return {sorted.data(), kept};
}

void AnchorGroups::sort(Entries entries) {
  constexpr std::size_t least_for_vectors = 64;
  constexpr std::size_t most_at_once = 1 << 18;  // They take a few milliseconds.
  if (entries.size() >= least_for_vectors && entries.size() <= most_at_once && vector_sort(kernel_, entries))
    return meter_.spend(entries.size());
  sort_metered(entries, meter_);
}

void AnchorGroups::prefetch(Entries entries) const {
  const JoinedText& text = job_.text;
  const bool announcing = text.shard(0).on_disk && reads_from_disk();
  for (const std::uint64_t entry : entries) {
    const std::size_t number = text.shard_of(entry & job_.letter_mask);
    const std::uint64_t position = text.position_of(entry & job_.letter_mask, number);
    const PackedView symbols = text.shard(number).text.symbols();
    if (announcing) symbols.prefetch<AnnouncingKernel>(position);
    const std::uint64_t line = symbols.symbols_in(8 * line_bytes);
    for (const std::uint64_t near : {position - line / 2, position + line / 2, position + 3 * line / 2})
      symbols.prefetch(near);
    meter_.spend(1);
  }
}

/// Marks every window at those offsets that two members share. Only reorders the group, and changes its
/// hashes.
void AnchorGroups::settle(Entries group, Offsets offsets) {
  while (group.size() > 1) {
    group = compare_with_first(group, offsets);
    if (group.size() <= small_group || offsets.least == offsets.most) continue;
    const std::uint64_t middle = (offsets.least + offsets.most) / 2;
    split(group, {offsets.least, middle});
    return split(group, {middle + 1, offsets.most});
  }
}

/// Returns the members that are not settled by that, still in order.
AnchorGroups::Entries AnchorGroups::compare_with_first(Entries group, Offsets offsets) {
  const Site first = site_of(group[0]);
  const std::uint64_t most_after = job_.window - offsets.least;
  std::size_t unsettled = 0;
  for (std::uint64_t& entry : group.subspan(1)) {
    const Site other = site_of(entry);
    SPARSIX_ASSERT(first.letter < other.letter);
    const std::uint64_t before = job_.text.agree_before(first, other, offsets.most, meter_);
    const std::uint64_t after = job_.text.agree_after(first, other, most_after, meter_);
    if (before + after >= job_.window)
      job_.mark(first.letter - before, other.letter - before, before + after, meter_);
    if (before < std::min(other.before, offsets.most) || after < std::min(other.after, most_after))
      std::swap(entry, group[++unsettled]);
    meter_.spend(1);
  }
  return group.subspan(1, unsettled);
}

/// Settles the smaller groups that have equal cores. A member whose core leaves its segment has no window.
void AnchorGroups::split(Entries group, Offsets offsets) {
  const std::uint64_t after = job_.window - offsets.most;
  const std::uint64_t core_symbols = (offsets.least + after) * job_.text.coding().stride;
  std::size_t with_windows = 0;
  for (std::uint64_t& entry : group) {
    const Site site = site_of(entry);
    meter_.spend(1);
    if (site.before < offsets.least || site.after < after) continue;
    const std::uint64_t core = job_.text.moved(site, -offsets.least).position;
    entry = job_.entry(hash_of(site.symbols, core, core_symbols, meter_), site.letter);
    std::swap(entry, group[with_windows++]);
  }
  Entries rest = group.first(with_windows);
  sort(rest);
  while (!rest.empty()) {
    const Entries part = first_group(rest);
    settle(part, offsets);
    rest = rest.subspan(part.size());
  }
}

}  // namespace sparsix::detail
