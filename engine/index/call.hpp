#pragma once

#include <sparsix/index.hpp>

#include <memory>

#include "engine/bits/crew.hpp"
#include "engine/index/hit_finder.hpp"

namespace sparsix::detail {

/// One query of an Index, from its start to its end: its limits, its threads and their finders.
class Call {
 public:
  /// Both must outlive it.
  Call(const ShardSet& shards, const Limits& limits) : shards_(shards), watch_(limits) {}

  [[nodiscard]] const ShardSet& shards() const { return shards_; }
  [[nodiscard]] Watch& watch() { return watch_; }
  /// For the calling thread, outside with_finder().
  [[nodiscard]] Meter& meter() { return meter_; }

  /// Lends `work` this thread's finder, or a new one if a callback is searching from inside a search.
  template <class Work>
  void with_finder(Work work) {
    std::unique_ptr<HitFinder>& idle = idle_finder();
    std::unique_ptr<HitFinder> finder = idle ? std::move(idle) : std::make_unique<HitFinder>();
    finder->serve(shards_, watch_);
    work(*finder);
    idle = std::move(finder);
  }

  /// Calls work(finder, task) for each of `tasks`, on up to that many threads. When one fails, all stop.
  void share(std::size_t tasks, unsigned threads, FunctionRef<void(HitFinder&, std::size_t)> work);

 private:
  static std::unique_ptr<HitFinder>& idle_finder() {
    thread_local std::unique_ptr<HitFinder> idle;
    return idle;
  }

  const ShardSet& shards_;
  Watch watch_;
  Meter meter_{watch_};
};

/// A batch cut into tasks: few enough patterns in each to balance the threads, and enough to fill the
/// searches' own batches if they can.
class Tasks {
 public:
  Tasks(std::size_t patterns, unsigned threads);

  [[nodiscard]] unsigned threads() const { return threads_; }
  [[nodiscard]] std::size_t size() const { return divide_up(patterns_, patterns_each_); }
  /// The part of `all`, which has an item for each pattern, that belongs to a task.
  template <class Items>
  [[nodiscard]] auto part_of(Items& all, std::size_t task) const {
    const std::size_t first = task * patterns_each_;
    return std::span(all).subspan(first, std::min(patterns_each_, patterns_ - first));
  }

 private:
  std::size_t patterns_;
  unsigned threads_;
  std::size_t patterns_each_;
};

}  // namespace sparsix::detail
