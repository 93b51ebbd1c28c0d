#include <sparsix/discard.hpp>

#include <ctime>
#include <exception>
#include <thread>

namespace sparsix::detail {

void free_later(std::shared_ptr<void> memory) noexcept {
  // While memory is being unmapped, no thread of the process can map or unmap any. So the call gets its time
  // to end first.
  static constexpr std::chrono::milliseconds head_start{50};
  try {
    std::thread([held = std::move(memory)] { std::this_thread::sleep_for(head_start); }).detach();
  } catch (const std::exception&) {
    // There is no thread to be had, so it was freed here.
  }
}

std::chrono::steady_clock::time_point coarse_now() noexcept {
  timespec now{};
  clock_gettime(CLOCK_MONOTONIC_COARSE, &now);
  return std::chrono::steady_clock::time_point(std::chrono::seconds(now.tv_sec) +
                                               std::chrono::nanoseconds(now.tv_nsec));
}

}  // namespace sparsix::detail
