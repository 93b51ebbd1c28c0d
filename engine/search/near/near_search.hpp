#pragma once

#include <array>
#include <vector>

#include "engine/search/base_sets.hpp"
#include "engine/search/exact/lister.hpp"
#include "engine/search/exact/searcher.hpp"
#include "engine/search/near/pieces.hpp"
#include "engine/search/shard_search.hpp"
#include "engine/search/text_scan.hpp"

namespace sparsix::detail {

/// Finds the hits of a pattern with mismatches or a PAM, or whose letters stand for sets of bases.
class NearSearch final : public ShardSearch {
 public:
  NearSearch(KernelId kernel, Meter& meter)
      : kernel_(kernel),
        meter_(meter),
        searcher_(kernel, meter),
        lister_(kernel, meter),
        scan_(kernel, meter) {}

  [[nodiscard]] std::size_t batch_size(const SearchOptions& /*options*/) const override { return 1; }
  void begin(const Batch& batch) override;
  std::uint64_t least_length(std::size_t /*pattern*/) override {
    return coding_.letters_in(strands_[0].length);
  }
  std::optional<std::uint64_t> count(const Target& target) override;
  Plan plan(const Target& target, Order wanted) override;
  bool list(const Target& target, KeySink sink) override;
  std::uint64_t scan(const Target& target, Stretch stretch, Buffer<HitKey>* keys) override;
  void trim() override;

 private:
  /// A letter of a DNA pattern that is not one base. The arena holds some base in its stead.
  struct OddLetter {
    std::uint64_t position;
    BaseSet set;  ///< Empty for a break.
  };
  /// The piece, and the strand of the pattern, that a probe is a variant of.
  struct Origin {
    unsigned strand;
    unsigned piece;
  };
  /// A base in which a variant differs from the arena's, as the exclusive or of their codes.
  struct Change {
    std::uint64_t position;
    unsigned difference;
  };

  [[nodiscard]] Piece on_strand(unsigned strand, const Piece& piece) const {
    return strand == 0 ? piece : piece.mirrored(strands_[0].length);
  }
  [[nodiscard]] Piece piece_of(Origin origin) const {
    return on_strand(origin.strand, pieces_[origin.piece]);
  }
  void find_odd_letters(std::string_view pattern);
  [[nodiscard]] std::span<const OddLetter> odd_letters(unsigned strand, std::uint64_t from,
                                                       std::uint64_t to) const;
  [[nodiscard]] double variants_of(const Piece& piece) const;
  void search_plain_pieces();
  bool vary(Origin origin, std::uint64_t from, unsigned allowance, KeySink sink);
  void add_probe(Origin origin);
  bool check_probes(KeySink sink);
  bool search_and_check(KeySink sink);
  std::span<HitKey> keep_hits(Origin origin, std::span<HitKey> piece_hits);
  bool has_pams_at(unsigned strand, std::uint64_t position);
  unsigned distance(unsigned strand, std::uint64_t position, const Piece& part);

  KernelId kernel_;
  Meter& meter_;
  Searcher searcher_;
  Lister lister_;
  TextScan scan_;
  const SearchOptions* options_ = nullptr;
  const Shard* shard_ = nullptr;  ///< Of the last plan.

  Coding coding_;
  bool by_guide_ = false;  ///< Whether the pattern is `guide_`: it may have codes or PAMs.
  Guide guide_;
  Piece free_;  ///< All but the PAMs.
  PatternArena arena_;
  std::uint64_t arena_size_ = 0;          ///< Without the variants.
  Buffer<Probe> strands_;                 ///< The whole pattern.
  std::array<Buffer<OddLetter>, 2> odd_;  ///< For each strand, in order.
  std::uint64_t breaks_ = 0;
  PieceChoice even_pieces_;
  GuidePieces guide_pieces_;
  std::span<const Piece> pieces_;  ///< On the forward strand.

  std::vector<Change> changes_;
  Buffer<Probe> probes_;
  Buffer<Origin> origins_;  ///< For each probe.
  Findings findings_;
  GatheredKeys gathered_;
};

}  // namespace sparsix::detail
