// Seeds, then a check. The pattern is cut into one piece more than it may have mismatches, so that every hit
// holds some piece whole, and SeedPlanner finds the variants of each that occur. A hit belongs to the first
// of its whole pieces.
//
// The cases of a character may differ in length, so a seed does not tell just where its hit would start. Each
// start that the letters before it allow is tried, and counts only if it brings that letter to the seed.

#include "engine/search/sets/set_search.hpp"

namespace sparsix::detail {
namespace {

std::string_view text_between(const Shard& shard, std::uint64_t begin, std::uint64_t end) {
  return stored_text(shard).substr(begin, end - begin);
}

}  // namespace

std::size_t SetSearch::batch_size(const SearchOptions& options) const {
  return (options.mismatches == 0 ? exact_ : near_).batch_size(options);
}

void SetSearch::begin(const Batch& batch) {
  batch_ = &batch;
  taken_.reset();
  if (plain_ != nullptr) std::exchange(plain_, nullptr)->trim();
  const auto has_wildcard = [](std::string_view pattern) {
    return pattern.find('?') != std::string_view::npos;
  };
  if (!batch.options->hex || batch.options->ignore_case || std::ranges::any_of(batch.patterns, has_wildcard))
    return;
  plain_patterns_.clear();
  for (const std::string_view pattern : batch.patterns)
    plain_patterns_.push_back(bytes_of_hex(pattern, meter_));
  plain_views_.assign(plain_patterns_.begin(), plain_patterns_.end());
  plain_batch_ = batch;
  plain_batch_.patterns = plain_views_;
  plain_ = batch.options->mismatches == 0 ? &exact_ : &near_;
  plain_->begin(plain_batch_);
}

std::uint64_t SetSearch::least_length(std::size_t pattern) {
  if (plain_ != nullptr) return plain_->least_length(pattern);
  take_pattern(pattern);
  return pattern_.least_length();
}

HitKey SetSearch::key_of(std::uint64_t position, const SetPattern::Fit& fit) const {
  const HitKey key(position, false, fit.mismatches);
  return batch_->goal == Goal::align ? key.longer_by(fit.length - pattern_.least_length()) : key;
}

std::optional<std::uint64_t> SetSearch::count(const Target& target) {
  return plain_ != nullptr ? plain_->count(target) : std::nullopt;
}

std::size_t SetSearch::piece_start(std::size_t piece) const {
  return pattern_.letters().size() * piece / (batch_->options->mismatches + 1);
}

void SetSearch::take_pattern(std::size_t number) {
  if (std::exchange(taken_, number) == number) return;
  pattern_ = {batch_->patterns[number], *batch_->options, batch_->coding, meter_};
  const SetString& letters = pattern_.letters();
  pieces_ = {};
  if (letters.size() <= batch_->options->mismatches) return;
  // The start of a long piece is as rare as all of it.
  constexpr std::size_t most_letters = 1024;
  pieces_.kind = Need::Kind::any;
  for (std::size_t piece = 0; piece <= batch_->options->mismatches; ++piece) {
    const LetterSet* first = &letters[piece_start(piece)];
    const std::size_t size = std::min(most_letters, piece_start(piece + 1) - piece_start(piece));
    pieces_.parts.push_back({Need::Kind::string, {}, {first, first + size}});
  }
}

Plan SetSearch::plan(const Target& target, Order wanted) {
  if (plain_ != nullptr) return plain_->plan(target, wanted);
  // Making the filter takes about as long as so many probes.
  constexpr double setting_up = 128 * SeedPlanner::probe_cost;
  constexpr double scanned_hit_cost = 10;
  take_pattern(target.pattern);
  filter_.reset();
  const auto length = static_cast<double>(target.shard.text.length());
  const double reading = setting_up + length * SetFilter::cost(1, batch_->options->mismatches);
  choice_ = planner_.choose(target.shard, pieces_, reading / 2);
  const double hits = std::clamp(choice_.hits, 1.0, std::max(length, 1.0));
  return {hits, choice_.hits * SeedPlanner::hit_cost, reading + hits * scanned_hit_cost};
}

/// How the pattern fits the start of `text`, if it hits there, `piece` is the first that is
/// whole, and the letter of that number in the piece starts at `offset`.
std::optional<SetPattern::Fit> SetSearch::fit_through(std::string_view text, std::size_t piece,
                                                      std::size_t letter, std::uint64_t offset) {
  const std::span<const LetterSet> letters = pattern_.letters();
  SetPattern::Fit all;
  const auto lay = [&](std::size_t first, std::size_t end, unsigned least, bool whole) {
    const std::optional<SetPattern::Fit> fit =
        SetPattern::fit(letters.subspan(first, end - first), text.substr(all.length),
                        whole ? 0 : batch_->options->mismatches - all.mismatches, meter_);
    if (!fit || fit->mismatches < least) return false;
    all = {all.length + fit->length, all.mismatches + fit->mismatches};
    return true;
  };
  for (std::size_t earlier = 0; earlier < piece; ++earlier) {
    if (!lay(piece_start(earlier), piece_start(earlier + 1), 1, false)) return std::nullopt;
  }
  const std::size_t seed = piece_start(piece) + letter;
  const bool hits = lay(piece_start(piece), seed, 0, true) && all.length == offset &&
                    lay(seed, piece_start(piece + 1), 0, true) &&
                    lay(piece_start(piece + 1), letters.size(), 0, false);
  return hits ? std::optional(all) : std::nullopt;
}

bool SetSearch::check_seed(const Shard& shard, const Seed& seed, std::span<HitKey> keys, KeySink sink) {
  std::size_t piece = 0;
  while (&pieces_.parts[piece].letters != seed.string) ++piece;
  std::uint64_t nearest = 0;
  std::uint64_t farthest = 0;
  for (const LetterSet& set : std::span(pattern_.letters()).first(piece_start(piece) + seed.first)) {
    nearest += set.shortest();
    farthest += set.longest();
    meter_.spend(1);
  }
  hits_.clear();
  for (const HitKey key : keep_whole(shard, seed, keys, meter_)) {
    const std::uint64_t position = key.position();
    const Segment segment = shard.text.segments().at(position);
    require(segment.holds(position), Section::segments);
    for (std::uint64_t offset = nearest; offset <= std::min(farthest, position - segment.start); ++offset) {
      const std::string_view rest = text_between(shard, position - offset, segment.end());
      if (const auto fit = fit_through(rest, piece, seed.first, offset))
        hits_.push_back(key_of(position - offset, *fit));
    }
  }
  return hits_.empty() || sink(hits_);
}

bool SetSearch::list(const Target& target, KeySink sink) {
  if (plain_ != nullptr) return plain_->list(target, sink);
  return planner_.list(target.shard, choice_.seeds, [&](const Seed& seed, std::span<HitKey> keys) {
    return check_seed(target.shard, seed, keys, sink);
  });
}

std::uint64_t SetSearch::scan(const Target& target, Stretch stretch, Buffer<HitKey>* keys) {
  if (plain_ != nullptr) return plain_->scan(target, stretch, keys);
  const unsigned allowance = batch_->options->mismatches;
  if (!filter_) filter_.emplace(kernel_, target.shard, std::array{&pattern_.letters()}, allowance);
  std::uint64_t hits = 0;
  filter_->scan(stretch.begin, stretch.end, meter_, [&](std::uint64_t position) {
    const std::string_view rest = text_between(target.shard, position, stretch.segment_end);
    if (const auto fit = SetPattern::fit(pattern_.letters(), rest, allowance, meter_)) {
      ++hits;
      if (keys != nullptr) keys->push_back(key_of(position, *fit));
    }
    return true;
  });
  return hits;
}

void SetSearch::trim() {
  if (plain_ != nullptr) std::exchange(plain_, nullptr)->trim();
  plain_patterns_.clear();
  pattern_ = {};
  choice_ = {};
}

}  // namespace sparsix::detail
