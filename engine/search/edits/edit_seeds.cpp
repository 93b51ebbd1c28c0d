// The pattern is cut into pieces whose allowances, each plus one, add up to K + 1. Every alignment with K
// edits is then within the allowance of some piece.
//
// Exact pieces of plain letters are searched for as they stand. All others go to SeedPlanner as strings of
// letter sets. A piece of DNA with an allowance is many such strings: for one edit, ACG gives [CGT]CG, CG,
// ANCG and so on.

#include "engine/search/edits/edit_seeds.hpp"

#include <functional>

namespace sparsix::detail {
namespace {

static_assert(2 * (max_edits + 1) <= most_probes, "all exact pieces are searched for at once");

/// The start of a long piece is as rare as all of it.
constexpr std::uint64_t most_piece_letters = 256;
/// What SeedPlanner takes for one string, in probes.
constexpr double probes_a_variant = 8;

LetterSet letter_set_of(BaseSet bases) {
  LetterSet set;
  for (unsigned base = 0; base < 4; ++base) set.bytes["ACGT"[base]] = (bases & set_of_base(base)) != 0;
  return set;
}

}  // namespace

void EditSeeds::begin(const Batch& batch, const EditPattern& pattern, std::span<const Direction> directions) {
  batch_ = &batch;
  pattern_ = &pattern;
  directions_ = directions;
  plain_ = pattern.members.empty() && !pattern.has_pam();
  if (!plain_) return;
  arena_.assign(batch.patterns, batch.coding, batch.options->both_strands,
                PatternArena::Breaks::give_empty_probe, strands_, meter_);
  plain_ = strands_[0].length != 0;
}

double EditSeeds::choose(const Shard& shard, std::uint64_t text_length, double budget) {
  const Coding& coding = shard.coding;
  const Allowance allowance = Allowance::of(*batch_->options);
  const std::uint64_t symbols =
      pattern_->members.empty() ? pattern_->tests.size() : pattern_->sets.letters().size();
  origins_.clear();
  probes_.clear();
  need_ = {Need::Kind::any};
  std::span<const Piece> pieces;
  if (coding.dna && !plain_) {
    pieces = guide_pieces_.choose(pattern_->stored(Direction::forward), allowance, text_length, meter_);
  } else if (coding.letters_in(symbols) > allowance.distance) {
    pieces = even_pieces_.choose(symbols, allowance, coding, text_length);
  }
  if (pieces.empty()) return SeedChoice::uncounted;
  if (plain_ && pieces.size() > allowance.distance) return choose_probes(shard, pieces);

  most_variants_ = static_cast<std::size_t>(budget / SeedPlanner::probe_cost / probes_a_variant);
  if (!coding.dna) add_sets(pieces);
  for (const Direction direction : coding.dna ? directions_ : std::span<const Direction>()) {
    for (const Piece& forward : pieces) {
      const Piece piece = direction == Direction::forward ? forward : forward.mirrored(pattern_->steps);
      variant_.clear();
      const std::uint64_t end = piece.start + std::min(piece.length, most_piece_letters);
      if (!add_variants({direction, piece.start}, piece.start, end, piece.allowance))
        return SeedChoice::uncounted;
    }
  }
  choice_ = planner_.choose(shard, need_, budget);
  return choice_.hits;
}

double EditSeeds::choose_probes(const Shard& shard, std::span<const Piece> pieces) {
  for (const Direction direction : directions_) {
    for (const Piece& piece : pieces) {
      probes_.emplace_back(strands_[direction == Direction::forward ? 0 : 1].start + piece.start,
                           piece.length);
      origins_.push_back({direction, shard.coding.letters_in(piece.start)});
    }
  }
  searcher_.search(shard, arena_.view(), probes_, Goal::locate, batch_->options->route, findings_);
  double hits = 0;
  for (const std::uint64_t count : findings_.counts) hits += static_cast<double>(count);
  return hits;
}

/// Adds each string that starts with `variant_`, and goes on as the letters [from, end) do with up to
/// `allowance` edits. Returns false if they are too many, or one is empty and so occurs everywhere.
bool EditSeeds::add_variants(const Origin& origin, std::uint64_t from, std::uint64_t end,
                             unsigned allowance) {
  const Guide& guide = pattern_->stored(origin.direction);
  const std::size_t before = variant_.size();
  const auto go_on = [&](BaseSet bases, std::uint64_t next) {
    const std::size_t size = variant_.size();
    if (bases != 0) variant_.push_back(letter_set_of(bases));
    const bool added = add_variants(origin, next, end, allowance - 1);
    variant_.resize(size);
    return added;
  };
  for (std::uint64_t i = from; i < end; variant_.push_back(letter_set_of(guide[i++]))) {
    if (allowance == 0) continue;
    if (i != origin.steps && guide.free.allows_gap_after(i) && !go_on(any_base, i)) return false;
    if (!guide.free.holds(i)) continue;
    if (!go_on(0, i + 1) || (guide[i] != any_base && !go_on(any_base ^ guide[i], i + 1))) return false;
  }
  meter_.spend(variant_.size());
  if (variant_.empty() || origins_.size() >= most_variants_) return false;
  need_.parts.push_back({Need::Kind::string, {}, variant_});
  origins_.push_back(origin);
  variant_.resize(before);
  return true;
}

void EditSeeds::add_sets(std::span<const Piece> pieces) {
  const SetString& letters = pattern_->sets.letters();
  std::uint64_t steps = 0;
  for (const Piece& piece : pieces) {
    const std::span<const LetterSet> sets(&letters[piece.start], piece.length);
    need_.parts.push_back(
        {Need::Kind::string, {}, {sets.data(), sets.data() + std::min(piece.length, most_piece_letters)}});
    origins_.push_back({Direction::forward, steps});
    for (const LetterSet& set : sets) steps += set.shortest();
    meter_.spend(piece.length);
  }
}

bool EditSeeds::list(const Shard& shard, FunctionRef<bool(Origin, std::span<HitKey>)> sink) {
  gathered_.probes = {};
  for (std::size_t i = 0; i < probes_.size(); ++i) {
    const auto pass_on = [&](std::span<HitKey> keys) { return sink(origins_[i], keys); };
    if (findings_.counts[i] != 0 && !lister_.list(shard, findings_, {i, i + 1}, gathered_, pass_on))
      return false;
  }
  if (!probes_.empty()) return true;
  return planner_.list(shard, choice_.seeds, [&](const Seed& seed, std::span<HitKey> keys) {
    const auto part = std::partition_point(need_.parts.begin(), need_.parts.end(), [&](const Need& other) {
      return std::less()(&other.letters, seed.string);
    });
    Origin origin = origins_[part - need_.parts.begin()];
    for (const LetterSet& set : std::span(*seed.string).first(seed.first)) origin.steps += set.shortest();
    return sink(origin, shard.coding.dna ? keys : keep_whole(shard, seed, keys, meter_));
  });
}

void EditSeeds::trim() {
  arena_.recycle();
  choice_ = {};
  need_ = {};
}

}  // namespace sparsix::detail
