#include "tests/c_api/fixture.hpp"

namespace sparsix::testing {
namespace {

class CApiNext : public CApi {
 protected:
  /// As "LENGTH/TOTAL", and then each letter with its count.
  std::string answer(std::size_t context) {
    const sparsix_next_letter* rows = nullptr;
    std::size_t size = 0;
    sparsix_next_context about{};
    EXPECT_TRUE(succeeds(sparsix_results_next(results, context, &rows, &size, &about)));
    std::string text = std::to_string(about.length).append("/").append(std::to_string(about.total));
    for (std::size_t i = 0; i < size; ++i) {
      text.append({' ', rows[i].letter == SPARSIX_NO_LETTER ? '$' : static_cast<char>(rows[i].letter)});
      text.append(std::to_string(rows[i].count));
    }
    return text;
  }

  std::vector<sparsix_bytes> contexts{bytes_of("CA"), bytes_of("GGGATT"), {nullptr, 0}};
  sparsix_next_options options = sized<sparsix_next_options>();
};

TEST_F(CApiNext, GivesRowsThatOutliveTheIndex) {
  ASSERT_TRUE(succeeds(sparsix_next(index, contexts.data(), contexts.size(), nullptr, &results)));
  sparsix_close(std::exchange(index, nullptr));
  EXPECT_EQ(answer(0), "2/3 $2 G1");
  EXPECT_EQ(answer(1), "6/0");
  EXPECT_EQ(answer(2), "0/34 T12 A10 C5 G4 $3");
}

TEST_F(CApiNext, BacksOffAndKeepsTheFirstRows) {
  options.flags = SPARSIX_NEXT_BACKOFF;
  options.limit = 1;
  ASSERT_TRUE(succeeds(sparsix_next(index, contexts.data(), contexts.size(), &options, &results)));
  EXPECT_EQ(answer(1), "4/3 A2");
  const sparsix_next_letter* rows = nullptr;
  std::size_t size = 0;
  EXPECT_TRUE(succeeds(sparsix_results_next(results, 2, &rows, &size, nullptr)));
  EXPECT_TRUE(
      fails(sparsix_results_next(results, 3, &rows, &size, nullptr), SPARSIX_ERROR_USAGE, "batch of 3"));
}

TEST_F(CApiNext, RefusesOtherFlagsAndKeepsToItsLimits) {
  options.flags = SPARSIX_BOTH_STRANDS;
  EXPECT_TRUE(fails(sparsix_next(index, contexts.data(), 1, &options, &results), SPARSIX_ERROR_USAGE));
  options.flags = SPARSIX_ROUTE_LINKS;
  options.max_hits = 1;
  EXPECT_TRUE(
      fails(sparsix_next(index, contexts.data(), 1, &options, &results), SPARSIX_ERROR_TOO_MANY_HITS));
}

}  // namespace
}  // namespace sparsix::testing
