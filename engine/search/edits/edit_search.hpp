#pragma once

#include <vector>

#include "engine/search/edits/base_filter.hpp"
#include "engine/search/edits/edit_seeds.hpp"
#include "engine/search/edits/end_finder.hpp"
#include "engine/search/key_sorter.hpp"
#include "engine/search/shard_search.hpp"

namespace sparsix::detail {

/// Finds the hits of a pattern with edits, in any alphabet, with letter sets and PAMs.
class EditSearch final : public ShardSearch {
 public:
  /// With other values, a small text takes the ways of a large one. The hits are the same.
  struct Scale {
    std::uint64_t least_text_length = 0;  ///< Plans take the text to be at least this long.
    std::uint64_t most_tails = 1 << 22;   ///< So many take 32 MB, and about as long as reading a gigabase.
  };

  EditSearch(KernelId kernel, Meter& meter)
      : kernel_(kernel), meter_(meter), seeds_(kernel, meter), tails_(kernel, meter), ends_(kernel, meter) {}

  void rescale(const Scale& scale) { scale_ = scale; }

  [[nodiscard]] std::size_t batch_size(const SearchOptions& /*options*/) const override { return 1; }
  void begin(const Batch& batch) override;
  std::uint64_t least_length(std::size_t /*pattern*/) override { return pattern_.steps - edits_; }
  std::optional<std::uint64_t> count(const Target& target) override;
  Plan plan(const Target& target, Order wanted) override;
  bool list(const Target& target, KeySink sink) override;
  std::uint64_t scan(const Target& target, Stretch stretch, Buffer<HitKey>* keys) override;
  void trim() override;

 private:
  /// The hits that end with one of the letters [first, last] of a segment, both as positions.
  struct Region {
    EndFinder::Text text;
    std::uint64_t first;
    std::uint64_t last;
  };

  bool find_tails(const Shard& shard);
  void add_tails(const Shard& shard, Direction direction);
  bool search_tails(const Shard& shard, FunctionRef<bool(HitKey)> take);
  bool search(const Region& region, FunctionRef<bool(HitKey)> take);

  KernelId kernel_;
  Meter& meter_;
  Scale scale_;
  unsigned edits_ = 0;
  EditPattern pattern_;
  std::vector<Direction> directions_;
  EditSeeds seeds_;
  Buffer<Lay> lays_;
  KeySorter tails_;
  EndFinder ends_;
  Buffer<HitKey> keys_;
};

}  // namespace sparsix::detail
