#pragma once

#include <cstdint>
#include <span>
#include <tuple>
#include <utility>
#include <vector>

#include "engine/search/guide.hpp"
#include "engine/text/coding.hpp"

namespace sparsix::detail {

/// A part of a pattern, in symbols, and the most mismatches or edits with which it is sought.
struct Piece {
  std::uint64_t start = 0;
  std::uint64_t length = 0;
  unsigned allowance = 0;

  /// The same part of the reverse complement of a pattern of that length.
  [[nodiscard]] Piece mirrored(std::uint64_t whole) const {
    return {whole - start - length, length, allowance};
  }
};

/// Cuts a pattern of more letters than its allowance so that every hit is within the allowance of some
/// piece: theirs, each plus one, add up to the pattern's plus one. Of the cuts that do, it estimates the
/// cheapest for a text of that length. Only DNA has few enough variants for an allowance above 0.
std::vector<Piece> choose_pieces(std::uint64_t pattern_length, Allowance allowance, const Coding& coding,
                                 std::uint64_t text_length);

/// The same, kept for as long as it is asked about the same case.
class PieceChoice {
 public:
  std::span<const Piece> choose(std::uint64_t pattern_length, Allowance allowance, const Coding& coding,
                                std::uint64_t text_length) {
    const Case wanted{pattern_length, allowance, coding.dna, coding.stride, text_length};
    if (std::exchange(case_, wanted) != wanted)
      pieces_ = choose_pieces(pattern_length, allowance, coding, text_length);
    return pieces_;
  }

 private:
  using Case = std::tuple<std::uint64_t, Allowance, bool, unsigned, std::uint64_t>;
  Case case_;
  std::vector<Piece> pieces_;
};

/// The same for DNA with IUPAC codes or a PAM. A code counts for as much of a base as it tells, and the piece
/// beside a PAM takes that in where it pays. There are no pieces if the guide tells too little.
class GuidePieces {
 public:
  std::span<const Piece> choose(const Guide& guide, Allowance allowance, std::uint64_t text_length,
                                Meter& meter);

 private:
  PieceChoice without_pam_;
  PieceChoice with_pam_;
  std::vector<Piece> pieces_;
};

/// How many strings of bases are within a piece's allowance of it.
double count_variants(const Piece& piece, bool gaps);

/// The chance that a string of that many bases starts at some position of a random text.
double chance_of_string(std::uint64_t length);

}  // namespace sparsix::detail
