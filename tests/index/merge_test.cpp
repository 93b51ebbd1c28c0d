#include <sparsix/merge.hpp>

#include <gtest/gtest.h>

#include "tests/support/indexes.hpp"

namespace sparsix::testing {
namespace {

template <class Row>
bool same_table(const Table<Row>& a, const Table<Row>& b) {
  return a.offsets == b.offsets && a.rows == b.rows;
}

bool same_table(const MatchTable& a, const MatchTable& b) {
  return same_table(a.spans, b.spans) && same_table(a.places, b.places);
}

/// The same documents as one file, and as shards that are opened one by one.
class MergeTest : public ::testing::Test {
 protected:
  MergeTest() {
    const Documents documents = random_documents(12, 150);
    build_documents(scratch / "whole", documents, {.alphabet = Alphabet::dna});
    build_documents(scratch / "parts", documents, {.alphabet = Alphabet::dna, .shard_size = 400});
    letters = {"AC", "GAT", "ACGTA", random_letters(60, 99), documents[7].second, "NN"};
  }

  template <class Query>
  auto answers_of_parts(const Query& query) {
    std::vector<Part<decltype(flatten(query(std::declval<Index>()), pace))>> parts;
    for (const ShardInfo& shard : Index::open(scratch / "parts").info().shards) {
      parts.push_back({shard.first_document, flatten(query(Index::open(shard.path)), pace)});
    }
    EXPECT_GT(parts.size(), 2U);
    return parts;
  }

  template <class Query>
  bool merges_to_the_whole(std::uint64_t limit, const Query& query) {
    return same_table(merge(answers_of_parts(query), limit),
                      flatten(query(Index::open(scratch / "whole")), pace));
  }

  Scratch scratch;
  std::vector<std::string> letters;
  Limits none;
  Pace pace{none};
};

TEST_F(MergeTest, GivesTheAnswersOfOneFile) {
  const std::vector<std::string_view> patterns(letters.begin(), letters.end());
  for (const std::uint64_t limit : {std::uint64_t{0}, std::uint64_t{3}, no_limit}) {
    const SearchOptions search{.both_strands = true, .limit = limit};
    const MatchOptions match{.min_length = 2, .both_strands = true, .limit = limit};
    EXPECT_TRUE(
        merges_to_the_whole(limit, [&](const Index& in) { return in.locate_batch(patterns, search); }));
    EXPECT_TRUE(
        merges_to_the_whole(limit, [&](const Index& in) { return in.documents_batch(patterns, search); }));
    EXPECT_TRUE(merges_to_the_whole(
        limit, [&](const Index& in) { return in.documents_with_all(std::span(patterns).first(3), search); }));
    EXPECT_TRUE(
        merges_to_the_whole(limit, [&](const Index& in) { return in.matches_batch(patterns, match); }));
  }
}

TEST_F(MergeTest, TablesHoldWhatSingleQueriesGive) {
  const Index index = Index::open(scratch / "parts");
  std::vector<std::string_view> patterns;
  std::vector<std::vector<DocumentCount>> documents;
  std::vector<std::vector<Match>> matches;
  for (std::size_t i = 0; i < 1100; ++i) {  // More than one task, even for one thread.
    const std::string_view pattern =
        patterns.emplace_back(std::string_view(letters[3]).substr(i % 53, 3 + i % 5));
    documents.push_back(index.documents(pattern));
    matches.push_back(index.matches(pattern, {.min_length = 4, .limit = 2}));
  }
  for (const unsigned threads : {1, 4}) {
    EXPECT_TRUE(same_table(index.documents_table(patterns, {.threads = threads}), flatten(documents, pace)));
    EXPECT_TRUE(same_table(index.matches_table(patterns, {.min_length = 4, .limit = 2, .threads = threads}),
                           flatten(matches, pace)));
  }
  EXPECT_EQ(index.documents_with_all_table({}).size(), 0U);
}

TEST_F(MergeTest, AddsUpNextLettersOfThePartsThatBackedOffLeast) {
  letters.emplace_back();
  const std::vector<std::string_view> contexts(letters.begin(), letters.end());
  const Index whole = Index::open(scratch / "whole");
  std::vector<Part<NextTable>> parts;
  for (const bool backoff : {false, true}) {
    parts.clear();
    for (const ShardInfo& shard : Index::open(scratch / "parts").info().shards)
      parts.push_back(
          {shard.first_document, Index::open(shard.path).next_batch(contexts, {.backoff = backoff})});
    for (const std::uint64_t limit : {std::uint64_t{0}, std::uint64_t{2}, no_limit}) {
      const NextTable expected = whole.next_batch(contexts, {.backoff = backoff, .limit = limit});
      const NextTable merged = merge(parts, limit);
      EXPECT_TRUE(merged.contexts == expected.contexts && same_table(merged.letters, expected.letters));
    }
  }
  EXPECT_THROW((void)merge(parts, 1, {.max_hits = contexts.size() - 1}), TooManyHitsError);
  parts[0].answer = whole.next_batch(contexts, {.limit = 1});
  EXPECT_THROW((void)merge(parts, 1), UsageError);
}

TEST_F(MergeTest, KeepsToItsLimitsAndChecksItsParts) {
  const std::vector<std::string_view> patterns(2000, "AC");
  auto hits = answers_of_parts([&](const Index& in) { return in.locate_batch(patterns); });
  EXPECT_EQ(merge(hits, 5, {.max_hits = 10'000}).rows.size(), 10'000U);
  EXPECT_THROW((void)merge(hits, 5, {.max_hits = 9'999}), TooManyHitsError);
  EXPECT_THROW((void)merge(hits, no_limit, {.deadline = Deadline()}), TimeoutError);

  const auto matches = answers_of_parts(
      [&](const Index& in) { return in.matches_batch(std::span(patterns).first(2), {.min_length = 2}); });
  EXPECT_EQ(merge(matches, 20, {.max_hits = 42}).places.rows.size(), 40U);
  EXPECT_THROW((void)merge(matches, 20, {.max_hits = 41}), TooManyHitsError);

  hits[1].answer.end_list();
  EXPECT_THROW((void)merge(hits, no_limit), UsageError);
  hits.clear();
  EXPECT_THROW((void)merge(hits, no_limit), UsageError);
}

}  // namespace
}  // namespace sparsix::testing
