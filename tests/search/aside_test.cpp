#include "engine/search/regex/aside.hpp"

#include <sparsix/error.hpp>

#include <gtest/gtest.h>

#include <stdexcept>
#include <string>

#include "engine/search/regex/compile.hpp"

namespace sparsix::detail {
namespace {

TEST(Aside, GivesTheResultOrTheFailureOfItsWork) {
  EXPECT_NE(run_aside([] { return std::this_thread::get_id(); }, [] {}), std::this_thread::get_id());
  EXPECT_THROW(run_aside([]() -> int { throw std::bad_alloc(); }, [] {}), std::bad_alloc);
}

TEST(Aside, EndsWithoutWaitingForItsWork) {
  std::promise<void> go_on;
  const auto finished = std::make_shared<std::promise<bool>>();
  std::future<bool> was_let_go = finished->get_future();
  const auto work = [told = go_on.get_future().share(), finished] {
    finished->set_value(told.wait_for(std::chrono::minutes(1)) == std::future_status::ready);
  };
  int checks = 0;
  const auto check = [&] {
    if (++checks == 3) throw std::runtime_error("stop");
  };
  EXPECT_THROW(run_aside(work, check), std::runtime_error);
  go_on.set_value();
  EXPECT_TRUE(was_let_go.get());
}

TEST(Aside, CompilesOnlyWhatMayBeSlowInACallWithLimits) {
  const auto is_watched = [](const std::string& source, bool interruptible) {
    bool checked = false;
    EXPECT_TRUE(compile_engine(source, RE2::Quiet, interruptible, [&] { checked = true; })->ok());
    return checked;
  };
  for (const std::string& source :
       {std::string(1000, 'a'), std::string("a{9}"), std::string("\\pL"), std::string("\\PN")}) {
    EXPECT_TRUE(is_watched(source, true)) << source;
    EXPECT_FALSE(is_watched(source, false)) << source;
  }
  EXPECT_FALSE(is_watched("spin_(un)?lock\\w*", true));
}

}  // namespace
}  // namespace sparsix::detail
