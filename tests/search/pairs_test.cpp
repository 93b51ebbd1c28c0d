// Repeats and maximal exact matches, against their definitions.

#include <gtest/gtest.h>

#include <sparsix/merge.hpp>

#include "tests/support/memory_index.hpp"
#include "tests/support/naive_pairs.hpp"

namespace sparsix::testing {
namespace {

/// In one file, in a shard for each document, or in three.
Index index_for_round(const Documents& documents, Alphabet alphabet, unsigned round, TextMaker& maker) {
  const auto settings =
      settings_for(alphabet, 1 + round * 7 % (round % 2 == 0 ? 32 : 8), 1 + maker.below(40));
  if (round % 3 != 0) return MemoryIndex(documents, settings).open();
  return sharded_index(documents, settings, documents.size() <= 8 ? 1 : documents.size() / 3 + 1);
}

/// Many records that share a passage, with their own letters around it and a change here and there.
Documents near_copies(TextMaker& maker, std::size_t copies, std::size_t length) {
  const std::string passage = maker.random(length, 4);
  Documents documents(3);
  for (std::size_t i = 0; i < copies; ++i) {
    documents[i % 3] += maker.random(maker.below(12), 2) + maker.mutated(passage, maker.below(3));
    if (i % 5 == 0) documents.push_back(maker.cut_from({passage}, length));
  }
  return documents;
}

class Pairs : public ::testing::TestWithParam<Alphabet> {};

TEST_P(Pairs, RepeatsEqualTheDefinition) {
  for (unsigned round = 0; round < 20; ++round) {
    TextMaker maker(GetParam(), round);
    const Documents documents =
        round < 16 ? maker.collection(round, 700) : near_copies(maker, 60, 10 + 33 * (round - 16));
    const Index index = index_for_round(documents, GetParam(), round, maker);
    const NaivePairs naive(documents, GetParam());
    for (const std::uint64_t length : {1UL, 2 + maker.below(6), 8 + maker.below(10), 18 + maker.below(20),
                                       38 + maker.below(80), 116UL, 255 + maker.below(100), 700UL}) {
      for (const bool keep_first : {false, true}) {
        ASSERT_EQ(index.repeats(length, {.keep_first = keep_first}), naive.repeats(length, keep_first))
            << "round " << round << ", length " << length << ", keep_first " << keep_first;
      }
    }
  }
}

TEST_P(Pairs, MemsEqualTheDefinition) {
  const bool dna = GetParam() == Alphabet::dna;
  for (unsigned round = 0; round < 16; ++round) {
    TextMaker maker(GetParam(), round);
    const Documents documents = maker.collection(round + round / 8, 600);
    const Index index = index_for_round(documents, GetParam(), round, maker);
    const NaivePairs naive(documents, GetParam());
    for (const std::uint64_t length :
         {1 + maker.below(4), 5 + maker.below(20), 25 + maker.below(40), 65 + maker.below(120)}) {
      Documents queries{maker.random(1), maker.cut_from(documents, length), maker.random(maker.below(5))};
      for (int part = 0; part < 3; ++part) {
        const std::string cut = maker.cut_from(documents, length + maker.below(90));
        queries.back() += maker.mutated(dna && part == 1 ? reverse_complement(cut) : cut, maker.below(2));
      }
      queries.back() = maker.as_found(queries.back(), maker.below(3));
      const MemOptions options{.min_length = length,
                               .both_strands = dna && maker.below(4) != 0,
                               .route = maker.below(4) == 0 ? Route::links : Route::automatic};
      const Table<Mem> found =
          index.mems_batch(std::vector<std::string_view>(queries.begin(), queries.end()), options);
      ASSERT_EQ(found.size(), queries.size());
      for (std::size_t i = 0; i < queries.size(); ++i) {
        ASSERT_EQ(std::vector(found[i].begin(), found[i].end()), naive.mems(queries[i], options))
            << "round " << round << ", length " << length << ", query " << i;
      }
    }
  }
}

INSTANTIATE_TEST_SUITE_P(Alphabets, Pairs,
                         ::testing::Values(Alphabet::dna, Alphabet::protein, Alphabet::bytes, Alphabet::u16,
                                           Alphabet::u32),
                         [](const auto& named) { return std::string(to_string(named.param)); });

TEST(PairsCases, AnIndexThatIgnoresCaseDoesSoHereToo) {
  const Index index = MemoryIndex({"one Fish, two FISH"}, {Alphabet::bytes, true, 2, 4}).open();
  EXPECT_EQ(index.repeats(5), (std::vector<Repeat>{{0, 3, 8}, {0, 13, 18}}));
  EXPECT_EQ(index.mems("a fish", {.min_length = 5}), (std::vector<Mem>{{1, 6, 0, 3}, {1, 6, 0, 13}}));
}

TEST(PairsCases, WrongArgumentsAreRefusedAndHugeLengthsFindNothing) {
  const Index index = MemoryIndex({"aaaaaaaa"}, settings_for(Alphabet::u16, 2, 4)).open();
  EXPECT_THROW(static_cast<void>(index.repeats(0)), UsageError);
  EXPECT_THROW(static_cast<void>(index.mems("aa", {.min_length = 0})), UsageError);
  EXPECT_THROW(static_cast<void>(index.mems("aa", {.both_strands = true})), UsageError);
  EXPECT_THROW(static_cast<void>(index.mems("aaa")), UsageError);
  EXPECT_THROW(static_cast<void>(index.mems("")), UsageError);
  EXPECT_TRUE(index.repeats(no_limit).empty());
  EXPECT_TRUE(index.mems("aaaa", {.min_length = no_limit}).empty());
  EXPECT_EQ(index.mems_batch({}).size(), 0U);
  EXPECT_TRUE(MemoryIndex({""}, settings_for(Alphabet::dna, 2, 4)).open().repeats(1).empty());
}

// Long enough for several ranges and passes, and for copies that are too far apart to be recent.
TEST(PairsInThreads, RepeatsOfALongTextEqualTheDefinition) {
  TextMaker maker(Alphabet::bytes, 1);
  const std::string text = maker.random(250'000, 8);
  const std::string run = maker.periodic(maker.random(7), 30'000);
  const Documents documents{text + run + maker.mutated(text.substr(0, 40'000), 100),
                            text.substr(200'000, 20'000)};
  const Index index = sharded_index(documents, settings_for(Alphabet::bytes, 8, 32), 1);
  const NaivePairs naive(documents, Alphabet::bytes);
  std::vector<Progress> reports;
  const auto note = [&](const Progress& progress) { reports.push_back(progress); };
  EXPECT_EQ(index.repeats(6, {.keep_first = true, .threads = 3}), naive.repeats(6, true));
  EXPECT_EQ(index.repeats(60, {.threads = 2, .on_progress = note}), naive.repeats(60, false));
  ASSERT_FALSE(reports.empty());
  EXPECT_EQ(reports.back().done, 340'000U);
  EXPECT_EQ(reports.back().total, 340'000U);
  EXPECT_EQ(index.repeats(20'000, {.keep_first = true}),
            (std::vector<Repeat>{{0, 250'007, 280'000}, {1, 0, 20'000}}));

  const std::stop_source source;
  const std::stop_token token = source.get_token();
  const auto stop_in_last_phase = [&](const Progress& progress) {
    if (progress.phase == "comparing") source.request_stop();
  };
  EXPECT_THROW(
      static_cast<void>(index.repeats(6, {.limits = {.stop = &token}, .on_progress = stop_in_last_phase})),
      CancelledError);
  EXPECT_THROW(static_cast<void>(index.repeats(6, {.threads = 3, .limits = {.deadline = deadline_in({})}})),
               TimeoutError);
  std::size_t calls = 0;
  index.repeats_each(6, [&](std::span<const Repeat>) { return ++calls == 0; });
  EXPECT_EQ(calls, 1U);
}

TEST(PairsInThreads, OneLongQueryIsSharedAndStreamsInOrder) {
  TextMaker maker(Alphabet::dna, 2);
  const Documents documents{maker.random(150), maker.random(70)};
  const Index index = sharded_index(documents, settings_for(Alphabet::dna, 4, 8), 1);
  std::string query;
  while (query.size() < 70'000) {
    const std::string cut = maker.cut_from(documents, 200);
    query += maker.below(2) == 0 ? cut : reverse_complement(cut);
  }
  const std::string_view view = query;
  // The shorter length has too many rows for a task to hold at once.
  const std::vector<Mem> all =
      NaivePairs(documents, Alphabet::dna).mems(query, {.min_length = 3, .both_strands = true});
  ASSERT_GT(all.size(), 200'000U);
  for (const std::uint64_t length : {3, 50}) {
    std::vector<Mem> expected = all;
    std::erase_if(expected, [&](const Mem& mem) { return mem.end - mem.start < length; });
    EXPECT_TRUE(index.mems(query, {.min_length = length, .both_strands = true, .threads = 3}) == expected);
  }
  std::size_t calls = 0;
  index.mems_each({&view, 1}, [&](std::size_t, std::span<const Mem>) { return ++calls == 0; },
                  {.min_length = 3, .threads = 3});
  EXPECT_EQ(calls, 1U);
}

TEST(PairsCases, TheCapOnRowsIsForEachQueryOfAStreamAndForAllOfATable) {
  const Index index =
      MemoryIndex({"abxabyab" + std::string(70'000, 'z')}, settings_for(Alphabet::bytes, 2, 4)).open();
  const auto stream = [&](std::string_view query, std::uint64_t most) {
    index.mems_each(std::vector{query, query}, [](std::size_t, std::span<const Mem>) { return true; },
                    {.min_length = 2, .limits = {.max_hits = most}});
  };
  stream("ab", 3);
  EXPECT_THROW(stream("ab", 2), TooManyHitsError);
  stream("zz", 69'999);
  EXPECT_THROW(stream("zz", 69'998), TooManyHitsError);
  const std::vector<std::string_view> twice{"ab", "ab"};
  EXPECT_EQ(index.mems_batch(twice, {.min_length = 2, .limits = {.max_hits = 6}}).rows.size(), 6U);
  EXPECT_THROW(static_cast<void>(index.mems_batch(twice, {.min_length = 2, .limits = {.max_hits = 5}})),
               TooManyHitsError);
  EXPECT_EQ(index.repeats(2, {.limits = {.max_hits = 3}}).size(), 3U);
  EXPECT_THROW(static_cast<void>(index.repeats(2, {.limits = {.max_hits = 2}})), TooManyHitsError);
}

TEST(PairsCases, TheMemsOfPartsMergeIntoThoseOfTheWhole) {
  TextMaker maker(Alphabet::dna, 4);
  const Documents documents{maker.random(90), maker.random(90), maker.random(90)};
  const auto settings = settings_for(Alphabet::dna, 3, 4);
  const std::vector<std::string_view> queries{documents[2], "N", documents[0]};
  const MemOptions options{.min_length = 4, .both_strands = true};
  std::vector<Part<Table<Mem>>> parts;
  for (const std::string& document : documents)
    parts.push_back({parts.size(), MemoryIndex({document}, settings).open().mems_batch(queries, options)});
  const Table<Mem> whole = MemoryIndex(documents, settings).open().mems_batch(queries, options);
  const Table<Mem> merged = merge(parts);
  EXPECT_EQ(merged.offsets, whole.offsets);
  EXPECT_EQ(merged.rows, whole.rows);
}

}  // namespace
}  // namespace sparsix::testing
