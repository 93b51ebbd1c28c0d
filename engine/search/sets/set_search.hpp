#pragma once

#include <string>
#include <vector>

#include "engine/search/sets/seed_planner.hpp"
#include "engine/search/sets/set_filter.hpp"
#include "engine/search/sets/set_pattern.hpp"
#include "engine/search/shard_search.hpp"

namespace sparsix::detail {

/// Finds the hits of patterns with `ignore_case`, `hex` or `equate`, with or without mismatches.
class SetSearch final : public ShardSearch {
 public:
  /// A batch in hexadecimal with no question mark is spelt out for one of the two other searches.
  SetSearch(KernelId kernel, Meter& meter, ShardSearch& exact, ShardSearch& near)
      : kernel_(kernel), meter_(meter), exact_(exact), near_(near), planner_(kernel, meter) {}

  [[nodiscard]] std::size_t batch_size(const SearchOptions& options) const override;
  void begin(const Batch& batch) override;
  std::uint64_t least_length(std::size_t pattern) override;
  std::optional<std::uint64_t> count(const Target& target) override;
  Plan plan(const Target& target, Order wanted) override;
  bool list(const Target& target, KeySink sink) override;
  std::uint64_t scan(const Target& target, Stretch stretch, Buffer<HitKey>* keys) override;
  void trim() override;

 private:
  void take_pattern(std::size_t number);
  [[nodiscard]] std::size_t piece_start(std::size_t piece) const;
  [[nodiscard]] HitKey key_of(std::uint64_t position, const SetPattern::Fit& fit) const;
  std::optional<SetPattern::Fit> fit_through(std::string_view text, std::size_t piece, std::size_t letter,
                                             std::uint64_t offset);
  bool check_seed(const Shard& shard, const Seed& seed, std::span<HitKey> keys, KeySink sink);

  KernelId kernel_;
  Meter& meter_;
  ShardSearch& exact_;
  ShardSearch& near_;
  SeedPlanner planner_;
  const Batch* batch_ = nullptr;

  ShardSearch* plain_ = nullptr;  ///< The search that has the batch, if it needs no sets.
  Batch plain_batch_;
  std::vector<std::string> plain_patterns_;
  std::vector<std::string_view> plain_views_;

  std::optional<std::size_t> taken_;  ///< Which pattern of the batch the rest is for.
  SetPattern pattern_;
  Need pieces_;
  SeedChoice choice_;
  std::optional<SetFilter> filter_;  ///< For the shard of the last plan, once it is scanned.
  Buffer<HitKey> hits_;
};

}  // namespace sparsix::detail
