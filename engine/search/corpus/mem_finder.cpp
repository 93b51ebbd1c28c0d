// Seeds are cut from the query at every s-th letter, where s has no factor in common with r. Along a match,
// they then fall on each of the r offsets in turn, and so one in r starts at a block boundary of the text. A
// seed is therefore sought only there, which is one offset in place of r (the idea of copMEM). With r = 3:
//
//     text      |. . .|. . .|. . .|. . .|. . .|
//     seeds        x   x   X   x   x   X          s = 2; those marked X are found
//
// Most seeds end at the Bloom filter. The hits of the others are extended along the text. A match has a hit
// every r·s letters, and belongs to the first: the one that cannot be extended that far towards the query's
// start. A reverse match goes by the forward strand too, so a range of the query has the matches that start
// in it, and ranges can be sorted apart.
//
// If the least length leaves too short a seed, every window of that length is a seed, at every offset.

#include "engine/search/corpus/mem_finder.hpp"

#include <array>
#include <numeric>

#include "engine/search/reading.hpp"

namespace sparsix::detail {
namespace {

/// So many are filtered together, and enough of them pass to fill several searches.
constexpr std::size_t seeds_at_once = 512;
/// Longer seeds would be no rarer, and sparser ones no faster.
constexpr std::uint64_t longest_seed = 128;
constexpr std::uint64_t longest_step = 64;
/// Beyond so many hits by chance for a seed of bases, a search at every offset costs less than they do.
constexpr std::uint64_t most_chance_hits = 32;

}  // namespace

Seeding choose_seeding(const Shard& shard, std::uint64_t min_length) {
  const std::uint64_t block = shard.settings.block_length;
  const auto at_boundaries = [&](std::uint64_t step) {
    return Seeding{std::min(min_length - block * step + 1, longest_seed), step, block * step,
                   Placement::block_boundary};
  };
  // A seed of half the length has few hits that lead to nothing. It should also be long enough for the
  // filter.
  const std::uint64_t half = min_length / 2 + 1;
  const std::uint64_t wanted = std::max(half, shard.coding.letters_in(GramFilter::gram_symbols));
  for (std::uint64_t step = longest_step; step > 1; --step) {
    if (std::gcd(step, block) == 1 && block * step + wanted - 1 <= min_length) return at_boundaries(step);
  }
  if (block + half - 1 <= min_length) {
    const Seeding seeding = at_boundaries(1);
    const std::uint64_t seed_bits =
        std::min<std::uint64_t>(seeding.length * shard.coding.stride * shard.coding.symbol_bits, 63);
    if (shard.samples.size() >> seed_bits <= most_chance_hits) return seeding;
  }
  return {.length = min_length};
}

MemFinder::MemFinder(const QueryText& queries, const MemOptions& options, KernelId kernel, Meter& meter)
    : queries_(queries), options_(options), meter_(meter), searcher_(kernel, meter), lister_(kernel, meter) {}

bool MemFinder::find(const Shard& shard, std::uint64_t first_document, const Request& request) {
  shard_ = &shard;
  first_document_ = first_document;
  request_ = request;
  seeding_ = choose_seeding(shard, options_.min_length);
  SPARSIX_ASSERT(seeding_.length + seeding_.spacing - 1 <= options_.min_length);
  seeds_.clear();
  const std::uint64_t step = seeding_.step;
  const auto& pieces = queries_.pieces();
  for (auto i = queries_.piece_at(request.begin); i < pieces.size() && pieces[i].first < request.end; ++i) {
    const std::uint64_t begin = std::max(request.begin, pieces[i].first) - pieces[i].first;
    const std::uint64_t last_start =
        std::min(request.end - 1 - pieces[i].first, pieces[i].length - options_.min_length);
    for (auto start = divide_up(begin, step) * step; start < last_start + seeding_.spacing; start += step) {
      sow(i, start);
      if (seeds_.size() >= seeds_at_once && !search()) return false;
    }
  }
  return search();
}

void MemFinder::sow(std::uint64_t piece, std::uint64_t start) {
  const std::uint64_t stride = shard_->coding.stride;
  seeds_.emplace_back(queries_.start_of(piece, false) + start * stride, piece, start, false);
  if (queries_.strands() == 1) return;
  const std::uint64_t mirrored = queries_.pieces()[piece].length - start - seeding_.length;
  seeds_.emplace_back(queries_.start_of(piece, true) + mirrored, piece, start, true);
}

/// Drops the seeds whose gram after so many symbols starts no sample.
void MemFinder::filter(std::uint64_t skipped) {
  const GramFilter grams = shard_->filter;
  const PackedView symbols = queries_.symbols();
  const bool announcing = shard_->on_disk && reads_from_disk();
  const std::size_t size = seeds_.size();
  hashes_.resize(size);
  std::uint64_t* hashes = hashes_.data();
  Seed* seeds = seeds_.data();
  for (std::size_t i = 0; i < size; ++i) hashes[i] = GramFilter::hash(symbols, seeds[i].position + skipped);
  for (std::size_t i = 0; announcing && i < size; ++i) grams.prefetch<AnnouncingKernel>(hashes[i]);
  for (std::size_t i = 0; i < size; ++i) grams.prefetch(hashes[i]);
  meter_.spend(size);
  std::size_t kept = 0;
  for (std::size_t i = 0; i < size; ++i) {
    seeds[kept] = seeds[i];
    kept += grams.may_hold(hashes[i]) ? 1 : 0;
  }
  seeds_.resize(kept);
}

/// Extends the hits of the seeds, and drops those. Returns false if the rows are too many.
bool MemFinder::search() {
  const Shard& shard = *shard_;
  const std::uint64_t length = seeding_.length * shard.coding.stride;
  if (seeding_.placement == Placement::block_boundary && length >= GramFilter::gram_symbols) {
    filter(0);
    const std::uint64_t blocks = (length - GramFilter::gram_symbols) / shard.coding.block;
    if (blocks != 0) filter(blocks * shard.coding.block);
  }
  std::array<Probe, most_probes> probes;
  for (std::size_t first = 0; first < seeds_.size(); first += most_probes) {
    const std::size_t size = std::min(most_probes, seeds_.size() - first);
    for (std::size_t i = 0; i < size; ++i) probes[i] = {seeds_[first + i].position, length};
    searcher_.search(shard, queries_.symbols(), {probes.data(), size}, Goal::locate, options_.route,
                     findings_, seeding_.placement);
    for (const Spot& spot : findings_.spots) shard.text.symbols().prefetch(spot.position);
    gathered_.probes = {};
    for (std::size_t i = 0; i < size; ++i) {
      const auto extend_all = [&](std::span<HitKey> keys) {
        fetch_text(shard, keys);
        return std::ranges::all_of(keys,
                                   [&](HitKey key) { return extend(seeds_[first + i], key.position()); });
      };
      if (findings_.counts[i] != 0 && !lister_.list(shard, findings_, {i, i + 1}, gathered_, extend_all))
        return false;
    }
  }
  seeds_.clear();
  return true;
}

/// Adds the match around a seed's hit, if that is its first and it is wanted. Returns false if there is no
/// room.
bool MemFinder::extend(const Seed& seed, std::uint64_t position) {
  const Coding& coding = shard_->coding;
  const PackedView text = shard_->text.symbols();
  const PackedView query = queries_.symbols();
  const std::uint64_t length = seeding_.length * coding.stride;
  require(position < shard_->text.length(), Section::sa);
  const Segment segment = shard_->text.segments().at(position);
  require(segment.holds(position) && position + length <= segment.end() &&
              segment.document < shard_->text.documents().size(),
          Section::segments);
  meter_.spend(1);
  // How many letters agree beyond one end of the seed, as the text reads, up to `most`.
  const auto reach = [&](bool leftwards, std::uint64_t most) {
    const std::uint64_t room = leftwards ? position - segment.start : segment.end() - position - length;
    const std::uint64_t limit = std::min(most * coding.stride, room);
    return coding.letters_in(
        leftwards ? meter_.common_suffix(text, position, query, seed.position, limit)
                  : meter_.common_prefix(text, position + length, query, seed.position + length, limit));
  };
  const std::uint64_t before = reach(!seed.reverse, std::min(seed.start, seeding_.spacing));
  const QueryText::Piece& piece = queries_.pieces()[seed.piece];
  const std::uint64_t start = seed.start - before;
  if (before == seeding_.spacing || piece.first + start < request_.begin ||
      piece.first + start >= request_.end)
    return true;
  if (shard_->deleted.holds(segment.document)) return true;
  const std::uint64_t after = reach(seed.reverse, piece.length - seed.start - seeding_.length);
  const std::uint64_t end = seed.start + seeding_.length + after;
  if (end - start < options_.min_length) return true;
  if (request_.rows->size() >= request_.most_rows) return false;
  const Strand forward = coding.dna ? Strand::forward : Strand::none;
  request_.rows->push_back({piece.query,
                            {.start = piece.offset + start,
                             .end = piece.offset + end,
                             .document = first_document_ + shard_->deleted.live_number(segment.document),
                             .position = coding.letters_in(segment.offset + position - segment.start) -
                                         (seed.reverse ? after : before),
                             .strand = seed.reverse ? Strand::reverse : forward}});
  return true;
}

}  // namespace sparsix::detail
