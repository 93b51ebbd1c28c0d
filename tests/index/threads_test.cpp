// Work that is shared among threads, at sizes that make every thread take part. It is here for
// ThreadSanitizer to watch.

#include <gtest/gtest.h>

#include <thread>

#include "tests/support/indexes.hpp"

namespace sparsix::testing {
namespace {

/// With repeats, so that sorting and searching also take their deeper paths.
Documents documents_with_repeats() {
  const Documents some = random_documents(4, 150'000);
  return some + Documents{{"copy", some[0].second}, {"run", std::string(20'000, 'A')}};
}

TEST(ThreadsTest, BuildAndVerifyAsOneThreadDoes) {
  const Scratch scratch;
  for (const Alphabet alphabet : {Alphabet::dna, Alphabet::bytes}) {
    build_documents(scratch / "one", documents_with_repeats(), {.alphabet = alphabet, .threads = 1});
    build_documents(scratch / "four", documents_with_repeats(), {.alphabet = alphabet, .threads = 4});
    const Index index = Index::open(scratch / "four");
    EXPECT_EQ(index.identity(), Index::open(scratch / "one").identity());
    index.verify({.deep = alphabet == Alphabet::dna, .threads = 4});
  }
}

TEST(ThreadsTest, AnswerBatchesAsOneThreadDoes) {
  const Scratch scratch;
  const Documents documents = random_documents(6, 5'000);
  build_documents(scratch / "x", documents, {.alphabet = Alphabet::dna, .threads = 4, .shard_size = 12'000});
  const Index index = Index::open(scratch / "x");
  std::vector<std::string_view> patterns;
  for (std::size_t i = 0; i < 300; ++i) {
    patterns.push_back(std::string_view(documents[i % documents.size()].second).substr(i, 5 + i % 30));
  }
  const auto compare = [&](unsigned mismatches) {
    const SearchOptions one{.both_strands = true, .mismatches = mismatches};
    SearchOptions four = one;
    four.threads = 4;
    EXPECT_EQ(index.count_batch(patterns, four), index.count_batch(patterns, one));
    EXPECT_EQ(index.locate_batch(patterns, four).hits, index.locate_batch(patterns, one).hits);
    EXPECT_EQ(index.documents_batch(patterns, four), index.documents_batch(patterns, one));
    EXPECT_EQ(index.documents_with_all(patterns, four), index.documents_with_all(patterns, one));
    EXPECT_EQ(index.matches_batch(patterns, {.min_length = 6, .threads = 4}),
              index.matches_batch(patterns, {.min_length = 6}));
  };
  const std::jthread other_caller(compare, 0);
  compare(1);
}

TEST(ThreadsTest, FindRepeatsAndShareOneQuery) {
  const Scratch scratch;
  const std::string text = random_letters(140'000, 1);
  build_documents(scratch / "x", {{"a", text}, {"b", text}}, {.alphabet = Alphabet::dna, .block_length = 32});
  const Index index = Index::open(scratch / "x");
  EXPECT_EQ(index.repeats(200, {.threads = 4}), (std::vector<Repeat>{{0, 0, 140'000}, {1, 0, 140'000}}));
  EXPECT_EQ(index.mems(text, {.min_length = 500, .threads = 4}),
            (std::vector<Mem>{{0, 140'000, 0, 0, Strand::forward}, {0, 140'000, 1, 0, Strand::forward}}));
}

TEST(ThreadsTest, AllStopWhenAnotherThreadAsks) {
  const Scratch scratch;
  build_documents(scratch / "x", random_documents(2, 50'000), {.alphabet = Alphabet::dna});
  const Index index = Index::open(scratch / "x");
  const std::vector<std::string_view> patterns(100, "ACGTACGTAC");
  std::stop_source source;
  const std::stop_token token = source.get_token();
  const std::jthread stopper([&source] {
    std::this_thread::sleep_for(std::chrono::milliseconds(20));
    source.request_stop();
  });
  const auto search_until_stopped = [&] {
    for (bool last = false; !last;) {
      last = token.stop_requested();
      (void)index.locate_batch(patterns, {.mismatches = 3, .threads = 4, .limits = {.stop = &token}});
    }
  };
  EXPECT_THROW(search_until_stopped(), CancelledError);
}

}  // namespace
}  // namespace sparsix::testing
