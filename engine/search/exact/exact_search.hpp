#pragma once

#include <vector>

#include "engine/search/exact/chains.hpp"
#include "engine/search/shard_search.hpp"
#include "engine/search/text_scan.hpp"

namespace sparsix::detail {

/// Finds the exact occurrences of patterns. The first question about a shard searches it for the whole batch.
class ExactSearch final : public ShardSearch {
 public:
  ExactSearch(KernelId kernel, Meter& meter)
      : meter_(meter),
        searcher_(kernel, meter),
        lister_(kernel, meter),
        chains_(kernel, meter, searcher_, lister_),
        scan_(kernel, meter) {}

  [[nodiscard]] std::size_t batch_size(const SearchOptions& options) const override;
  void begin(const Batch& batch) override;
  std::uint64_t least_length(std::size_t pattern) override {
    return batch_->coding.letters_in(batch_->patterns[pattern].size());
  }
  std::optional<std::uint64_t> count(const Target& target) override;
  Plan plan(const Target& target, Order wanted) override;
  bool list(const Target& target, KeySink sink) override;
  std::uint64_t scan(const Target& target, Stretch stretch, Buffer<HitKey>* keys) override;
  void trim() override;

 private:
  /// What one shard has of the batch.
  struct Result {
    std::uint64_t batch_number = 0;
    Findings findings;
    GatheredKeys gathered;
  };

  Result& result_for(const Target& target);
  [[nodiscard]] ProbeRange probes_of(const Target& target) const;

  Meter& meter_;
  Searcher searcher_;
  Lister lister_;
  Chains chains_;
  TextScan scan_;
  const Batch* batch_ = nullptr;
  std::uint64_t batch_number_ = 0;
  PatternArena arena_;
  Buffer<Probe> probes_;
  std::vector<Result> results_;  ///< For each shard.
  bool planned_ = false;         ///< Whether plan() has been called since trim().
  bool by_chains_ = false;       ///< What the last plan chose, if its target has more than few_hits.
};

}  // namespace sparsix::detail
