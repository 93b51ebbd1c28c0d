#include "tests/c_api/fixture.hpp"

namespace sparsix::testing {
namespace {

int give_up(void* /*context*/, const char* /*phase*/, std::uint64_t /*done*/, std::uint64_t /*total*/) {
  return 1;
}

TEST_F(CApi, RepeatsAreCollectedOrStreamed) {
  ASSERT_TRUE(succeeds(sparsix_repeats(index, 7, nullptr, &results)));
  const sparsix_repeat* spans = nullptr;
  std::size_t size = 0;
  ASSERT_TRUE(succeeds(sparsix_results_repeats(results, &spans, &size)));
  ASSERT_EQ(size, 1U);
  EXPECT_EQ(std::tuple(spans[0].document, spans[0].start, spans[0].end), std::tuple(0, 0, 14));

  auto options = sized<sparsix_repeat_options>();
  options.flags = SPARSIX_KEEP_FIRST;
  std::vector<std::uint64_t> starts;
  const auto keep = [](void* context, const sparsix_repeat* rows, std::size_t count) {
    for (std::size_t i = 0; i < count; ++i)
      static_cast<std::vector<std::uint64_t>*>(context)->push_back(rows[i].start);
    return 0;
  };
  ASSERT_TRUE(succeeds(sparsix_repeats_each(index, 4, &options, keep, &starts)));
  EXPECT_EQ(starts, (std::vector<std::uint64_t>{7, 0}));

  EXPECT_TRUE(
      fails(sparsix_repeats_each(index, 0, &options, keep, &starts), SPARSIX_ERROR_USAGE, "1 or more"));
  EXPECT_TRUE(fails(sparsix_repeats_each(index, 4, &options, nullptr, nullptr), SPARSIX_ERROR_USAGE, "NULL"));
  options.on_progress = give_up;
  EXPECT_TRUE(fails(sparsix_repeats_each(index, 4, &options, keep, &starts), SPARSIX_ERROR_CANCELLED));
}

TEST_F(CApi, MemsAreCollectedOrStreamed) {
  const std::vector queries{bytes_of("CCCC"), bytes_of("CGATTACAT")};
  auto options = sized<sparsix_mem_options>();
  options.min_length = 7;
  options.flags = SPARSIX_BOTH_STRANDS;
  ASSERT_TRUE(succeeds(sparsix_mems(index, queries.data(), 2, &options, &results)));
  const sparsix_mem* mems = nullptr;
  std::size_t size = 0;
  ASSERT_TRUE(succeeds(sparsix_results_mems(results, 1, &mems, &size)));
  ASSERT_EQ(size, 3U);
  EXPECT_EQ(std::tuple(mems[2].start, mems[2].end, mems[2].document, mems[2].position, mems[2].strand),
            std::tuple(1, 8, 1, 2, '-'));

  std::size_t seen = 0;
  const auto note = [](void* context, std::size_t query, const sparsix_mem*, std::size_t count) {
    *static_cast<std::size_t*>(context) += 10 * query + count;
    return 0;
  };
  const auto stream = [&] { return sparsix_mems_each(index, queries.data(), 2, &options, note, &seen); };
  ASSERT_TRUE(succeeds(stream()));
  EXPECT_EQ(seen, 13U);
  options.on_progress = give_up;
  EXPECT_TRUE(fails(stream(), SPARSIX_ERROR_CANCELLED));
  options.max_hits = 2;
  EXPECT_TRUE(fails(stream(), SPARSIX_ERROR_TOO_MANY_HITS));
  options.flags = SPARSIX_IUPAC;
  EXPECT_TRUE(fails(stream(), SPARSIX_ERROR_USAGE));
}

}  // namespace
}  // namespace sparsix::testing
