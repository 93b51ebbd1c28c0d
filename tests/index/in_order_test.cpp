#include "engine/index/in_order.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <chrono>
#include <numeric>
#include <thread>
#include <vector>

namespace sparsix::detail {
namespace {

using Numbers = std::vector<std::uint64_t>;

/// Enough that some round has the new threads run ahead of the one that starts them.
constexpr unsigned races = 100;
constexpr unsigned racers = 8;

TEST(Crew, TheCallingThreadTakesTheFirstTask) {
  for (unsigned round = 0; round < races; ++round) {
    std::vector<std::thread::id> takers(racers);
    Crew(racers).for_each(takers.size(),
                          [&](std::uint64_t task, unsigned) { takers[task] = std::this_thread::get_id(); });
    ASSERT_EQ(takers[0], std::this_thread::get_id());
    ASSERT_EQ(std::ranges::count(takers, std::thread::id()), 0);
  }
}

// One task waits for a part to be delivered, while the other threads find nothing left to do.
TEST(InOrder, DeliversEveryPartWhicheverThreadStartsFirst) {
  constexpr std::uint64_t parts = 3;
  for (unsigned round = 0; round < races; ++round) {
    const std::uint64_t tasks = round % 10 == 0 ? 100 : 1 + round % 2;
    const Limits limits{.deadline = std::chrono::steady_clock::now() + std::chrono::minutes(1)};
    Watch watch(limits);  // A deadlock fails, and does not hang.
    const auto work = [](std::uint64_t task, unsigned, Numbers& out, FunctionRef<void()> flush) {
      for (std::uint64_t part = 0; part < parts; ++part) {
        if (part != 0) flush();
        out.push_back(task * parts + part);
      }
    };
    Numbers delivered;
    const auto deliver = [&](Numbers& out) {
      delivered.insert(delivered.end(), out.begin(), out.end());
      out.clear();
      return true;
    };
    ASSERT_TRUE(InOrder<Numbers>(tasks, racers, watch, work, deliver).run());
    Numbers expected(tasks * parts);
    std::iota(expected.begin(), expected.end(), 0);
    ASSERT_EQ(delivered, expected);
  }
}

}  // namespace
}  // namespace sparsix::detail
