#include <gtest/gtest.h>

#include "engine/search/exact/exact_search.hpp"
#include "engine/search/near/near_search.hpp"
#include "tests/search/ways.hpp"
#include "tests/support/naive.hpp"

namespace sparsix::testing {
namespace {

std::vector<Alignment> with_ends(const std::vector<Hit>& hits, std::uint64_t length) {
  std::vector<Alignment> found;
  found.reserve(hits.size());
  for (const Hit& hit : hits)
    found.push_back({hit.document, hit.position, hit.position + length, hit.mismatches, hit.strand});
  return found;
}

class EveryWay : public WaysTest {
 protected:
  template <class Search>
  void expect_all_ways(const format::IndexFile& file, const Naive& naive, const std::string& pattern,
                       const SearchOptions& options) {
    expect_ways<Search>(file, pattern, options,
                        with_ends(naive.locate(pattern, options), pattern.size() / letter_bytes(GetParam())));
  }
};

TEST_P(EveryWay, OfExactSearchEqualsAScan) {
  for (unsigned kind = 0; kind < TextMaker::kinds; ++kind) {
    TextMaker maker(GetParam(), kind);
    const Documents documents = maker.collection(kind, kind == 1 ? 40000 : 6000);
    const unsigned r = kind == 1 ? 4 : 2 + maker.below(12);
    const format::IndexFile file = MemoryIndex(documents, settings_for(GetParam(), r, 8)).map();
    const Naive naive(documents, GetParam());
    for (const std::size_t length : {1, 2, 4, 7, 12, 30, 200}) {
      const SearchOptions options{.both_strands = GetParam() == Alphabet::dna && maker.below(3) == 0};
      ASSERT_NO_FATAL_FAILURE(
          expect_all_ways<detail::ExactSearch>(file, naive, maker.cut_from(documents, length), options));
    }
  }
  EXPECT_GT(sorted_lists, 0) << "no pattern was listed by its chains";
}

TEST_P(EveryWay, OfNearSearchEqualsAScan) {
  const bool dna = GetParam() == Alphabet::dna;
  for (unsigned kind = 0; kind < TextMaker::kinds; ++kind) {
    TextMaker maker(GetParam(), kind);
    const Documents documents = maker.collection(kind, 2500);
    const format::IndexFile file = MemoryIndex(documents, settings_for(GetParam(), 1 + kind, 8)).map();
    const Naive naive(documents, GetParam());
    for (unsigned round = 0; round < (dna ? 18 : 6); ++round) {
      const std::size_t length = std::array{2, 5, 11, 20, 70, 300}[round % 6];
      std::string pattern = maker.mutated(maker.cut_from(documents, length), maker.below(3));
      for (std::size_t codes = dna ? maker.below(5) : 0; codes != 0; --codes)
        pattern[maker.below(pattern.size())] = "RYSWKMBDHVNnyX"[maker.below(14)];
      const SearchOptions options{.both_strands = dna && maker.below(2) == 0,
                                  .mismatches = static_cast<unsigned>(maker.below(round % 4 == 0 ? 9 : 3)),
                                  .iupac = dna && round >= 6};
      ASSERT_NO_FATAL_FAILURE(expect_all_ways<detail::NearSearch>(file, naive, pattern, options));
    }
  }
}

INSTANTIATE_TEST_SUITE_P(Alphabets, EveryWay, every_alphabet(), alphabet_name);

TEST(Iupac, EachCodeStandsForItsBases) {
  const Index index = MemoryIndex({"TTACGTTGCAGG"}, settings_for(Alphabet::dna, 4, 2)).open();
  EXPECT_EQ(index.count("ACGYTG"), 0U);
  EXPECT_EQ(index.locate("ACGYTG", {.iupac = true}), (std::vector<Hit>{{0, 2, 0, Strand::forward}}));
  EXPECT_EQ(index.count("ACGRTG", {.iupac = true}), 0U);
  EXPECT_EQ(index.count("NNN", {.iupac = true}), 10U);
  const Index text = MemoryIndex({"ACGT"}, settings_for(Alphabet::bytes, 4, 2)).open();
  EXPECT_THROW(static_cast<void>(text.count("N", {.iupac = true})), UsageError);
}

}  // namespace
}  // namespace sparsix::testing
