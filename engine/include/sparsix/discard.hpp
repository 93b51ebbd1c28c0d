#pragma once

// Freeing a gigabyte, or millions of small lists, takes longer than a query has to stop in, and cannot be
// interrupted. So what a long call leaves unfinished is freed by a thread of its own.

#include <chrono>
#include <memory>
#include <new>
#include <tuple>
#include <utility>

namespace sparsix {
namespace detail {

void free_later(std::shared_ptr<void> memory) noexcept;

/// The steady clock as of the kernel's last tick, which takes a fifth of the time to read.
[[nodiscard]] std::chrono::steady_clock::time_point coarse_now() noexcept;

}  // namespace detail

/// Moves each of `held` to a new thread, which destroys it a moment later. Their destructors may do nothing
/// but free memory. If no thread can be had, they run on this one.
template <class... Held>
void discard(Held&... held) noexcept {
  try {
    detail::free_later(std::make_shared<std::tuple<Held...>>(std::move(held)...));
  } catch (const std::bad_alloc&) {
    // Nothing was moved, so their owner frees them.
  }
}

/// Returns work(), which fills `held`. If it throws after more than a moment, they are discarded. But memory
/// that ran out is wanted back at once.
template <class Work, class... Held>
auto discarding_on_failure(const Work& work, Held&... held) {
  // Freeing is several times quicker than filling, and a thread takes 50 microseconds to start.
  constexpr std::chrono::milliseconds moment{20};
  const auto began = detail::coarse_now();
  try {
    return work();
  } catch (const std::bad_alloc&) {
    throw;
  } catch (...) {
    if (detail::coarse_now() - began > moment) discard(held...);
    throw;
  }
}

}  // namespace sparsix
