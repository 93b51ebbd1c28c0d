#include "engine/search/meter.hpp"

#include <sparsix/discard.hpp>
#include <sparsix/error.hpp>

#include <string>

#include "format/option_name.hpp"

namespace sparsix::detail {
namespace {

constexpr std::chrono::milliseconds heartbeat_interval{5};
/// The coarse clock is behind the true one by a tick of the kernel's at most, and those are 1 to 10 ms.
constexpr std::chrono::milliseconds coarse_clock_lag{20};

}  // namespace

void check_limits(const Limits& limits, Deadline* next_heartbeat) {
  if (limits.stop != nullptr && limits.stop->stop_requested())
    throw CancelledError("the query was cancelled");
  const bool beats = limits.heartbeat != nullptr && *limits.heartbeat && next_heartbeat != nullptr;
  if (limits.deadline == no_deadline && !beats) return;
  const Deadline now = coarse_now();
  if (now + coarse_clock_lag >= limits.deadline && Deadline::clock::now() >= limits.deadline) {
    throw TimeoutError("the time for the query ran out");
  }
  if (!beats || now < *next_heartbeat) return;
  if (*next_heartbeat != Deadline{}) (*limits.heartbeat)();
  *next_heartbeat = coarse_now() + heartbeat_interval;
}

void check_rows(const Limits& limits, std::uint64_t rows) {
  if (rows <= limits.max_hits) return;
  throw TooManyHitsError("the answer has more rows than the " + std::to_string(limits.max_hits) +
                         " allowed: raise " + format::option("max_hits") + ", or ask for fewer");
}

void Watch::check() {
  if (abandoned_) {
    if (failure_) std::rethrow_exception(failure_);
    throw CancelledError("the thread that asked has ended");
  }
  check_limits(limits_, pthread_equal(pthread_self(), caller_) != 0 ? &next_heartbeat_ : nullptr);
}

void Watch::abandon() noexcept {
  if (failing_.exchange(true)) return;
  failure_ = std::current_exception();
  abandoned_ = true;
}

void Meter::check() {
  steps_left_ = steps_between_checks;
  watch_->check();
}

}  // namespace sparsix::detail
