#pragma once

#include <sparsix/types.hpp>

#include <cstdint>
#include <functional>
#include <string_view>

namespace sparsix::detail {

/// What an option `threads` means: 0 asks for all that are available.
[[nodiscard]] inline unsigned threads_for(unsigned option) {
  return option != 0 ? option : available_threads();
}

/// Shares work among threads that last for one call, and reports its progress from the calling thread.
class Crew {
 public:
  /// `threads` is as threads_for() takes it. `letters` is the size of the whole job, in which progress is
  /// reported.
  explicit Crew(unsigned threads, ProgressCallback on_progress = {}, std::uint64_t letters = 0);

  [[nodiscard]] unsigned threads() const { return threads_; }

  /// What follows is the part [from, to] of `phase`, which must outlive it.
  void begin(std::string_view phase, double from = 0, double to = 1);

  /// Reports that `done` of `total` steps of the current part are done. The callback may throw.
  void report(std::uint64_t done, std::uint64_t total) const;

  /// Calls work(task, worker) for each task in [0, tasks), with worker < threads(). The calling thread is
  /// worker 0, and always takes task 0. After an exception no task starts, and it is rethrown here. While
  /// this thread only waits for the others, it calls `while_waiting` every few milliseconds.
  void for_each(std::uint64_t tasks, const std::function<void(std::uint64_t, unsigned)>& work,
                const std::function<void()>& while_waiting = {}) const;

  /// Cuts [0, size) into pieces of `piece` items and calls work(begin, end) for each.
  void for_pieces(std::uint64_t size, std::uint64_t piece,
                  const std::function<void(std::uint64_t, std::uint64_t)>& work) const;

  /// Calls `work` and, at the same time if there are threads to spare, `side_work`, which reports nothing.
  /// It keeps the other threads busy while a part that cannot be shared is done.
  void alongside(const std::function<void()>& side_work, const std::function<void()>& work) const;

 private:
  unsigned threads_;
  ProgressCallback on_progress_;
  std::uint64_t letters_;
  std::string_view phase_;
  double from_ = 0;
  double to_ = 1;
};

}  // namespace sparsix::detail
