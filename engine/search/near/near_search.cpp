// Seeds, then a check. The pattern is cut into pieces, each with an allowance of mismatches, so that every
// hit is within the allowance of some piece (see choose_pieces()). Each variant that a piece's allowance and
// its sets of bases permit is searched for exactly, and the whole pattern is compared with the text at each
// of those hits. Several pieces may lead to one hit, which belongs to the first of them.
//
// A PAM is letters of the pattern that may not differ.
//
// The plan counts the hits of the pieces as they stand, so a pattern in a run goes to a scan instead.

#include "engine/search/near/near_search.hpp"

#include <cmath>
#include <limits>

#include "engine/bits/overlap.hpp"
#include "engine/search/reading.hpp"

namespace sparsix::detail {
namespace {

static_assert(2 * (max_mismatches + 1) <= most_probes, "the plan searches for all pieces at once");

// Nanoseconds: to search for a variant, to check one of its hits, and more for each symbol compared there.
constexpr double variant_cost = 300;
constexpr double check_cost = 30;
constexpr double compared_word_cost = 1;

/// How many of the letters of `letter_bits` each are not zero in `bits`.
unsigned nonzero_letters(std::uint64_t bits, unsigned letter_bits) {
  for (unsigned shift = letter_bits / 2; shift != 0; shift /= 2) bits |= bits >> shift;
  constexpr std::array<std::uint64_t, 5> lowest_bits{0x5555555555555555, 0, 0x0101010101010101,
                                                     0x0001000100010001, 0x0000000100000001};
  return std::popcount(bits & lowest_bits[std::countr_zero(letter_bits) - 1]);
}

}  // namespace

void NearSearch::begin(const Batch& batch) {
  options_ = batch.options;
  coding_ = batch.coding;
  std::string_view pattern = batch.patterns[0];
  free_ = {options_->pam5.size(), pattern.size(), options_->mismatches};
  by_guide_ = options_->iupac || has_pam(*options_);
  if (by_guide_) {
    guide_.assign(pattern, *options_, meter_);
    pattern = guide_.codes;
    scan_.seek(guide_, coding_, *options_);
  } else {
    scan_.seek(pattern, coding_, *options_);
  }
  arena_.assign({&pattern, 1}, coding_, options_->both_strands, PatternArena::Breaks::give_any_base, strands_,
                meter_);
  arena_size_ = arena_.size();
  find_odd_letters(coding_.dna ? pattern : "");
}

void NearSearch::find_odd_letters(std::string_view pattern) {
  constexpr std::uint64_t letters_a_step = 16;
  breaks_ = 0;
  odd_[0].clear();
  meter_.in_pieces(pattern.size(), letters_a_step, [&](std::uint64_t begin, std::uint64_t end) {
    for (std::uint64_t i = begin; i < end && breaks_ <= options_->mismatches; ++i) {
      if (!is_break(pattern[i])) continue;
      odd_[0].emplace_back(i, set_of_letter(pattern[i], by_guide_));
      breaks_ += odd_[0].back().set == 0 ? 1 : 0;
    }
  });
  odd_[1].resize(odd_[0].size());
  meter_.in_pieces(odd_[0].size(), letters_a_step, [&](std::uint64_t begin, std::uint64_t end) {
    for (std::uint64_t i = begin; i < end; ++i)
      odd_[1][odd_[0].size() - 1 - i] = {pattern.size() - 1 - odd_[0][i].position,
                                         complement_of(odd_[0][i].set)};
  });
}

std::span<const NearSearch::OddLetter> NearSearch::odd_letters(unsigned strand, std::uint64_t from,
                                                               std::uint64_t to) const {
  const auto first_from = [&](std::uint64_t position) {
    return std::partition_point(odd_[strand].begin(), odd_[strand].end(),
                                [&](const OddLetter& letter) { return letter.position < position; });
  };
  return {first_from(from), first_from(to)};
}

std::optional<std::uint64_t> NearSearch::count(const Target& target) {
  const bool hopeless = breaks_ > options_->mismatches || strands_[0].length > target.shard.text.length();
  return hopeless ? std::optional<std::uint64_t>(0) : std::nullopt;
}

/// About how many strings the piece stands for, or more than could ever be searched.
double NearSearch::variants_of(const Piece& piece) const {
  constexpr double too_many = 1e30;
  double variants = count_variants(piece, false);
  for (const OddLetter& letter : odd_letters(0, piece.start, piece.start + piece.length)) {
    variants *= std::max(std::popcount(letter.set), 1);
    if (variants > too_many) break;
  }
  return variants;
}

Plan NearSearch::plan(const Target& target, Order /*wanted*/) {
  shard_ = &target.shard;
  const Coding& coding = shard_->coding;
  const std::uint64_t text_length = shard_->text.length();
  const Piece whole{0, strands_[0].length, options_->mismatches};
  const auto hits_by_chance = [&](const Piece& piece) {
    const double chance = coding.dna ? std::min(1.0, variants_of(piece) * chance_of_string(piece.length)) : 0;
    return chance * text_length * strands_.size();
  };
  Plan plan{hits_by_chance(whole), std::numeric_limits<double>::infinity()};
  pieces_ = {};
  if (by_guide_) {
    pieces_ = guide_pieces_.choose(guide_, Allowance::of(*options_), text_length, meter_);
  } else if (coding.letters_in(whole.length) > whole.allowance) {  // Or it hits everywhere.
    pieces_ = even_pieces_.choose(whole.length, Allowance::of(*options_), coding, text_length);
  }
  if (!pieces_.empty()) {
    search_plain_pieces();
    double variants = 0;
    double seeds = 0;
    for (const Piece& piece : pieces_) {
      variants += variants_of(piece) * strands_.size();
      if (variants_of(piece) > 1) seeds += hits_by_chance(piece);
    }
    for (const std::uint64_t count : findings_.counts) seeds += count;
    if (!coding.dna) plan.hits = *std::min_element(findings_.counts.begin(), findings_.counts.end());
    const double words = static_cast<double>(whole.length) / shard_->text.symbols().window_symbols();
    plan.list_cost = variants * variant_cost + seeds * (check_cost + words * compared_word_cost);
  }
  plan.scan_cost = TextScan::cost(text_length, plan.hits, coding, *options_);
  return plan;
}

/// Searches for each piece that is all bases, as it stands.
void NearSearch::search_plain_pieces() {
  changes_.clear();
  probes_.clear();
  origins_.clear();
  arena_.truncate(arena_size_);
  for (unsigned strand = 0; strand < strands_.size(); ++strand) {
    for (unsigned number = 0; number < pieces_.size(); ++number) {
      const Piece piece = piece_of({strand, number});
      if (odd_letters(strand, piece.start, piece.start + piece.length).empty()) add_probe({strand, number});
    }
  }
  searcher_.search(*shard_, arena_.view(), probes_, Goal::locate, options_->route, findings_);
}

bool NearSearch::list(const Target& target, KeySink sink) {
  SPARSIX_ASSERT(shard_ == &target.shard);
  if (!check_probes(sink)) return false;
  for (unsigned strand = 0; strand < strands_.size(); ++strand) {
    for (unsigned number = 0; number < pieces_.size(); ++number) {
      const Piece piece = piece_of({strand, number});
      if (!vary({strand, number}, piece.start, piece.allowance, sink)) return false;
    }
  }
  return probes_.empty() || search_and_check(sink);
}

/// Tries each variant of a piece that has `changes_` before `from`, and up to `allowance` mismatches from
/// there on. An odd letter is always changed, to each base in turn. The piece with no change is the plan's.
bool NearSearch::vary(Origin origin, std::uint64_t from, unsigned allowance, KeySink sink) {
  const std::uint64_t end = piece_of(origin).start + piece_of(origin).length;
  const Piece free = on_strand(origin.strand, free_);
  const auto may_differ = [&](std::uint64_t position) { return position - free.start < free.length; };
  const auto vary_after = [&](std::uint64_t position, unsigned difference, unsigned left) {
    changes_.push_back({position, difference});
    const bool more = vary(origin, position + 1, left, sink);
    changes_.pop_back();
    return more;
  };
  const std::span<const OddLetter> odd = odd_letters(origin.strand, from, end);
  const std::uint64_t plain_end = odd.empty() ? end : odd.front().position;
  for (std::uint64_t position = from; allowance != 0 && position < plain_end; ++position) {
    for (unsigned difference = 1; difference < 4 && may_differ(position); ++difference) {
      if (!vary_after(position, difference, allowance - 1)) return false;
    }
  }
  meter_.spend(1);
  if (odd.empty()) {
    if (!changes_.empty()) add_probe(origin);
    return probes_.size() < most_probes || search_and_check(sink);
  }
  const unsigned stand_in = arena_.view().at(strands_[origin.strand].start + plain_end);
  for (unsigned base = 0; base < 4; ++base) {
    const unsigned cost = (odd.front().set & set_of_base(base)) != 0 ? 0 : 1;
    if (cost != 0 && (allowance == 0 || !may_differ(plain_end))) continue;
    if (!vary_after(plain_end, base ^ stand_in, allowance - cost)) return false;
  }
  return true;
}

void NearSearch::add_probe(Origin origin) {
  const Piece piece = piece_of(origin);
  Probe probe{strands_[origin.strand].start + piece.start, piece.length};
  if (!changes_.empty()) probe = arena_.add_copy(probe, meter_);
  for (const Change& change : changes_)
    arena_.change_base(probe.start + change.position - piece.start, change.difference);
  probes_.push_back(probe);
  origins_.push_back(origin);
}

bool NearSearch::search_and_check(KeySink sink) {
  searcher_.search(*shard_, arena_.view(), probes_, Goal::locate, options_->route, findings_);
  return check_probes(sink);
}

/// Gives `sink` the hits that the probes' findings lead to, and drops the probes.
bool NearSearch::check_probes(KeySink sink) {
  gathered_.probes = {};
  for (std::size_t probe = 0; probe < probes_.size(); ++probe) {
    if (findings_.counts[probe] == 0) continue;
    const auto check = [&](std::span<HitKey> piece_hits) {
      const std::span<HitKey> hits = keep_hits(origins_[probe], piece_hits);
      return hits.empty() || sink(hits);
    };
    if (!lister_.list(*shard_, findings_, {probe, probe + 1}, gathered_, check)) return false;
  }
  probes_.clear();
  origins_.clear();
  arena_.truncate(arena_size_);
  return true;
}

/// Turns the hits of a piece into those of the pattern that belong to it, in place.
std::span<HitKey> NearSearch::keep_hits(Origin origin, std::span<HitKey> piece_hits) {
  const std::uint64_t length = strands_[0].length;
  const Piece free = on_strand(origin.strand, free_);
  const TextView& text = shard_->text;
  const auto start_of = [&, offset = piece_of(origin).start](std::uint64_t i) {
    return piece_hits[i].position() - offset;
  };
  std::size_t kept = 0;
  const auto check = [&](std::uint64_t i) {
    const std::uint64_t position = start_of(i);
    if (position >= text.length() || length > text.length() - position) return;
    const unsigned mismatches = distance(origin.strand, position, free);
    const auto finds_it = [&](const Piece& piece) {
      return distance(origin.strand, position, on_strand(origin.strand, piece)) <= piece.allowance;
    };
    if (mismatches > free.allowance || (free.length != length && !has_pams_at(origin.strand, position)) ||
        std::any_of(pieces_.begin(), pieces_.begin() + origin.piece, finds_it))
      return;
    if (text.segments().holds(position, length))
      piece_hits[kept++] = HitKey(position, origin.strand != 0, mismatches);
  };
  with_reader(kernel_, *shard_, [&]<class Kernel>(Kernel) {
    const auto fetch = [&](std::uint64_t i) { text.symbols().prefetch<Kernel>(start_of(i)); };
    prefetch_then_visit(0, piece_hits.size(), fetch, check);
  });
  return piece_hits.first(kept);
}

bool NearSearch::has_pams_at(unsigned strand, std::uint64_t position) {
  const Piece free = on_strand(strand, free_);
  const std::uint64_t end = free.start + free.length;
  return distance(strand, position, {0, free.start}) == 0 &&
         distance(strand, position, {end, strands_[0].length - end}) == 0;
}

/// The mismatches in `part` of the pattern laid at `position` of the text, or more than it allows.
unsigned NearSearch::distance(unsigned strand, std::uint64_t position, const Piece& part) {
  const PackedView text = shard_->text.symbols();
  const PackedView pattern = arena_.view();
  const std::uint64_t start = strands_[strand].start;
  const std::uint64_t end = part.start + part.length;
  // Words are compared with the stand-ins of odd letters, so first make up for what that will get wrong.
  std::int64_t found = 0;
  if (!odd_[strand].empty()) {
    for (const OddLetter& letter : odd_letters(strand, part.start, end)) {
      const unsigned base = text.at(position + letter.position);
      found +=
          ((letter.set & set_of_base(base)) == 0 ? 1 : 0) - (base != pattern.at(start + letter.position));
      meter_.spend(1);
    }
  }
  const unsigned letter_bits = text.symbol_bits() * shard_->coding.stride;
  for (std::uint64_t at = part.start; at < end && found <= part.allowance; at += text.window_symbols()) {
    const auto count = static_cast<unsigned>(std::min<std::uint64_t>(end - at, text.window_symbols()));
    found +=
        nonzero_letters(text.field(position + at, count) ^ pattern.field(start + at, count), letter_bits);
    meter_.spend(1);
  }
  SPARSIX_ASSERT(found >= 0);
  return static_cast<unsigned>(found);
}

std::uint64_t NearSearch::scan(const Target& target, Stretch stretch, Buffer<HitKey>* keys) {
  return scan_.scan(target.shard, stretch, keys);
}

void NearSearch::trim() {
  arena_.recycle();
  scan_.trim();
  guide_ = {};
  for (Buffer<OddLetter>& letters : odd_) letters.recycle();
}

}  // namespace sparsix::detail
