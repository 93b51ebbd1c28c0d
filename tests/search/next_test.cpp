// Next letters against a scan: through the Index, and with each way of counting them taken by force.

#include <gtest/gtest.h>

#include "engine/search/corpus/next_finder.hpp"
#include "tests/support/memory_index.hpp"
#include "tests/support/naive.hpp"

namespace sparsix::testing {
namespace {

NextLetters answer_of(const NextTable& table, std::size_t context) {
  return {table.contexts[context], {table.letters[context].begin(), table.letters[context].end()}};
}

std::vector<std::string> contexts_for(const Documents& documents, TextMaker& maker) {
  std::vector<std::string> contexts = maker.patterns(documents, 12);
  contexts.emplace_back();
  contexts.push_back(maker.as_found(maker.random(20) + maker.cut_from(documents, 40), 2));
  return contexts;
}

class NextParts : public ::testing::Test {
 protected:
  Limits none;
  detail::Watch watch{none};
  detail::Meter meter{watch};
  detail::LetterTally tally{meter};
};

class Next : public NextParts, public ::testing::WithParamInterface<Alphabet> {};

TEST_P(Next, EqualsAScanAcrossShards) {
  for (unsigned round = 0; round < 16; ++round) {
    TextMaker maker(GetParam(), round);
    const Documents documents = maker.collection(round, 500);
    const Index index =
        sharded_index(documents, settings_for(GetParam(), 1 + round * 5 % 32, 1 + maker.below(20)),
                      round < TextMaker::kinds ? documents.size() : 1 + documents.size() / 3);
    const Naive naive(documents, GetParam());
    const std::vector<std::string> contexts = contexts_for(documents, maker);
    const std::vector<std::string_view> views(contexts.begin(), contexts.end());
    for (const NextOptions& options :
         {NextOptions{}, {.backoff = true, .limit = maker.below(4), .route = Route::links, .threads = 2}}) {
      const NextTable table = index.next_batch(views, options);
      ASSERT_EQ(table.letters.size(), contexts.size());
      for (std::size_t i = 0; i < contexts.size(); ++i) {
        SCOPED_TRACE("round " + std::to_string(round) + ", context " + std::to_string(i));
        ASSERT_EQ(answer_of(table, i), naive.next(contexts[i], options));
        ASSERT_EQ(index.next(contexts[i], options), answer_of(table, i));
        if (options.backoff || contexts[i].empty()) continue;
        ASSERT_EQ(table.contexts[i].total, index.count(contexts[i]));
      }
    }
  }
}

TEST_P(Next, EachWayEqualsAScanUnderEachKernel) {
  using detail::NextWay;
  const auto kernels = detail::supported_kernels();
  for (unsigned round = 0; round < 2 * TextMaker::kinds; ++round) {
    TextMaker maker(GetParam(), round);
    const Documents documents = maker.collection(round, 900);
    const format::IndexFile file =
        MemoryIndex(documents, settings_for(GetParam(), 1 + round * 3 % 11, 1 + round % 5)).map();
    const detail::Shard shard(file);
    const Naive naive(documents, GetParam());
    const detail::LetterRunsCache cache(1);
    const detail::KernelId kernel = kernels[(round + round / TextMaker::kinds) % kernels.size()];
    for (const std::string& context : contexts_for(documents, maker)) {
      const NextLetters expected = naive.next(context);
      const std::string_view view = context;
      for (const NextWay way : {NextWay::traverse, NextWay::masks, NextWay::sweep}) {
        detail::NextFinder finder(kernel, meter, way);
        finder.begin({&view, 1}, shard.coding, Route::automatic, 1, cache);
        finder.add({0, 0, shard}, false, tally);
        std::vector<NextLetter> rows;
        tally.finish(expected.context.total, no_limit, rows);
        ASSERT_EQ(rows, expected.letters) << "round " << round << ", way " << static_cast<int>(way) << ", "
                                          << ::testing::PrintToString(context);
      }
    }
    const detail::LetterRuns& runs = cache.runs_of(0, shard, kernel, meter);
    ASSERT_TRUE(runs.complete());
    EXPECT_FALSE(detail::LetterRuns(shard, runs.size() - 1, kernel, meter).complete());
  }
}

INSTANTIATE_TEST_SUITE_P(Alphabets, Next,
                         ::testing::Values(Alphabet::dna, Alphabet::protein, Alphabet::bytes, Alphabet::u16,
                                           Alphabet::u32),
                         [](const auto& named) { return std::string(to_string(named.param)); });

TEST(NextCases, TiesGoByTokenIdWithTheEndFirst) {
  const auto tokens = [](std::vector<std::uint32_t> ids) { return encode_tokens(ids, Alphabet::u32); };
  const Index index = MemoryIndex({tokens({7, 256, 7, UINT32_MAX, 7, 1, 7, 0, 7, 9, 7, 9, 7})},
                                  settings_for(Alphabet::u32, 4, 32))
                          .open();
  EXPECT_EQ(index.next(tokens({7})),
            (NextLetters{{1, 7}, {{9, 2}, {no_letter, 1}, {0, 1}, {1, 1}, {256, 1}, {UINT32_MAX, 1}}}));
  EXPECT_THROW(static_cast<void>(index.next("abc")), UsageError);
}

TEST(NextCases, ABreakEndsAContextAndBackingOffStartsAfterIt) {
  const Index index = MemoryIndex({"acgNNACu", ""}, settings_for(Alphabet::dna, 2, 1)).open();
  EXPECT_EQ(index.next("CG"), (NextLetters{{2, 1}, {{no_letter, 1}}}));
  EXPECT_EQ(index.next("NAC"), (NextLetters{{3, 0}, {}}));
  EXPECT_EQ(index.next("NAC", {.backoff = true}), (NextLetters{{2, 2}, {{'G', 1}, {'T', 1}}}));
  EXPECT_EQ(index.next("ACN", {.backoff = true}),
            (NextLetters{{0, 10}, {{no_letter, 4}, {'A', 2}, {'C', 2}, {'G', 1}, {'T', 1}}}));
}

TEST_F(NextParts, ATallyOfManyLettersIsSummedOnTheWay) {
  constexpr std::int64_t letters = 70'000;
  for (const std::uint64_t count : {std::uint64_t{1} << 40, std::uint64_t{3}, -(std::uint64_t{1} << 40)}) {
    for (std::int64_t letter = letters; letter-- > 0;) tally.add(letter * 60'000, count + letter % 2);
    tally.compact();
  }
  std::vector<NextLetter> rows;
  tally.finish(letters / 2 * 9, no_limit, rows);
  std::vector<NextLetter> expected;
  for (std::int64_t letter = 1; letter < letters; letter += 2) expected.push_back({letter * 60'000, 6});
  for (std::int64_t letter = 0; letter < letters; letter += 2) expected.push_back({letter * 60'000, 3});
  EXPECT_TRUE(rows == expected);
}

TEST_F(NextParts, FrequentContextsCostTheirRowsAndNotTheirOccurrences) {
  constexpr std::uint64_t size = 50'000;
  Documents documents(size / 2, "ab");
  documents.emplace_back(size, 'c');
  const format::IndexFile file = MemoryIndex(documents, settings_for(Alphabet::bytes, 4, 32)).map();
  const detail::Shard shard(file);
  const detail::LetterRunsCache cache(1);
  detail::NextFinder finder(detail::chosen_kernel(), meter, detail::NextWay::traverse);
  const std::string run(1000, 'c');
  const std::vector<std::string_view> contexts{"", "c", run, "a", "ab"};
  finder.begin(contexts, shard.coding, Route::automatic, 1, cache);
  for (std::size_t i = 0; i < contexts.size(); ++i) {
    const std::uint64_t before = finder.reads();
    EXPECT_GE(finder.add({i, 0, shard}, false, tally), size / 2);
    EXPECT_LT(finder.reads() - before, 200U);
  }
}

}  // namespace
}  // namespace sparsix::testing
