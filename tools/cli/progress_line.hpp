#pragma once

#include <sparsix/types.hpp>

#include <chrono>
#include <cstdint>
#include <string>

namespace sparsix::cli {

class Stopwatch {
 public:
  [[nodiscard]] double seconds() const {
    return std::chrono::duration<double>(std::chrono::steady_clock::now() - start_).count();
  }

 private:
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
};

/// A query that ends sooner shows no progress.
inline constexpr double seconds_before_progress = 0.5;

/// Shows a job's phase, rate and time left on the last line of a terminal, and nothing in a log.
/// The line goes with the object. For one thread at a time.
class ProgressLine {
 public:
  /// Work that ends within `delay` seconds shows nothing.
  explicit ProgressLine(bool wanted, double delay = 0);
  ProgressLine(const ProgressLine&) = delete;
  ProgressLine& operator=(const ProgressLine&) = delete;
  ~ProgressLine();

  void update(const Progress& progress);

 private:
  [[nodiscard]] std::string describe(const Progress& progress, double now) const;

  bool visible_;
  Stopwatch clock_;
  double next_draw_;
  std::string phase_;
  double phase_start_ = 0;
  std::uint64_t done_at_start_ = 0;
  std::uint64_t done_ = 0;
};

}  // namespace sparsix::cli
