#include <gtest/gtest.h>

#include "tests/support/memory_index.hpp"
#include "tests/support/naive.hpp"

namespace sparsix::testing {
namespace {

TEST(DocumentCounts, EqualAScan) {
  for (const Alphabet alphabet : {Alphabet::dna, Alphabet::bytes, Alphabet::u16}) {
    TextMaker maker(alphabet, 3);
    const Documents documents = maker.collection(5, 3000);
    const Index index = MemoryIndex(documents, settings_for(alphabet, 4, 8)).open();
    const Naive naive(documents, alphabet);
    for (const std::string& pattern : maker.patterns(documents, 12)) {
      SearchOptions options{.both_strands = alphabet == Alphabet::dna,
                            .mismatches = static_cast<unsigned>(maker.below(2))};
      std::vector<DocumentCount> expected = naive.documents(pattern, options);
      ASSERT_EQ(index.documents(pattern, options), expected);
      options.limit = 3;
      expected.resize(std::min<std::size_t>(expected.size(), 3));
      ASSERT_EQ(index.documents(pattern, options), expected);
    }
  }
}

TEST(DocumentCounts, EqualAScanOverManyDocuments) {
  TextMaker maker(Alphabet::dna, 4);
  Documents documents(200000);
  for (std::string& document : documents) document = maker.random(maker.below(7), 2);
  const Index index = MemoryIndex(documents, settings_for(Alphabet::dna, 3, 64)).open();
  const Naive naive(documents, Alphabet::dna);
  for (const std::string pattern : {"A", "ATTA", "AAAAAAA"})
    ASSERT_EQ(index.documents(pattern), naive.documents(pattern));
}

TEST(DocumentCounts, AllEqualsTheIntersectionOfScans) {
  TextMaker maker(Alphabet::dna, 5);
  Documents documents(60);
  for (std::string& document : documents) document = maker.random(maker.below(40));
  const Index index = MemoryIndex(documents, settings_for(Alphabet::dna, 3, 8)).open();
  const Naive naive(documents, Alphabet::dna);
  for (unsigned round = 0; round < 100; ++round) {
    std::vector<std::string> patterns(1 + maker.below(4));
    std::vector<std::vector<DocumentCount>> expected;
    std::vector<std::size_t> patterns_in(documents.size());
    for (std::string& pattern : patterns) {
      pattern = maker.random(1 + maker.below(3));
      for (const DocumentCount& row : expected.emplace_back(naive.documents(pattern)))
        ++patterns_in[row.document];
    }
    const std::uint64_t limit = maker.below(30);
    for (std::vector<DocumentCount>& list : expected) {
      std::erase_if(list,
                    [&](const DocumentCount& row) { return patterns_in[row.document] != patterns.size(); });
      list.resize(std::min<std::size_t>(list.size(), limit));
    }
    const std::vector<std::string_view> views(patterns.begin(), patterns.end());
    ASSERT_EQ(index.documents_with_all(views, {.limit = limit}), expected) << round;
  }
}

TEST(DocumentCounts, AllKeepsThoseWithEveryPattern) {
  const Index index =
      MemoryIndex({"ab", "abab c", "c", "cab cc", "xabc"}, settings_for(Alphabet::bytes, 2, 1)).open();
  const std::vector<std::string_view> patterns{"ab", "c", " "};
  using Lists = std::vector<std::vector<DocumentCount>>;
  EXPECT_EQ(index.documents_with_all(patterns),
            (Lists{{{1, 2}, {3, 1}}, {{1, 1}, {3, 3}}, {{1, 1}, {3, 1}}}));
  EXPECT_EQ(index.documents_with_all(patterns, {.limit = 1}), (Lists{{{1, 2}}, {{1, 1}}, {{1, 1}}}));
}

}  // namespace
}  // namespace sparsix::testing
