#include <array>

#include "tests/c_api/fixture.hpp"

namespace sparsix::testing {
namespace {

TEST_F(CApi, AlignsWithEditsAndAPam) {
  const sparsix_bytes pattern = bytes_of("GATTTAC");
  auto options = sized<sparsix_search_options>();
  options.edits = 1;
  options.pam = "RG";
  EXPECT_TRUE(fails(sparsix_locate(index, &pattern, 1, &options, &results), SPARSIX_ERROR_USAGE, "align"));
  ASSERT_TRUE(succeeds(sparsix_align(index, &pattern, 1, &options, &results)));
  const sparsix_alignment* hits = nullptr;
  std::size_t size = 0;
  ASSERT_TRUE(succeeds(sparsix_results_alignments(results, 0, &hits, &size)));
  ASSERT_EQ(size, 1U);
  EXPECT_EQ(std::tuple(hits->document, hits->start, hits->end, hits->distance, hits->strand),
            std::tuple(0U, 0U, 8U, 1U, '+'));
  std::array<char, SPARSIX_CIGAR_BYTES> cigar{};
  ASSERT_TRUE(succeeds(sparsix_cigars(index, pattern, hits, 1, &options, cigar.data())));
  EXPECT_STREQ(cigar.data(), "2=1I6=");
}

TEST_F(CApi, CountsByDistanceAndStreamsTheBest) {
  const std::array patterns{bytes_of("GATTACA"), bytes_of("GATTTCC")};
  auto options = sized<sparsix_search_options>();
  options.edits = 1;
  std::array<std::uint64_t, 4> counts{};
  ASSERT_TRUE(succeeds(sparsix_count_by_distance(index, patterns.data(), 2, &options, counts.data())));
  EXPECT_EQ(counts, (std::array<std::uint64_t, 4>{2, 1, 0, 1}));

  options.flags = SPARSIX_BEST;
  counts = {};
  const auto add = [](void* sums, std::size_t pattern, const sparsix_alignment* /*hits*/, std::size_t size) {
    static_cast<std::uint64_t*>(sums)[pattern] += size;
    return 0;
  };
  ASSERT_TRUE(succeeds(sparsix_align_each(index, patterns.data(), 2, &options, add, counts.data())));
  EXPECT_EQ(counts, (std::array<std::uint64_t, 4>{2, 1}));

  options.equate = "IL";
  EXPECT_TRUE(fails(sparsix_count(index, patterns.data(), 1, &options, counts.data()), SPARSIX_ERROR_USAGE,
                    "protein"));
}

}  // namespace
}  // namespace sparsix::testing
