#include <gtest/gtest.h>

#include "engine/search/near/pieces.hpp"
#include "tests/support/memory_index.hpp"
#include "tests/support/naive.hpp"

namespace sparsix::testing {
namespace {

class Mismatches : public ::testing::TestWithParam<Alphabet> {};

TEST_P(Mismatches, EqualAScan) {
  for (unsigned round = 0; round < 32; ++round) {
    TextMaker maker(GetParam(), round);
    const Documents documents = maker.collection(round, round % 8 == 0 ? 20000 : 900);
    const Index index =
        MemoryIndex(documents, settings_for(GetParam(), round + 1, 1 + maker.below(20))).open();
    const Naive naive(documents, GetParam());
    for (const std::size_t length : {1, 2, 3, 4, 6, 9, 12, 20, 33, 100}) {
      const SearchOptions options{
          .both_strands = GetParam() == Alphabet::dna && maker.below(2) == 0,
          .mismatches = 1 + static_cast<unsigned>(maker.below(round % 5 == 4 ? max_mismatches : 3)),
          .limit = maker.below(4) == 0 ? maker.below(30) : no_limit,
          .route = maker.below(2) == 0 ? Route::links : Route::automatic};
      const std::string pattern =
          maker.as_found(maker.mutated(maker.cut_from(documents, length), maker.below(4)), maker.below(2));
      SCOPED_TRACE(::testing::Message()
                   << "round " << round << ", K " << options.mismatches << ", " << pattern);
      ASSERT_EQ(index.locate(pattern, options), naive.locate(pattern, options));
      ASSERT_EQ(
          index.count(pattern, options),
          naive.locate(pattern, {.both_strands = options.both_strands, .mismatches = options.mismatches})
              .size());
    }
  }
}

INSTANTIATE_TEST_SUITE_P(Alphabets, Mismatches,
                         ::testing::Values(Alphabet::dna, Alphabet::protein, Alphabet::bytes, Alphabet::u16,
                                           Alphabet::u32),
                         [](const auto& named) { return std::string(to_string(named.param)); });

TEST(MismatchPieces, CoverThePatternAndItsAllowance) {
  for (const std::uint64_t text_length : {1000ULL, 70000000ULL, 1ULL << 40}) {
    for (unsigned mismatches = 1; mismatches <= max_mismatches; ++mismatches) {
      for (std::uint64_t length = mismatches + 1; length < 150; length += 7) {
        std::uint64_t covered = 0;
        unsigned allowance = 0;
        for (const auto& piece :
             detail::choose_pieces(length, {mismatches}, {Alphabet::dna, true, 8}, text_length)) {
          EXPECT_EQ(piece.start, covered);
          EXPECT_GT(piece.length, 0U);
          covered += piece.length;
          allowance += piece.allowance + 1;
        }
        EXPECT_EQ(covered, length);
        EXPECT_EQ(allowance, mismatches + 1);
      }
    }
  }
}

}  // namespace
}  // namespace sparsix::testing
