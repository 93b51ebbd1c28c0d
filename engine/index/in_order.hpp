#pragma once

// Runs tasks on several threads, and hands what they make to the calling thread in the order of the tasks.
// That thread works too, between deliveries. Each task fills a slot of a ring, and none starts until its slot
// is free, so a slow receiver holds the threads back and memory stays bounded.

#include <condition_variable>
#include <mutex>
#include <vector>

#include "engine/bits/crew.hpp"
#include "engine/bits/function_ref.hpp"
#include "engine/search/meter.hpp"

namespace sparsix::detail {

template <class Output>
class InOrder {
 public:
  /// Fills the output of a task, on the thread with that number. It may call `flush` to have a part
  /// delivered.
  using Work = FunctionRef<void(std::uint64_t task, unsigned thread, Output&, FunctionRef<void()> flush)>;
  /// Empties an output, on the calling thread. Returns whether the work goes on.
  using Deliver = FunctionRef<bool(Output&)>;

  InOrder(std::uint64_t tasks, unsigned threads, Watch& watch, Work work, Deliver deliver)
      : tasks_(tasks),
        threads_(threads),
        watch_(watch),
        work_(work),
        deliver_(deliver),
        slots_(threads == 1 ? 1 : threads * slots_a_thread) {}

  /// Returns whether all was delivered and wanted.
  bool run() {
    // A turn lasts until all tasks are taken. The calling thread always gets one, or nothing would be
    // delivered.
    Crew(threads_).for_each(
        threads_, [&](std::uint64_t, unsigned thread) { until_unwanted([&] { serve(thread); }); },
        [&] { until_unwanted([&] { watch_.check(); }); });
    return !ended_;
  }

 private:
  static constexpr unsigned slots_a_thread = 8;
  enum class State : std::uint8_t { filling, part_ready, all_ready };
  struct Slot {
    Output output;
    State state = State::filling;
  };
  /// Unwinds a task whose output nobody wants.
  struct Unwanted {};
  using Lock = std::unique_lock<std::mutex>;

  template <class Action>
  void until_unwanted(Action action) {
    try {
      action();
      return;
    } catch (const Unwanted&) {
      end();
    } catch (...) {
      watch_.abandon();
      end();
      throw;
    }
  }

  void end() {
    const Lock lock(mutex_);
    ended_ = true;
    changed_.notify_all();
  }

  template <class Ready>
  void wait(Lock& lock, Ready ready) {
    constexpr std::chrono::milliseconds between_checks{2};
    while (!changed_.wait_for(lock, between_checks, [&] { return ended_ || ready(); })) {
      lock.unlock();
      watch_.check();
      lock.lock();
    }
    if (ended_) throw Unwanted();
  }

  Slot& slot_of(std::uint64_t task) { return slots_[task % slots_.size()]; }

  /// Delivers all the tasks before that one, and any others that are ready.
  void deliver_before(std::uint64_t task) {
    Lock lock(mutex_);
    while (delivered_ < task || slot_of(delivered_).state != State::filling) {
      Slot& slot = slot_of(delivered_);
      wait(lock, [&] { return slot.state != State::filling; });
      lock.unlock();
      if (!deliver_(slot.output)) throw Unwanted();
      lock.lock();
      if (std::exchange(slot.state, State::filling) == State::all_ready) ++delivered_;
      changed_.notify_all();
    }
  }

  void hand_over(std::uint64_t task, unsigned thread, State state) {
    Slot& slot = slot_of(task);
    if (thread == 0 && state == State::part_ready) deliver_before(task);
    Lock lock(mutex_);
    slot.state = state;
    if (thread == 0) {
      lock.unlock();
      return deliver_before(0);
    }
    changed_.notify_all();
    if (state == State::part_ready) wait(lock, [&] { return slot.state == State::filling; });
  }

  void serve(unsigned thread) {
    for (std::uint64_t task = 0; (task = next_++) < tasks_;) {
      if (thread == 0 && task >= slots_.size()) deliver_before(task - slots_.size() + 1);
      {
        Lock lock(mutex_);
        wait(lock, [&] { return task < delivered_ + slots_.size(); });
      }
      work_(task, thread, slot_of(task).output, [&] { hand_over(task, thread, State::part_ready); });
      hand_over(task, thread, State::all_ready);
    }
    if (thread == 0) deliver_before(tasks_);
  }

  const std::uint64_t tasks_;
  const unsigned threads_;
  Watch& watch_;
  Work work_;
  Deliver deliver_;
  std::atomic<std::uint64_t> next_ = 0;

  std::mutex mutex_;  ///< Guards the rest, but for the outputs, each of which has one owner by its state.
  std::condition_variable changed_;
  std::vector<Slot> slots_;
  std::uint64_t delivered_ = 0;
  bool ended_ = false;
};

}  // namespace sparsix::detail
