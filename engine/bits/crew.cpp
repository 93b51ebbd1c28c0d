// Threads take tasks from one counter, and the caller is one of them. The first failure stops them all.

#include "engine/bits/crew.hpp"

#include <pthread.h>
#include <sched.h>

#include <algorithm>
#include <atomic>
#include <condition_variable>
#include <exception>
#include <future>
#include <mutex>
#include <system_error>
#include <thread>
#include <utility>
#include <vector>

#include "engine/bits/bytes.hpp"

namespace sparsix::detail {
namespace {

/// Linux often queues a new thread behind its busy creator until the next tick, some milliseconds away,
/// although another CPU is idle. Barring it from this CPU for a moment moves it at once.
void send_to_another_cpu(std::jthread& thread) {
  cpu_set_t allowed;
  const int here = sched_getcpu();
  if (here < 0 || sched_getaffinity(0, sizeof allowed, &allowed) != 0) return;
  cpu_set_t others = allowed;
  CPU_CLR(here, &others);
  if (pthread_setaffinity_np(thread.native_handle(), sizeof others, &others) == 0) {
    pthread_setaffinity_np(thread.native_handle(), sizeof allowed, &allowed);
  }
}

}  // namespace

Crew::Crew(unsigned threads, ProgressCallback on_progress, std::uint64_t letters)
    : threads_(threads_for(threads)), on_progress_(std::move(on_progress)), letters_(letters) {}

void Crew::begin(std::string_view phase, double from, double to) {
  phase_ = phase;
  from_ = from;
  to_ = to;
  report(0, 1);
}

void Crew::report(std::uint64_t done, std::uint64_t total) const {
  if (!on_progress_) return;
  const double part = static_cast<double>(done) / static_cast<double>(std::max<std::uint64_t>(total, 1));
  const double letters = (from_ + (to_ - from_) * part) * static_cast<double>(letters_);
  on_progress_({.phase = phase_, .done = static_cast<std::uint64_t>(letters), .total = letters_});
}

void Crew::for_each(std::uint64_t tasks, const std::function<void(std::uint64_t, unsigned)>& work,
                    const std::function<void()>& while_waiting) const {
  constexpr std::chrono::milliseconds between_calls{2};
  std::atomic<std::uint64_t> next{1};  // Task 0 is kept for this thread.
  std::atomic<bool> failed{false};
  std::exception_ptr failure;
  const auto catching = [&](const auto& action) {
    try {
      action();
    } catch (...) {
      if (!failed.exchange(true)) failure = std::current_exception();
      if (!std::current_exception())
        throw;  // No exception: the thread is being ended, as Python ends its own.
    }
  };
  const auto serve = [&](unsigned worker) {
    catching([&] {
      for (std::uint64_t task = worker == 0 ? 0 : next++; task < tasks && !failed; task = next++) {
        if (worker == 0) report(task, tasks);
        work(task, worker);
      }
    });
  };
  std::mutex mutex;
  std::condition_variable one_finished;
  std::size_t finished = 0;
  const auto help = [&](unsigned worker) {
    serve(worker);
    const std::lock_guard lock(mutex);
    ++finished;
    one_finished.notify_one();
  };
  {
    std::vector<std::jthread> others;
    for (unsigned worker = 1; worker < std::min<std::uint64_t>(threads_, tasks); ++worker) {
      try {
        send_to_another_cpu(others.emplace_back(help, worker));
      } catch (const std::system_error&) {
        break;  // The threads that did start do the work.
      }
    }
    serve(0);
    const auto all_finish_soon = [&] {
      std::unique_lock lock(mutex);
      return one_finished.wait_for(lock, between_calls, [&] { return finished == others.size(); });
    };
    while (while_waiting && !failed && !all_finish_soon()) catching(while_waiting);
  }
  if (failure) std::rethrow_exception(failure);
}

void Crew::alongside(const std::function<void()>& side_work, const std::function<void()>& work) const {
  if (threads_ == 1) {
    side_work();
    return work();
  }
  // Deferred is what is left if no thread can start. If `work` throws, the future waits for its thread.
  std::future<void> side = std::async(std::launch::async | std::launch::deferred, side_work);
  work();
  side.get();
}

void Crew::for_pieces(std::uint64_t size, std::uint64_t piece,
                      const std::function<void(std::uint64_t, std::uint64_t)>& work) const {
  for_each(divide_up(size, piece),
           [&](std::uint64_t task, unsigned) { work(task * piece, std::min(size, (task + 1) * piece)); });
}

}  // namespace sparsix::detail
