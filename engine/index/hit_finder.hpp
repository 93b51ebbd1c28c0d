#pragma once

#include <sparsix/index.hpp>

#include <optional>
#include <span>

#include "engine/index/shard_set.hpp"
#include "engine/search/corpus/next_finder.hpp"
#include "engine/search/edits/edit_search.hpp"
#include "engine/search/exact/exact_search.hpp"
#include "engine/search/near/near_search.hpp"
#include "engine/search/sets/set_search.hpp"

namespace sparsix::detail {

/// Takes keys, never none, of the shard with that number. Returns whether the search goes on.
using KeyReceiver = FunctionRef<bool(std::size_t shard, std::span<const HitKey>)>;

/// Runs any kind of ShardSearch over all the shards of an index. It holds the memory that searches reuse, and
/// serves one call on one thread at a time. After an exception it must not be used again.
class HitFinder {
 public:
  explicit HitFinder(KernelId kernel = chosen_kernel())
      : exact_(kernel, meter_),
        near_(kernel, meter_),
        sets_(kernel, meter_, exact_, near_),
        edits_(kernel, meter_),
        sorter_(kernel, meter_),
        next_(kernel, meter_) {}
  HitFinder(const HitFinder&) = delete;
  HitFinder& operator=(const HitFinder&) = delete;
  ~HitFinder() = default;

  /// Starts to serve a call.
  void serve(const ShardSet& shards, Watch& watch) {
    shards_ = &shards;
    meter_ = Meter(watch);
  }
  [[nodiscard]] const ShardSet& shards() const { return *shards_; }
  [[nodiscard]] Meter& meter() { return meter_; }
  /// For Index::next(), whose memory is reused too.
  [[nodiscard]] NextFinder& next() { return next_; }
  [[nodiscard]] LetterTally& tally() { return tally_; }

  /// Calls visit(i) for each of the patterns, which must be valid, until it returns false. The functions
  /// below are for `visit` to call, and answer for that pattern.
  template <class Visit>
  void for_each(Index::Patterns patterns, const SearchOptions& options, Goal goal, Visit visit) {
    bool more = true;
    for (std::size_t first = 0; more && first < patterns.size(); first += batch_.patterns.size()) {
      options.best ? begin_best(patterns.subspan(first, 1), options, goal)
                   : begin(patterns.subspan(first), options, goal);
      for (; more && pattern_ < batch_.patterns.size(); ++pattern_) more = visit(first + pattern_);
    }
    search_->trim();
    sorter_.trim();
  }

  [[nodiscard]] std::uint64_t limit() const { return options_.limit; }

  /// How many hits list() would give, or 0 if that is not known without listing them.
  std::uint64_t known_rows();
  std::uint64_t count();
  /// Adds each hit to the count of its distance. Requires that there is no limit.
  void count_by_distance(std::span<std::uint64_t> counts);

  /// Gives `receive` the first `limit` hits, or with Order::any just any so many, shard by shard. Returns
  /// false if it wanted no more. Throws TooManyHitsError if the call could not hold, beside the rows that it
  /// does, what has to be sorted. Under Goal::count, only for a search with a distance.
  bool list(Order order, KeyReceiver receive);

  /// Appends what keys that list() gave stand for. Alignments require Goal::align.
  void append_rows(std::size_t shard, std::span<const HitKey> keys, std::vector<Hit>& hits) const {
    shards_->append_hits(shard, keys, hits);
  }
  void append_rows(std::size_t shard, std::span<const HitKey> keys, std::vector<Alignment>& hits) const {
    shards_->append_alignments(shard, keys, search_->least_length(pattern_), hits);
  }

  /// Sets `list` to the first `limit` documents that hold the pattern, which count as rows that the call
  /// holds. Requires Goal::locate.
  void list_documents(std::vector<DocumentCount>& list);

 private:
  /// What is wanted of one shard, and where it goes.
  struct Request {
    Order order;
    std::uint64_t most_hits;
    std::uint64_t most_documents;  ///< 0 if the hits themselves are the rows.
    /// Takes the hits that start in a stretch of a segment, by scanning it. Returns whether it wants more.
    FunctionRef<bool(const Segment&, Stretch)> scan;
    KeySink sink;  ///< Takes those that the index gives.
  };

  ShardSearch& choose_search();
  /// Starts on as many of the patterns as the search takes at once.
  void begin(Index::Patterns patterns, const SearchOptions& options, Goal goal);
  void begin_best(Index::Patterns pattern, const SearchOptions& options, Goal goal);
  [[nodiscard]] Target target(std::size_t shard) const { return {pattern_, shard, (*shards_)[shard]}; }
  /// The hits in the shard's live documents, if that is known without listing them.
  std::optional<std::uint64_t> live_count(const Target& target) {
    const std::optional<std::uint64_t> count = search_->count(target);
    return target.shard.negatives.empty() || !count ? count : less_negatives(target, *count);
  }
  std::optional<std::uint64_t> less_negatives(const Target& target, std::uint64_t count);
  void search_shard(const Target& target, const Request& request);
  void list_from(const Target& target, std::uint64_t position, KeySink sink);

  Meter meter_;
  ExactSearch exact_;
  NearSearch near_;
  SetSearch sets_;
  EditSearch edits_;
  KeySorter sorter_;
  Buffer<HitKey> scanned_;
  NextFinder next_;
  LetterTally tally_{meter_};

  const ShardSet* shards_ = nullptr;
  ShardSearch* search_ = &exact_;
  SearchOptions options_;  ///< Of the batch, as they apply.
  Batch batch_;
  std::size_t pattern_ = 0;
};

}  // namespace sparsix::detail
