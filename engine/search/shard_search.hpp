#pragma once

#include <sparsix/query.hpp>

#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <string_view>

#include "engine/search/hit_key.hpp"
#include "engine/shard/shard.hpp"

namespace sparsix::detail {

/// Whether the hits will be only counted, or listed, or listed with their lengths.
enum class Goal : std::uint8_t { count, locate, align };

/// Some patterns, all valid, that are searched together.
struct Batch {
  std::span<const std::string_view> patterns;
  const SearchOptions* options = nullptr;
  Coding coding;
  Goal goal = Goal::locate;
  std::size_t shards = 0;
};

/// One pattern of the batch in one shard, each by its number.
struct Target {
  std::size_t pattern;
  std::size_t shard_number;
  const Shard& shard;
};

/// The two ways to a target's hits, with their costs in rough nanoseconds.
struct Plan {
  double hits = 0;       ///< How many to expect.
  double list_cost = 0;  ///< Of list(). Infinite if that must not be called.
  double scan_cost = 0;  ///< Of scan() over all the text.
  Order list_order = Order::any;
};

/// The positions [begin, end) of one segment, which ends at `segment_end`.
struct Stretch {
  std::uint64_t begin;
  std::uint64_t end;
  std::uint64_t segment_end;
};

/// One kind of search, as it goes in one shard. Its caller, HitFinder, knows the other shards, the threads,
/// the order of output and the limits, and chooses between the index and a scan.
///
/// For one thread. An implementation keeps its memory from batch to batch, and tells a Meter what it spends.
/// Any call may throw Damage or a LimitError, after which the object must not be used again.
class ShardSearch {
 public:
  virtual ~ShardSearch() = default;

  /// The most patterns in a batch.
  [[nodiscard]] virtual std::size_t batch_size(const SearchOptions& options) const = 0;

  /// Takes a batch, which stays valid until the next one. Its patterns are then asked for in order.
  virtual void begin(const Batch& batch) = 0;

  /// The letters that a hit of that pattern of the batch covers, less the excess in its key.
  virtual std::uint64_t least_length(std::size_t pattern) = 0;

  /// The number of hits, if it is known without listing them.
  virtual std::optional<std::uint64_t> count(const Target& target) = 0;

  /// Comes just before list() or scan() of the same target, unless count() gave few_hits or fewer.
  /// With Order::any, list() must work in constant memory.
  virtual Plan plan(const Target& target, Order wanted) = 0;
  static constexpr std::uint64_t few_hits = 256;

  /// Gives `sink` every hit once, found through the index. Returns false if it wanted no more.
  virtual bool list(const Target& target, KeySink sink) = 0;

  /// Reads the text, and returns how many hits start in `stretch`. Appends them, in order, to `keys`
  /// unless that is null.
  virtual std::uint64_t scan(const Target& target, Stretch stretch, Buffer<HitKey>* keys) = 0;

  /// Frees what an unusually large batch took.
  virtual void trim() = 0;
};

}  // namespace sparsix::detail
