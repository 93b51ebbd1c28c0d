#include "engine/index/call.hpp"

namespace sparsix::detail {
namespace {

constexpr std::size_t most_patterns_in_task = 1024;
constexpr std::size_t tasks_a_thread = 16;

}  // namespace

void Call::share(std::size_t tasks, unsigned threads, FunctionRef<void(HitFinder&, std::size_t)> work) {
  const auto run = [&](std::uint64_t task, unsigned) {
    watch_.abandoning_on_failure([&] {
      if (task != 0) watch_.check();
      with_finder([&](HitFinder& finder) { work(finder, task); });
    });
  };
  if (threads == 1 || tasks == 1) {
    for (std::size_t task = 0; task < tasks; ++task) run(task, 0);
    return;
  }
  Crew(threads).for_each(tasks, run, [&] { watch_.abandoning_on_failure([&] { watch_.check(); }); });
}

Tasks::Tasks(std::size_t patterns, unsigned threads)
    : patterns_(patterns),
      threads_(threads_for(threads)),
      patterns_each_(threads_ == 1 ? most_patterns_in_task
                                   : std::clamp<std::size_t>(patterns / tasks_a_thread / threads_, 1,
                                                             most_patterns_in_task)) {}

}  // namespace sparsix::detail
