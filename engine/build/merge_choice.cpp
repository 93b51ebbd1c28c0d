// Every pattern is searched in every shard, so small shards are merged once there are many. Only neighbours
// are, which keeps the documents in order. Of all runs, the one is taken whose largest shard is the least
// part of it: merging shards of like size multiplies that size, so a letter is rewritten only a few times in
// all, where adding each new shard to one that grows would rewrite it every time.

#include "engine/build/merge_choice.hpp"

#include <algorithm>
#include <optional>

#include "engine/build/part.hpp"

namespace sparsix::detail {
namespace {

/// An index may have so many shards before any are merged, and always so many small ones.
constexpr std::size_t most_shards = 16;
constexpr std::size_t least_small_shards = 8;
/// A merge holds up the change that caused it. So it rewrites at most this part of the index, within bounds
/// of some seconds and a few minutes.
constexpr std::uint64_t merged_share = 4;
constexpr std::uint64_t least_merge_limit = std::uint64_t{128} << 20;
constexpr std::uint64_t most_merge_limit = std::uint64_t{4} << 30;
/// More small shards than this have not piled up one by one. They are packed in one pass.
constexpr std::size_t most_compared = 256;
/// What a document's rows and padding weigh, and a file's tables.
constexpr std::uint64_t document_weight = 16;
constexpr std::uint64_t file_weight = 1024;

/// Shards that are to be one.
struct ShardGroup {
  ShardRange range;
  ShardShape shape;
};

class Chooser {
 public:
  Chooser(std::span<const ShardShape> shards, FunctionRef<bool(const ShardShape&)> fits) : fits_(fits) {
    std::uint64_t total = 0;
    for (std::size_t i = 0; i < shards.size(); ++i) {
      groups_.push_back({{i, i + 1}, shards[i]});
      total += weight_of(shards[i]);
    }
    limit_ = std::clamp(total / merged_share, least_merge_limit, most_merge_limit);
  }

  std::vector<ShardRange> choose() {
    if (small_groups() > most_compared) pack();
    while (groups_.size() > most_shards && small_groups() > least_small_shards) {
      const std::optional<ShardRange> run = most_even_run();
      if (!run) break;
      for (std::size_t i = run->begin + 1; i < run->end; ++i) absorb(groups_[run->begin], groups_[i]);
      groups_.erase(groups_.begin() + static_cast<std::ptrdiff_t>(run->begin + 1),
                    groups_.begin() + static_cast<std::ptrdiff_t>(run->end));
    }
    std::vector<ShardRange> merges;
    for (const ShardGroup& group : groups_) {
      if (group.range.end - group.range.begin > 1) merges.push_back(group.range);
    }
    return merges;
  }

 private:
  static void absorb(ShardGroup& group, const ShardGroup& next) {
    group = {{group.range.begin, next.range.end}, group.shape + next.shape};
  }

  [[nodiscard]] bool may_build(const ShardShape& shape) const {
    return weight_of(shape) <= limit_ && fits_(shape);
  }
  [[nodiscard]] bool is_small(const ShardGroup& group) const { return may_build(group.shape + group.shape); }
  [[nodiscard]] std::size_t small_groups() const {
    return std::ranges::count_if(groups_, [&](const ShardGroup& group) { return is_small(group); });
  }

  void pack() {
    std::vector<ShardGroup> packed;
    bool open = false;  // Whether the last is made of small ones.
    for (const ShardGroup& group : groups_) {
      if (open && is_small(group) && may_build(packed.back().shape + group.shape)) {
        absorb(packed.back(), group);
      } else {
        packed.push_back(group);
        open = is_small(group);
      }
    }
    groups_ = std::move(packed);
  }

  [[nodiscard]] std::optional<ShardRange> most_even_run() const {
    std::optional<ShardRange> best;
    double least_part = 1;
    for (std::size_t begin = 0; begin < groups_.size(); ++begin) {
      ShardShape sum;
      std::uint64_t largest = 0;
      double weight = 0;
      for (std::size_t last = begin; last < groups_.size() && is_small(groups_[last]); ++last) {
        sum = sum + groups_[last].shape;
        if (!may_build(sum)) break;
        largest = std::max(largest, weight_of(groups_[last].shape));
        weight += static_cast<double>(weight_of(groups_[last].shape));
        if (static_cast<double>(largest) / weight >= least_part) continue;
        least_part = static_cast<double>(largest) / weight;
        best = {begin, last + 1};
      }
    }
    return best;
  }

  FunctionRef<bool(const ShardShape&)> fits_;
  std::vector<ShardGroup> groups_;
  std::uint64_t limit_ = 0;
};

}  // namespace

std::uint64_t weight_of(const ShardShape& shape) {
  return shape.text_bytes + shape.documents * document_weight + file_weight;
}

std::vector<ShardRange> choose_merges(std::span<const ShardShape> shards,
                                      FunctionRef<bool(const ShardShape&)> fits) {
  return Chooser(shards, fits).choose();
}

}  // namespace sparsix::detail
