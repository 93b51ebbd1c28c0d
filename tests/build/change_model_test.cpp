// Seeded sequences of appends, updates, deletions, joins and compactions. After each, the index must hold the
// documents of a plain model, and answer every query as a new build of them does.

#include <sparsix/reloading_index.hpp>

#include "tests/support/indexes.hpp"

namespace sparsix::testing {
namespace {

class ChangeModel : public StoreTest, public ::testing::WithParamInterface<std::string> {
 protected:
  static constexpr unsigned steps = 40;

  std::size_t below(std::size_t bound) { return random() % bound; }

  /// Some whole letters of a document that the index holds or has held.
  std::string piece(std::size_t most) {
    const std::string& text = past[below(past.size())];
    const std::size_t letters = text.size() / width;
    const std::size_t start = below(letters);
    return text.substr(start * width, (1 + below(std::min(most, letters - start))) * width);
  }

  /// Made of pieces of others, so that deleted and live documents share spans. A few share their names too.
  Documents::value_type new_document() {
    std::string text;
    for (std::size_t pieces = below(7); pieces > 0; --pieces) text += piece(40);
    if (below(8) == 0) {  // More hits than are listed without a plan.
      const std::string letter = piece(1);
      for (unsigned i = 0; i < 300; ++i) text += letter;
    }
    if (!text.empty()) past.push_back(text);
    return {std::to_string(below(6) == 0 ? below(3) : random()), text};
  }

  Documents new_documents(std::size_t count) {
    Documents documents;
    while (documents.size() < count) documents.push_back(new_document());
    documents.back().second += piece(5);
    return documents;
  }

  void append() {
    const Documents more = new_documents(1 + below(8));
    const BuildOptions options{.alphabet = like_it.alphabet,
                               .threads = 1,
                               .shard_size = below(4) == 0 ? 30U : 0U,
                               .append = true,
                               .batch = std::to_string(random())};
    EXPECT_EQ(build_documents(output, more, options).added_documents, more.size());
    model = model + more;
    batches.push_back(options.batch);
  }

  void update() {
    Documents wanted;
    for (Documents::value_type document : model) {
      const std::size_t fate = below(24);
      if (fate == 0) continue;
      if (fate == 1) document.second += piece(9);
      if (fate == 2) document.second.resize(document.second.size() / width / 2 * width);
      wanted.push_back(document);
    }
    wanted = wanted + new_documents(1 + below(2));
    if (below(2) == 0) std::shuffle(wanted.begin(), wanted.end(), random);
    const BuildOptions options{.alphabet = like_it.alphabet, .threads = 1, .update = true};
    const BuildReport report = build_documents(output, wanted, options);
    EXPECT_TRUE(build_documents(output, wanted, options).unchanged);

    const Documents held = documents_at(output);
    ASSERT_TRUE(std::ranges::is_permutation(held, wanted));
    std::multiset<Documents::value_type> gone(model.begin(), model.end());
    for (const auto& document : wanted) {
      if (gone.contains(document)) gone.erase(gone.find(document));
    }
    EXPECT_EQ(report.deleted_documents, gone.size());
    EXPECT_EQ(report.added_documents, wanted.size() + gone.size() - model.size());
    model = held;
  }

  void remove() {
    std::vector<std::string> names;
    const std::size_t count = below(12) == 0 ? 4 * model.size() : 1 + below(2);
    while (!model.empty() && names.size() < count) names.push_back(model[below(model.size())].first);
    const std::size_t deleted =
        std::erase_if(model, [&](const auto& document) { return std::ranges::count(names, document.first); });
    EXPECT_EQ(delete_documents(output, names, {.threads = 1}).deleted_documents, deleted);
  }

  void join_after_another() {
    const Documents more = new_documents(2);
    build_documents(scratch / "part.idx", more, like_it);
    join({scratch / "part.idx", output}, output);
    model = more + model;
  }

  void expect_same_answers(const Index& changed) {
    // A new build needs a letter.
    if (std::ranges::all_of(model, [](const auto& document) { return document.second.empty(); })) {
      EXPECT_EQ(changed.count(piece(1)), 0);
      EXPECT_TRUE(changed.locate(piece(1)).empty() && changed.matches(piece(9), {.min_length = 1}).empty());
      return;
    }
    build_documents(scratch / "new.idx", model, like_it);
    const Index fresh = Index::open(scratch / "new.idx");
    EXPECT_EQ(changed.info().documents, fresh.info().documents);
    EXPECT_EQ(changed.info().letters, fresh.info().letters);
    for (const char* name : {"0", "1", "2"})
      EXPECT_EQ(changed.find_documents(name), fresh.find_documents(name));

    const bool dna = like_it.alphabet == Alphabet::dna;
    std::vector<std::string> strings{piece(1), piece(1), piece(3), piece(8), piece(20), piece(60)};
    const std::vector<std::string_view> patterns(strings.begin(), strings.end());
    for (const SearchOptions& options : {SearchOptions{},
                                         {.both_strands = dna, .limit = 1 + below(5)},
                                         {.both_strands = dna, .mismatches = 1},
                                         {.mismatches = 2, .limit = 3},
                                         {.iupac = dna}}) {
      EXPECT_EQ(changed.count_batch(patterns, options), fresh.count_batch(patterns, options));
      EXPECT_TRUE(changed.locate_batch(patterns, options).hits == fresh.locate_batch(patterns, options).hits);
      EXPECT_TRUE(changed.documents_batch(patterns, options) == fresh.documents_batch(patterns, options));
    }
    for (const std::string& context : {std::string(), piece(1), piece(3), piece(20), piece(9) + piece(60)})
      EXPECT_TRUE(changed.next(context, {.backoff = true}) == fresh.next(context, {.backoff = true}));
    const std::uint64_t hits = fresh.count(patterns[0]);
    EXPECT_EQ(changed.locate(patterns[0], {.limits = {.max_hits = hits}}).size(), hits);
    const std::string query = piece(99) + piece(99) + piece(400) + piece(30);
    for (const std::uint64_t least : {1, 7}) {
      const MatchOptions options{.min_length = least, .both_strands = dna, .limit = 3};
      EXPECT_TRUE(changed.matches(query, options) == fresh.matches(query, options));
    }
    for (const std::uint64_t least : {6, 25}) {
      const MemOptions options{.min_length = least, .both_strands = dna};
      EXPECT_TRUE(changed.mems(query, options) == fresh.mems(query, options));
      EXPECT_TRUE(changed.repeats(least) == fresh.repeats(least));
      EXPECT_TRUE(changed.repeats(least, {.keep_first = true}) == fresh.repeats(least, {.keep_first = true}));
    }
  }

  std::mt19937 random{static_cast<unsigned>(GetParam().size() + GetParam().back())};
  Documents model;
  std::vector<std::string> past;
  std::vector<std::string> batches;
  BuildOptions like_it;
  std::size_t width = 1;
};

TEST_P(ChangeModel, AnswersAsANewBuildAfterEveryChange) {
  fs::copy(SPARSIX_FIXTURES "/v1/" + GetParam() + ".idx", output);
  const ReloadingIndex reader(output, {.check_interval = std::chrono::milliseconds(0)});
  const IndexInfo info = reader.current().info();
  like_it = {.alphabet = info.alphabet,
             .ignore_case = info.ignore_case,
             .block_length = info.block_length,
             .leaf_size = info.leaf_size,
             .threads = 1};
  width = letter_bytes(info.alphabet);
  model = documents_at(output);
  for (const auto& [name, text] : model) {
    if (!text.empty()) past.push_back(text);
  }

  unsigned with_marks = 0;
  for (unsigned step = 0; step < steps && !HasFailure(); ++step) {
    SCOPED_TRACE(step);
    const std::size_t choice = below(20);
    if (choice < 5) append();
    if (choice >= 5 && choice < 11) update();
    if (choice >= 11 && choice < 18) remove();
    if (choice == 18) join_after_another();
    if (choice == 19) compact(output, {.threads = 1});
    ASSERT_TRUE(documents_at(output) == model);
    expect_same_answers(reader.current());
    with_marks += reader.current().info().deleted_documents != 0 ? 1 : 0;
    if (step % 10 == 9) reader.current().verify({.deep = true});
  }
  EXPECT_GE(with_marks, steps / 5);
  for (const std::string& batch : batches)
    EXPECT_TRUE(build_documents(output, model, {.append = true, .batch = batch}).repeated_batch);
}

INSTANTIATE_TEST_SUITE_P(FromVersion1, ChangeModel,
                         ::testing::Values("dna", "protein", "bytes", "folded", "u16", "u32", "sharded"),
                         [](const auto& named) { return named.param; });

}  // namespace
}  // namespace sparsix::testing
