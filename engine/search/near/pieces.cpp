// If a pattern with at most K mismatches or edits is cut into K + 1 pieces, one of them has none. Fewer,
// longer pieces have fewer hits by chance, but must each be allowed some, and so be searched in many
// variants. This weighs the one against the other.

#include "engine/search/near/pieces.hpp"

#include <algorithm>
#include <bit>
#include <cmath>

#include "engine/bits/invariant.hpp"

namespace sparsix::detail {
namespace {

/// What the costs of pieces depend on.
struct Setting {
  std::uint64_t text_length;
  bool gaps;
};

/// In searches for a variant, which take longer with gaps. A chance hit costs a fraction of one, but genomes
/// give more of them than chance would.
double cost_of(const Piece& piece, Setting setting) {
  const double hit_cost = setting.gaps ? 0.03 : 0.4;
  return count_variants(piece, setting.gaps) *
         (1 + hit_cost * static_cast<double>(setting.text_length) * chance_of_string(piece.length));
}

double cost_of(const std::vector<Piece>& pieces, Setting setting) {
  double cost = 0;
  for (const Piece& piece : pieces) cost += cost_of(piece, setting);
  return cost;
}

std::vector<Piece> cut_evenly(std::uint64_t letters, unsigned distance, unsigned count, unsigned stride) {
  std::vector<Piece> pieces;
  for (unsigned i = 0; i < count; ++i) {
    pieces.push_back({0, (letters + i) / count * stride, (distance + 1 + i) / count - 1});
  }
  return pieces;
}

/// Moves bases from piece to piece while that helps.
void balance(std::vector<Piece>& pieces, Setting setting) {
  for (bool moved = true; moved;) {
    moved = false;
    for (Piece& from : pieces) {
      for (Piece& to : pieces) {
        if (&from == &to || from.length == 1 || from.allowance == to.allowance) continue;
        const Piece shorter{0, from.length - 1, from.allowance};
        const Piece longer{0, to.length + 1, to.allowance};
        if (cost_of({shorter, longer}, setting) + 1 >= cost_of({from, to}, setting)) continue;
        from = shorter;
        to = longer;
        moved = true;
      }
    }
  }
}

/// How much a set tells of a base, in parts of a whole one.
constexpr std::uint64_t parts_of_base = 4;
std::uint64_t parts_told(BaseSet set) {
  constexpr std::array<std::uint64_t, 5> by_size{parts_of_base, parts_of_base, 2, 1, 0};
  return by_size[std::popcount(set)];
}

/// The letters of a PAM, from the guide outward, that a piece could take in.
struct PamPart {
  std::uint64_t letters = 0;
  std::uint64_t parts = 0;
  unsigned variants = 1;
};

PamPart near_part_of_pam(const Guide& guide, bool after) {
  constexpr unsigned most_variants = 8;
  PamPart taken;
  PamPart next;
  while (next.letters < (after ? guide.size() - guide.free.end : guide.free.begin)) {
    const BaseSet set = guide[after ? guide.free.end + next.letters : guide.free.begin - 1 - next.letters];
    next = {next.letters + 1, next.parts + parts_told(set), next.variants * std::popcount(set)};
    if (next.variants > most_variants) break;
    if (set != any_base) taken = next;
  }
  return taken;
}

}  // namespace

double count_variants(const Piece& piece, bool gaps) {
  // Three substitutions, and with gaps three new insertions and a deletion.
  const double changes = gaps ? 7 : 3;
  double variants = 1;
  double with_so_many = 1;
  for (unsigned i = 0; i < std::min<std::uint64_t>(piece.allowance, piece.length); ++i) {
    with_so_many *= changes * static_cast<double>(piece.length - i) / (i + 1);
    variants += with_so_many;
  }
  return variants;
}

double chance_of_string(std::uint64_t length) {
  constexpr std::uint64_t next_to_none = 256;
  return std::ldexp(1.0, -2 * static_cast<int>(std::min(length, next_to_none)));
}

std::vector<Piece> choose_pieces(std::uint64_t pattern_length, Allowance allowance, const Coding& coding,
                                 std::uint64_t text_length) {
  constexpr std::uint64_t ample_bases = 32;  // Exact pieces this long have no chance hits.
  const Setting setting{text_length, allowance.gaps};
  const unsigned distance = allowance.distance;
  std::vector<Piece> best =
      cut_evenly(coding.letters_in(pattern_length), distance, distance + 1, coding.stride);
  const bool may_improve = coding.dna && best[0].length < ample_bases;
  for (unsigned count = 1; may_improve && count <= distance; ++count) {
    std::vector<Piece> pieces = cut_evenly(pattern_length, distance, count, 1);
    balance(pieces, setting);
    if (cost_of(pieces, setting) < cost_of(best, setting)) best = std::move(pieces);
  }
  for (std::size_t i = 1; i < best.size(); ++i) best[i].start = best[i - 1].start + best[i - 1].length;
  return best;
}

std::span<const Piece> GuidePieces::choose(const Guide& guide, Allowance allowance, std::uint64_t text_length,
                                           Meter& meter) {
  // The PAM multiplies a piece's variants, each of which costs about as much as so many hits.
  constexpr double hits_a_variant = 8;
  const Coding dna(Alphabet::dna, true, 1);
  FreePart cut = guide.free;
  std::uint64_t parts = 0;
  meter.in_pieces(cut.size(), Guide::letters_a_step, [&](std::uint64_t begin, std::uint64_t end) {
    for (std::uint64_t i = begin; i < end; ++i) parts += parts_told(guide[cut.begin + i]);
  });
  if (parts / parts_of_base <= allowance.distance) return {};
  std::span<const Piece> even = without_pam_.choose(parts / parts_of_base, allowance, dna, text_length);

  const bool after = cut.end < guide.size();
  const PamPart pam = near_part_of_pam(guide, after);
  const double hits =
      static_cast<double>(text_length) * chance_of_string((after ? even.back() : even[0]).length);
  if (pam.letters != 0 && hits > hits_a_variant * pam.variants) {
    even = with_pam_.choose((parts + pam.parts) / parts_of_base, allowance, dna, text_length);
    cut = after ? FreePart{cut.begin, cut.end + pam.letters} : FreePart{cut.begin - pam.letters, cut.end};
  }

  // Each piece runs from a letter that tells something to the one that fills its share.
  pieces_.clear();
  std::uint64_t next = cut.begin;
  parts = 0;
  for (const Piece& share : even) {
    for (; guide[next] == any_base; ++next) meter.spend(1);
    const std::uint64_t start = next;
    for (; parts < (share.start + share.length) * parts_of_base; meter.spend(1))
      parts += parts_told(guide[next++]);
    SPARSIX_ASSERT(start < next && next <= cut.end);
    pieces_.push_back({start, next - start, share.allowance});
  }
  return pieces_;
}

}  // namespace sparsix::detail
