// Seeds, then a check, in four stages:
//
//     EditSeeds      the hits of exact strings, each of which lays the pattern on the text
//     filter_lays    for DNA, drops most of the lays, many at a time
//     tails          for each lay that is left, the letter with which the pattern would end. A hit ends
//                    within K of some tail, so sorting them gives regions that do not overlap, and no hit
//                    twice
//     EndFinder      the hits that end in each region
//
// A scan is the last stage alone. The minus strand is the same search on the text read backward. So is a PAM
// before the pattern: in the reverse complement of both, it comes after it.

#include "engine/search/edits/edit_search.hpp"

#include "engine/search/reading.hpp"

namespace sparsix::detail {
namespace {

// Nanoseconds, measured with AVX-512: to list and check a seed's hit in DNA and in other text, and to scan a
// letter in one direction.
constexpr double filtered_seed_cost = 25;
constexpr double seed_cost = 120;
constexpr double scanned_letter_cost = 1;
/// Seeds are worth a try for this long, however short the text.
constexpr double least_budget = 32 * SeedPlanner::probe_cost;

/// Regions that lie closer than this, in letters, are searched as one, since a band is that wide anyway.
constexpr std::uint64_t narrow_gap = 16;

}  // namespace

void EditSearch::begin(const Batch& batch) {
  const SearchOptions& options = *batch.options;
  edits_ = options.edits;
  const bool mirror = !options.pam5.empty() && options.pam.empty();
  pattern_.assign(batch.patterns[0], options, batch.coding, mirror, meter_);
  directions_ = {mirror ? Direction::backward : Direction::forward};
  if (options.both_strands) directions_ = {Direction::forward, Direction::backward};
  seeds_.begin(batch, pattern_, directions_);
  ends_.seek(pattern_, edits_);
}

std::optional<std::uint64_t> EditSearch::count(const Target& target) {
  const bool hopeless = least_length(0) > target.shard.coding.letters_in(target.shard.text.length());
  return hopeless ? std::optional<std::uint64_t>(0) : std::nullopt;
}

Plan EditSearch::plan(const Target& target, Order /*wanted*/) {
  const Coding& coding = target.shard.coding;
  const std::uint64_t text_length = std::max(target.shard.text.length(), scale_.least_text_length);
  const double reading = static_cast<double>(text_length * directions_.size()) * scanned_letter_cost;
  const double seeds = seeds_.choose(target.shard, text_length, least_budget + reading / 2);
  const double hits = std::clamp(seeds / (edits_ + 1), 1.0, static_cast<double>(text_length));
  return {hits, seeds * (coding.dna ? filtered_seed_cost : seed_cost), reading};
}

/// Returns false if they are too many to hold.
bool EditSearch::find_tails(const Shard& shard) {
  tails_.reset({.text_length = shard.text.length(), .strands = true}, no_limit);
  lays_.clear();
  Direction direction = Direction::forward;
  const bool all = seeds_.list(shard, [&](EditSeeds::Origin origin, std::span<HitKey> keys) {
    if (origin.direction != direction) add_tails(shard, std::exchange(direction, origin.direction));
    const std::uint64_t offset = origin.steps * shard.coding.stride;
    while (!keys.empty()) {
      const std::size_t count = std::min(keys.size(), lays_at_once - lays_.size());
      Lay* out = lays_.extend(count);
      for (const HitKey key : keys.first(count))
        *out++ = {key.position(), static_cast<std::int64_t>(key.position() - offset)};
      keys = keys.subspan(count);
      if (lays_.size() == lays_at_once) add_tails(shard, direction);
    }
    return tails_.size() <= scale_.most_tails;
  });
  add_tails(shard, direction);
  return all;
}

/// Turns `lays_` into tails, each in the segment of its seed.
void EditSearch::add_tails(const Shard& shard, Direction direction) {
  const unsigned stride = shard.coding.stride;
  if (shard.coding.dna && !lays_.empty())
    lays_.resize(filter_lays(kernel_, shard, pattern_.stored(direction), edits_, lays_, meter_));
  const bool backward = direction == Direction::backward;
  const auto to_last = static_cast<std::int64_t>(backward ? 0 : (pattern_.steps - 1) * stride);
  std::array<HitKey, lays_at_once> tails;
  for (std::size_t i = 0; i < lays_.size(); ++i) {
    require(lays_[i].seed < shard.text.length(), Section::sa);
    const Segment segment = shard.text.segments().at(lays_[i].seed);
    require(segment.holds(lays_[i].seed) && segment.length >= stride, Section::segments);
    tails[i] = HitKey(std::clamp(lays_[i].start + to_last, static_cast<std::int64_t>(segment.start),
                                 static_cast<std::int64_t>(segment.end() - stride)),
                      backward);
  }
  meter_.spend(lays_.size());
  tails_.add({tails.data(), lays_.size()});
  lays_.clear();
}

bool EditSearch::search_tails(const Shard& shard, FunctionRef<bool(HitKey)> take) {
  const std::uint64_t reach = (edits_ + pattern_.drift) * shard.coding.stride;
  std::array<std::optional<Region>, 2> open;  // For each direction.
  const bool more = tails_.drain([&](std::span<HitKey> tails) {
    fetch_text(shard, tails);
    for (const HitKey tail : tails) {
      const std::uint64_t position = tail.position();
      std::optional<Region>& region = open[tail.reverse() ? 1 : 0];
      if (!region || !region->text.segment.holds(position) ||
          position > region->last + reach + narrow_gap * shard.coding.stride) {
        if (region && !search(*region, take)) return false;
        const Segment segment = shard.text.segments().at(position);
        require(segment.holds(position), Section::segments);
        const Direction direction = tail.reverse() ? Direction::backward : Direction::forward;
        region = {{&shard, segment, direction}, position - std::min(reach, position - segment.start), 0};
      }
      region->last = position + reach;
    }
    return true;
  });
  return more && (!open[0] || search(*open[0], take)) && (!open[1] || search(*open[1], take));
}

bool EditSearch::search(const Region& region, FunctionRef<bool(HitKey)> take) {
  const Coding& coding = region.text.shard->coding;
  const Segment& segment = region.text.segment;
  const bool backward = region.text.direction == Direction::backward;
  const auto letters_to = [&](std::uint64_t position) {
    return static_cast<Place>(coding.letters_in(position - segment.start));
  };
  const Place length = letters_to(segment.end());
  const Place first = backward ? length - letters_to(region.last) : letters_to(region.first) + 1;
  const Place last = backward ? length - letters_to(region.first) : letters_to(region.last) + 1;
  return ends_.find(region.text, first, last, [&](const EndFinder::Span& span) {
    const Place start = backward ? length - span.end : span.start;
    return take(HitKey(segment.start + start * coding.stride, backward != pattern_.mirrored, span.distance)
                    .longer_by(span.end - span.start - least_length(0)));
  });
}

bool EditSearch::list(const Target& target, KeySink sink) {
  const Shard& shard = target.shard;
  keys_.clear();
  const auto flush = [&] {
    const bool more = keys_.empty() || sink(keys_);
    keys_.clear();
    return more;
  };
  const auto take = [&](HitKey key) {
    keys_.push_back(key);
    return keys_.size() < keys_in_piece || flush();
  };
  if (find_tails(shard)) return search_tails(shard, take) && flush();
  for (std::uint64_t number = 0; number < shard.text.segments().size(); ++number) {
    const Segment segment = shard.text.segments()[number];
    meter_.spend(1);
    for (const Direction direction : directions_) {
      if (!search({{&shard, segment, direction}, segment.start, segment.end()}, take)) return false;
    }
  }
  return flush();
}

std::uint64_t EditSearch::scan(const Target& target, Stretch stretch, Buffer<HitKey>* keys) {
  const Shard& shard = target.shard;
  const Segment segment = shard.text.segments().at(stretch.begin);
  require(segment.holds(stretch.begin), Section::segments);
  const std::uint64_t stride = shard.coding.stride;
  const std::uint64_t nearest = (least_length(0) - 1) * stride;
  const std::uint64_t farthest = nearest + (2 * edits_ + pattern_.drift) * stride;
  std::uint64_t hits = 0;
  const auto take = [&](HitKey key) {
    if (key.position() < stretch.begin || key.position() >= stretch.end) return true;
    ++hits;
    if (keys != nullptr) keys->push_back(key);
    return true;
  };
  meter_.spend(1);
  for (const Direction direction : directions_) {
    // Read backward, a hit ends with the letter at which it starts.
    const bool backward = direction == Direction::backward;
    search({{&shard, segment, direction},
            stretch.begin + (backward ? 0 : nearest),
            stretch.end - 1 + (backward ? 0 : farthest)},
           take);
  }
  if (keys != nullptr) std::sort(keys->end() - hits, keys->end());
  meter_.spend(hits);
  return hits;
}

void EditSearch::trim() {
  seeds_.trim();
  tails_.trim();
  ends_.trim();
  if (pattern_.steps > keys_in_piece) pattern_ = {};
}

}  // namespace sparsix::detail
