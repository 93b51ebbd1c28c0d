#include "cli/progress_line.hpp"

#include "cli/console.hpp"
#include "cli/units.hpp"

#include <unistd.h>

#include <cmath>

namespace sparsix::cli {
namespace {

constexpr double seconds_between_draws = 0.1;

std::string time_left(double seconds) {
  return seconds < 10 ? with_decimals(std::ceil(seconds), 0) + " s" : rounded_time(seconds);
}

}  // namespace

ProgressLine::ProgressLine(bool wanted, double delay)
    : visible_(wanted && ::isatty(STDERR_FILENO) != 0), next_draw_(delay) {}

ProgressLine::~ProgressLine() {
  clear_status();
}

void ProgressLine::update(const Progress& progress) {
  if (!visible_) return;
  const double now = clock_.seconds();
  if (progress.phase != phase_ || progress.done < done_) {
    phase_ = progress.phase;
    phase_start_ = now;
    done_at_start_ = progress.done;
  }
  done_ = progress.done;
  if (now < next_draw_) return;
  next_draw_ = now + seconds_between_draws;
  show_status(describe(progress, now));
}

std::string ProgressLine::describe(const Progress& progress, double now) const {
  const std::string unit(progress.unit);
  const bool bounded = progress.total > 0 && progress.done <= progress.total;
  std::string line = phase_ + ": ";
  if (bounded) {
    line += with_decimals(100 * ratio(progress.done, progress.total), 0) + "% of " +
            rounded_count(static_cast<double>(progress.total));
  } else {
    line += rounded_count(static_cast<double>(progress.done));
  }
  line += ' ' + unit;
  if (progress.done == done_at_start_ || now <= phase_start_) return line;
  const double rate = static_cast<double>(progress.done - done_at_start_) / (now - phase_start_);
  line += ", " + rounded_count(rate) + "/s";
  if (bounded) line += ", " + time_left(static_cast<double>(progress.total - progress.done) / rate) + " left";
  return line;
}

}  // namespace sparsix::cli
