#pragma once

// The limits of one call: the keywords `timeout`, `max_hits` and `stop`, and Ctrl-C.

#include "support.hpp"

#include <sparsix/query.hpp>
#include <sparsix/table.hpp>

#include <functional>
#include <stop_token>

namespace sparsix::python {

/// What Python knows as the native part of a StopToken.
using StopSource = std::stop_source;

/// Made first in a call, so that its clock also covers the conversion of the patterns.
class Watch {
 public:
  explicit Watch(Keywords& keywords) {
    limits_.heartbeat = &heartbeat_;
    keywords.take("max_hits", limits_.max_hits);
    if (double seconds = 0; keywords.take("timeout", seconds)) {
      if (!(seconds >= 0)) throw UsageError("timeout must be a number of seconds, from 0 up");
      limits_.deadline = deadline_in(std::chrono::duration<double>(seconds));
    }
    if (StopSource* source = nullptr; keywords.take("stop", source)) {
      stop_ = source->get_token();
      limits_.stop = &stop_;
    }
  }

  Watch(const Watch&) = delete;
  Watch& operator=(const Watch&) = delete;

  [[nodiscard]] const Limits& limits() const { return limits_; }
  /// For the work that the binding does itself, with or without the GIL.
  [[nodiscard]] Pace& pace() { return pace_; }

 private:
  /// A busy thread keeps the GIL for 5 ms after it is asked for it, so asking at every heartbeat could cost a
  /// third of the time. Giving it up more often than that would never hand it over: a waiter insists only
  /// after 5 ms in which it was not woken.
  static constexpr std::chrono::milliseconds between_turns{15};

  /// Lets signal handlers run and, if this thread holds the GIL, other threads too.
  void take_turn() {
    if (Deadline::clock::now() < next_turn_) return;
    if (state_without_gil == nullptr) {
      if (next_turn_ != Deadline()) unlocked([] {});
      handle_signals();
    } else if (::gettid() == ::getpid()) {  // Only the main thread handles signals.
      locked(handle_signals);
    }
    next_turn_ = Deadline::clock::now() + between_turns;
  }

  Limits limits_;
  std::stop_token stop_;
  const std::function<void()> heartbeat_ = [this] { take_turn(); };
  Pace pace_{limits_};
  Deadline next_turn_;
};

/// The keyword `limit`, for which None means no limit, whatever the default.
inline void take_limit(Keywords& keywords, std::uint64_t& limit) {
  const py::handle value = keywords.take("limit");
  if (value) limit = value.is_none() ? no_limit : argument<std::uint64_t>(value, "limit");
}

}  // namespace sparsix::python
