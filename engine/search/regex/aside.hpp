#pragma once

// RE2 cannot be interrupted, while it compiles or while it searches. So in a call with limits, whatever may
// take long runs on a thread of its own, and the call's thread watches the limits. If those end the call, the
// thread is left to finish alone.

#include <sparsix/query.hpp>

#include <chrono>
#include <future>
#include <memory>
#include <system_error>
#include <thread>

#include "engine/bits/function_ref.hpp"

namespace sparsix::detail {

[[nodiscard]] inline bool can_interrupt(const Limits& limits) {
  return limits.deadline != no_deadline || limits.stop != nullptr || limits.heartbeat != nullptr;
}

/// Returns work(), and meanwhile calls `check` every few milliseconds. `work` must own a share of all that it
/// touches, since it goes on if `check` throws.
template <class Work>
auto run_aside(Work work, FunctionRef<void()> check) {
  constexpr std::chrono::milliseconds between_checks{2};
  auto task = std::make_shared<std::packaged_task<decltype(work())()>>(std::move(work));
  auto result = task->get_future();
  std::thread thread;
  try {
    thread = std::thread([task] { (*task)(); });
  } catch (const std::system_error&) {  // With no thread to be had, the limits have to wait.
    (*task)();
    return result.get();
  }
  try {
    do check();
    while (result.wait_for(between_checks) != std::future_status::ready);
  } catch (...) {
    thread.detach();
    throw;
  }
  thread.join();
  return result.get();
}

}  // namespace sparsix::detail
