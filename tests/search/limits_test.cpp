#include <gtest/gtest.h>

#include <sys/resource.h>

#include <atomic>
#include <fstream>
#include <future>
#include <thread>

#include "tests/support/memory_index.hpp"
#include "tests/support/naive.hpp"

namespace sparsix::testing {
namespace {

class QueryLimits : public ::testing::Test {
 protected:
  using Query = std::function<void(const Limits&, unsigned threads)>;

  /// Every kind of query. Each repeats a pattern, or runs with a callback, so that it lasts.
  [[nodiscard]] std::vector<Query> queries(std::size_t copies) const {
    const auto with = [=, this](auto query, std::string_view pattern, unsigned mismatches) -> Query {
      return [=, this](const Limits& limits, unsigned threads) {
        const std::vector<std::string_view> patterns(copies, pattern);
        query(index, patterns, SearchOptions{.mismatches = mismatches, .threads = threads, .limits = limits});
      };
    };
    const auto count = [](auto& in, auto& patterns, auto options) {
      return in.count_batch(patterns, options);
    };
    const auto stream = [](auto& in, auto& patterns, auto options) {
      in.locate_each(
          patterns, [](std::size_t, std::span<const Hit>) { return true; }, options);
    };
    const auto locate = [](auto& in, auto& patterns, auto options) {
      options.limit = 1;
      return in.locate_batch(patterns, options);
    };
    const auto pair = [](auto& in, auto& patterns, auto options) {
      in.mems_each(patterns, [](std::size_t, std::span<const Mem>) { return true; },
                   {.min_length = 4, .threads = options.threads, .limits = options.limits});
    };
    const auto list = [](auto& in, auto& patterns, auto options) {
      return in.documents_with_all(patterns, options);
    };
    const auto match = [](auto& in, auto& patterns, auto options) {
      return in.matches_batch(patterns,
                              {.min_length = 12, .threads = options.threads, .limits = options.limits});
    };
    const auto align = [](auto& in, auto& patterns, auto options) {
      options.edits = std::exchange(options.mismatches, 0);
      options.iupac = true;
      options.limit = 1;
      return in.align_batch(patterns, options);
    };
    const auto next = [](auto& in, auto& patterns, auto options) {
      return in.next_batch(
          patterns, {.backoff = true, .limit = 1, .threads = options.threads, .limits = options.limits});
    };
    return {with(count, "ACGTACGTACGT", 4),
            with(align, "ACGTACGTACGTACGTACGTACGTACGT", 5),
            with(align, "NNNNNNNNNNNNNNNNNNNNNNNNNNNNNN", 2),
            with(stream, "A", 0),
            with(pair, "ACGTACGTACGT", 0),
            with(stream, "ACGTAC", 2),
            with(locate, "ACGTACGTACGTACGTACGTACGTACGT", 7),
            with(list, "AC", 0),
            with(next, "NACGT", 0),
            with(match, stranger, 0)};
  }

  void expect_usable() const {
    EXPECT_EQ(index.locate("ACGTAC"), Naive(documents, Alphabet::dna).locate("ACGTAC"));
  }

  TextMaker maker{Alphabet::dna, 3};
  Documents documents{maker.random(40000), maker.random(300), maker.random(20000)};
  Index index = sharded_index(documents, settings_for(Alphabet::dna, 6, 16), 1);
  std::string stranger = maker.random(5000);
};

TEST_F(QueryLimits, APassedDeadlineOrARequestedStopEndsEveryQuery) {
  const std::stop_source source;
  const std::stop_token token = source.get_token();
  for (const Query& query : queries(1))
    query({.deadline = deadline_in(std::chrono::hours(1)), .stop = &token}, 1);
  source.request_stop();
  for (const Query& query : queries(1)) {
    EXPECT_THROW(query({.deadline = deadline_in({})}, 1), TimeoutError);
    EXPECT_THROW(query({.stop = &token}, 2), CancelledError);
  }
  EXPECT_THROW(static_cast<void>(index.count("A", {.limits = {.stop = &token}})), CancelledError);
  EXPECT_THROW(static_cast<void>(index.extract(0, 0, 1, {.stop = &token})), CancelledError);
  expect_usable();
}

// Left alone, each of these would take many seconds.
TEST_F(QueryLimits, AQueryUnderWayStopsOnEveryThread) {
  const std::thread::id caller = std::this_thread::get_id();
  for (const Query& query : queries(1'000'000)) {
    for (const unsigned threads : {1, 3}) {
      EXPECT_THROW(query({.deadline = deadline_in(std::chrono::milliseconds(10))}, threads), TimeoutError);

      const std::stop_source source;
      const std::stop_token token = source.get_token();
      const std::function<void()> stop_from_afar = [&] { std::jthread([&] { source.request_stop(); }); };
      EXPECT_THROW(query({.stop = &token, .heartbeat = &stop_from_afar}, threads), CancelledError);

      const std::function<void()> interrupt = [&] {
        EXPECT_EQ(std::this_thread::get_id(), caller);
        throw std::range_error("interrupted");
      };
      EXPECT_THROW(query({.heartbeat = &interrupt}, threads), std::range_error);
    }
  }
  expect_usable();
}

/// Which thread frees what a call held, when work() has failed with an `Error` after `delay`.
template <class Error>
std::thread::id thread_that_frees(std::chrono::milliseconds delay) {
  const auto promise = std::make_shared<std::promise<std::thread::id>>();
  std::future<std::thread::id> freed = promise->get_future();
  std::shared_ptr<void> held(nullptr, [promise](void*) { promise->set_value(std::this_thread::get_id()); });
  const auto work = [&] {
    std::this_thread::sleep_for(delay);
    throw Error();
  };
  EXPECT_THROW(discarding_on_failure(work, held), Error);
  held.reset();
  return freed.get();
}

TEST(Discarding, ALongCallLeavesItsRowsToAnotherThreadUnlessMemoryRanOut) {
  constexpr std::chrono::milliseconds a_while{40};
  EXPECT_NE(thread_that_frees<std::exception>(a_while), std::this_thread::get_id());
  EXPECT_EQ(thread_that_frees<std::bad_alloc>(a_while), std::this_thread::get_id());
}

TEST_F(QueryLimits, AStopEndsOnePatternBetweenItsPieces) {
  for (const unsigned mismatches : {0, 1}) {
    const std::stop_source source;
    const std::stop_token token = source.get_token();
    std::size_t seen = 0;
    const auto stop = [&](std::size_t, std::span<const Hit> hits) {
      seen += hits.size();
      return source.request_stop() || true;
    };
    EXPECT_THROW(index.locate_unordered("A", stop, {.mismatches = mismatches, .limits = {.stop = &token}}),
                 CancelledError);
    EXPECT_LT(seen, 2000U);
  }
}

/// Expects query(limits) to work with a cap of `rows`, and to fail with one less.
template <class Query>
void expect_rows(std::uint64_t rows, const Query& query) {
  ASSERT_GT(rows, 0U);
  EXPECT_NO_THROW(query(Limits{.max_hits = rows}));
  EXPECT_THROW(query(Limits{.max_hits = rows - 1}), TooManyHitsError);
}

TEST_F(QueryLimits, TheCapIsOnTheRowsOfTheWholeAnswer) {
  const std::vector<std::string_view> patterns{"ACGTACG", "A", "GGC", "AAAAA", "TTGACA"};
  for (const unsigned mismatches : {0, 1}) {
    for (const std::uint64_t limit : {no_limit, std::uint64_t{2}, std::uint64_t{3000}}) {
      for (const unsigned threads : {1, 3}) {
        const auto options = [&](const Limits& limits) {
          return SearchOptions{
              .mismatches = mismatches, .limit = limit, .threads = threads, .limits = limits};
        };
        const HitLists all = index.locate_batch(patterns, options({}));
        expect_rows(all.hits.size(), [&](const Limits& limits) {
          EXPECT_TRUE(index.locate_batch(patterns, options(limits)).hits == all.hits);
        });
        expect_rows(all[2].size(),
                    [&](const Limits& limits) { return index.locate(patterns[2], options(limits)); });
        expect_rows(all[1].size(), [&](const Limits& limits) {
          index.locate_each(
              patterns, [](std::size_t, std::span<const Hit>) { return true; }, options(limits));
        });
        expect_rows(std::min<std::uint64_t>(limit, 3),
                    [&](const Limits& limits) { return index.documents("GGC", options(limits)); });
        EXPECT_EQ(index.count("A", options({.max_hits = 0})), index.count("A", options({})));
      }
    }
  }
}

TEST_F(QueryLimits, MatchesCountWithTheirPlaces) {
  const std::string query = stranger.substr(0, 60) + maker.periodic("AC", 200);
  std::uint64_t rows = 0;
  for (const Match& match : index.matches(query, {.min_length = 4})) rows += 1 + match.places.size();
  expect_rows(
      rows, [&](const Limits& limits) { return index.matches(query, {.min_length = 4, .limits = limits}); });
}

TEST_F(QueryLimits, NextLettersCountAfterTheirLimit) {
  const std::vector<std::string_view> contexts{"", "ACGT"};
  expect_rows(
      6, [&](const Limits& limits) { return index.next_batch(contexts, {.limit = 3, .limits = limits}); });
}

#if !defined(__SANITIZE_ADDRESS__) && !defined(__SANITIZE_THREAD__) && defined(__x86_64__)
// Sanitizers and emulators have their own use for the address space.
TEST_F(QueryLimits, MemoryThatRunsOutIsAResourceError) {
  const std::vector<std::string_view> patterns(20000, "A");
  const auto locate_within_a_limit = [&] {
    std::uint64_t pages = 0;
    std::ifstream("/proc/self/statm") >> pages;
    const rlim_t bytes = pages * getpagesize() + (rlim_t{256} << 20);
    const rlimit limit{bytes, bytes};
    setrlimit(RLIMIT_AS, &limit);
    try {
      static_cast<void>(index.locate_batch(patterns));
    } catch (const ResourceError&) {
      std::_Exit(index.count("A") != 0 ? 7 : 1);
    }
  };
  EXPECT_EXIT(locate_within_a_limit(), ::testing::ExitedWithCode(7), "");
}
#endif

// Each of these took minutes when its cost was the product of two lengths. CTest ends a test that hangs.
TEST(Runaways, LongPatternsInRunsAndRepeatsCostAboutAReadOfTheText) {
  TextMaker maker(Alphabet::bytes, 1);
  const std::string unit = "abaabcab";
  const Index index = MemoryIndex({std::string(2'000'000, 'a'), maker.periodic(unit, 2'000'000)},
                                  settings_for(Alphabet::bytes, 8, 32))
                          .open();
  for (const unsigned mismatches : {1, 8}) {
    EXPECT_EQ(index.count(std::string(500'000, 'a'), {.mismatches = mismatches}), 1'500'001U);
    EXPECT_EQ(index.count(maker.periodic(unit, 400'000), {.mismatches = mismatches}), 200'001U);
    EXPECT_EQ(index.count(std::string(500'000, 'a') + "zzzzzzzzz", {.mismatches = mismatches}), 0U);
  }
  EXPECT_TRUE(index.matches(std::string(6'000'000, 'a'), {.min_length = 2'000'001}).empty());
}

}  // namespace
}  // namespace sparsix::testing
