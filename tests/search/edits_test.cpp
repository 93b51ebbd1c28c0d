// Edits, PAMs, equated letters and best hits, against the whole table of distances.

#include <gtest/gtest.h>

#include "engine/search/edits/edit_search.hpp"
#include "engine/search/near/near_search.hpp"
#include "tests/search/ways.hpp"

namespace sparsix::testing {
namespace {

using detail::EditSearch;
using Alignments = std::vector<Alignment>;

/// With letters substituted, dropped and added.
std::string edited(TextMaker& maker, std::string text, std::size_t changes) {
  const std::size_t width = maker.letter(0).size();
  for (; changes != 0; --changes) {
    const std::size_t kind = text.size() == width ? 0 : maker.below(3);
    text.replace(maker.below(text.size() / width) * width, kind == 0 ? 0 : width,
                 kind == 1 ? "" : maker.random(1, 4));
  }
  return text;
}

std::string with_codes(TextMaker& maker, std::string pattern) {
  for (std::size_t codes = maker.below(5); codes != 0; --codes)
    pattern[maker.below(pattern.size())] = "RYSWKMBDHVNNnyX"[maker.below(15)];
  return pattern;
}

/// Any pair of PAMs, or one, but not none.
void add_pams(TextMaker& maker, SearchOptions& options) {
  constexpr std::array<std::string_view, 7> pams{"NGG", "TTTV", "A", "nn", "NNGRRT", "WT", "AAN"};
  const std::size_t sides = maker.below(5);
  if (sides <= 2) options.pam = pams[maker.below(pams.size())];
  if (sides >= 2) options.pam5 = pams[maker.below(pams.size())];
}

std::string described(const SearchOptions& options) {
  return (::testing::Message() << "edits " << options.edits << ", mismatches " << options.mismatches
                               << ", pams " << options.pam5 << '/' << options.pam << ", iupac "
                               << options.iupac)
      .GetString();
}

class Edits : public WaysTest {
 protected:
  /// A pattern that is near the documents, and options that suit it.
  static std::pair<std::string, SearchOptions> draw(TextMaker& maker, const Documents& documents,
                                                    unsigned round) {
    const bool dna = GetParam() == Alphabet::dna;
    const std::size_t length = std::array{3, 6, 12, 20, 63, 150}[round % 6];
    std::string pattern = edited(maker, maker.cut_from(documents, length) + maker.letter(1), maker.below(4));
    const std::size_t letters = pattern.size() / letter_bytes(GetParam());
    SearchOptions options{.both_strands = dna && maker.below(2) == 0};
    options.edits = std::min(1 + maker.below(maker.below(3) == 0 ? 8 : 3), letters - 1);
    options.iupac = dna && maker.below(3) == 0;
    if (dna && (options.iupac || maker.below(6) == 0)) pattern = with_codes(maker, pattern);
    if (dna && round >= 12) add_pams(maker, options);
    if (GetParam() == Alphabet::protein && maker.below(2) == 0) options.equate = "IL,ac,CD";
    return {pattern, options};
  }
};

TEST_P(Edits, EveryWayEqualsTheTableOfDistances) {
  for (unsigned kind = 0; kind < TextMaker::kinds; ++kind) {
    TextMaker maker(GetParam(), kind);
    const Documents documents = maker.collection(kind, kind == 7 ? 6000 : 1500);
    const format::IndexFile file = MemoryIndex(documents, settings_for(GetParam(), 1 + kind, 8)).map();
    const NaiveAligner naive(documents, GetParam());
    for (unsigned round = 0; round < (GetParam() == Alphabet::dna ? 24 : 6); ++round) {
      const auto [pattern, options] = draw(maker, documents, round);
      if (options.edits == 0) continue;
      SCOPED_TRACE(described(options));
      // On a long text, pieces are allowed edits. With room for no tail, listing falls back to reading.
      const EditSearch::Scale scale{options.edits <= 4 ? std::uint64_t{1} << maker.below(24) : 0,
                                    maker.below(8) == 0 ? 0 : no_limit};
      ASSERT_NO_FATAL_FAILURE(expect_ways<EditSearch>(file, pattern, options, naive.align(pattern, options),
                                                      [&](EditSearch& search) { search.rescale(scale); }));
    }
  }
  EXPECT_GT(lists, 0U);
}

TEST_P(Edits, EveryQueryAgreesAcrossShards) {
  for (const unsigned kind : {0, 5, 6, 7}) {
    TextMaker maker(GetParam(), 10 + kind);
    const Documents documents = maker.collection(kind, 1200);
    const Index index =
        sharded_index(documents, settings_for(GetParam(), 3 + kind, 4), 1 + documents.size() / 3);
    const NaiveAligner naive(documents, GetParam());
    for (unsigned round = 0; round < (GetParam() == Alphabet::dna ? 24 : 8); ++round) {
      auto [pattern, options] = draw(maker, documents, round);
      if (maker.below(3) == 0) options.mismatches = maker.below(std::exchange(options.edits, 0) + 1);
      options.best = maker.below(2) == 0;
      SCOPED_TRACE(::testing::PrintToString(pattern) + ", " + described(options));
      Alignments expected = naive.align(pattern, options);
      ASSERT_EQ(index.align(pattern, options), expected);
      ASSERT_EQ(index.count(pattern, options), expected.size());

      std::vector<std::uint64_t> by_distance(options.edits + options.mismatches + 1);
      std::vector<DocumentCount> holders;
      const std::vector<std::string> cigars = index.cigars(pattern, expected, options);
      for (std::size_t i = 0; i < expected.size(); ++i) {
        ++by_distance[expected[i].distance];
        if (holders.empty() || holders.back().document != expected[i].document)
          holders.push_back({expected[i].document, 0});
        ++holders.back().count;
        if (i % 16 != 0) continue;
        ASSERT_TRUE(naive.explains(cigars[i], pattern, expected[i], options))
            << cigars[i] << " for " << ::testing::PrintToString(expected[i]);
      }
      const std::vector<std::string_view> thrice(3, pattern);
      ASSERT_EQ(index.documents(pattern, options), holders);
      options.limit = 1 + maker.below(4);
      options.threads = 2;
      ASSERT_TRUE(std::ranges::equal(index.count_by_distance(thrice, options)[2], by_distance));
      expected.resize(std::min<std::uint64_t>(expected.size(), options.limit));
      ASSERT_TRUE(std::ranges::equal(index.align_batch(thrice, options)[1], expected));
    }
  }
}

INSTANTIATE_TEST_SUITE_P(Alphabets, Edits, every_alphabet(), alphabet_name);

using Pams = WaysTest;

// Few chance hits have all their edits where only one variant of one piece finds them. Many of these do.
TEST_F(Pams, SitesWithEveryEditSpentAreFoundAsInALargeGenome) {
  for (unsigned round = 0; round < 8; ++round) {
    TextMaker maker(Alphabet::dna, round);
    const std::string guide = maker.random(20);
    SearchOptions options{.both_strands = true, .edits = 1 + round % 4};
    if (round >= 4) (round % 2 == 0 ? options.pam : options.pam5) = "NGG";
    Documents documents(1);
    for (int site = 0; site < 150; ++site)
      documents[0] += "TGG" + edited(maker, guide, options.edits) + "AGG";
    ASSERT_NO_FATAL_FAILURE(expect_ways<EditSearch>(
        MemoryIndex(documents, settings_for(Alphabet::dna, 8, 8)).map(), guide, options,
        NaiveAligner(documents, Alphabet::dna).align(guide, options),
        [](EditSearch& search) { search.rescale({.least_text_length = std::uint64_t{1} << 30}); }));
  }
  EXPECT_EQ(lists, 8 * 2 * detail::supported_kernels().size());
}

TEST_F(Pams, WithMismatchesEveryWayEqualsAScan) {
  for (unsigned kind = 0; kind < TextMaker::kinds; ++kind) {
    TextMaker maker(Alphabet::dna, kind);
    const Documents documents = maker.collection(kind, kind == 0 ? 30000 : 2500);
    const format::IndexFile file = MemoryIndex(documents, settings_for(Alphabet::dna, 1 + kind, 8)).map();
    const NaiveAligner naive(documents, Alphabet::dna);
    for (unsigned round = 0; round < 12; ++round) {
      std::string pattern = maker.mutated(maker.cut_from(documents, std::array{2, 6, 9, 20}[round % 4]), 1);
      SearchOptions options{.both_strands = maker.below(2) == 0, .iupac = round % 3 == 0};
      options.mismatches = maker.below(5);
      if (round % 3 != 2) pattern = with_codes(maker, pattern);
      add_pams(maker, options);
      SCOPED_TRACE(described(options));
      ASSERT_NO_FATAL_FAILURE(
          expect_ways<detail::NearSearch>(file, pattern, options, naive.align(pattern, options)));
    }
  }
  EXPECT_GT(lists, 0U);
}

using EditsOfCases = WaysTest;

TEST_F(EditsOfCases, CountTheBytesOfTheNearestCase) {
  const std::vector<std::vector<std::string>> cases{{"a", "A"},           {"k", "K", "\u212A"},
                                                    {"s", "S", "\u017F"}, {"\u0440", "\u0420"},
                                                    {"\u00E9", "\u00C9"}, {"-"}};
  for (unsigned round = 0; round < 30; ++round) {
    TextMaker maker(Alphabet::bytes, round);
    const auto any_case = [&](std::size_t letter) {
      return cases[letter][maker.below(cases[letter].size())];
    };
    Documents documents(3);
    for (int i = 0; i < 200; ++i) {
      documents[i % 2] += any_case(maker.below(cases.size()));
      documents[2] += cases[maker.below(3)][maker.below(2)];
    }
    std::string pattern;
    std::vector<NaiveAligner::Pattern> ways(1);
    for (int i = 0; i < 4; ++i) {
      const std::size_t letter = maker.below(round % 2 == 0 ? 3 : cases.size());
      pattern += any_case(letter);
      std::vector<NaiveAligner::Pattern> longer;
      for (const NaiveAligner::Pattern& way : ways) {
        for (const std::string& member : cases[letter]) {
          longer.push_back(way);
          for (const char byte : member) longer.back().push_back({static_cast<std::uint8_t>(byte)});
        }
      }
      ways = longer;
    }
    const SearchOptions options{.ignore_case = true, .edits = 1 + round % 3};
    detail::ShardSettings settings = settings_for(Alphabet::bytes, 4, 4);
    settings.ignore_case = round % 5 == 0;
    const MemoryIndex index(documents, settings);
    const Alignments expected = NaiveAligner(documents, Alphabet::bytes).align_any(ways, options);
    ASSERT_NO_FATAL_FAILURE(expect_ways<EditSearch>(index.map(), pattern, options, expected,
                                                    [](EditSearch& search) { search.rescale({1 << 20}); }));
    ASSERT_EQ(index.open().cigars(pattern, expected, options).size(), expected.size());
  }
  EXPECT_GT(lists, 0U);
}

Index index_of(const std::string& text, Alphabet alphabet) {
  return MemoryIndex({text}, settings_for(alphabet, 4, 2)).open();
}

TEST(EditRules, AHitIsTheLastEndOfADipAndItsShortestSpan) {
  const Index index = index_of("..kitten..sitting..mitten", Alphabet::bytes);
  const Alignments hits = index.align("kitten", {.edits = 2});
  EXPECT_EQ(hits, (Alignments{{0, 2, 8, 0}, {0, 11, 16, 2}, {0, 20, 25, 1}}));
  EXPECT_EQ(index.cigars("kitten", hits, {.edits = 2}), (std::vector<std::string>{"6=", "1I3=1X1=", "1I5="}));
  EXPECT_EQ(index.align("6b69?4 7465 6e", {.hex = true, .edits = 1}), (Alignments{hits[0], hits[2]}));
  EXPECT_EQ(index_of("\u212Aelvin", Alphabet::bytes).align("kelvin", {.ignore_case = true}),
            (Alignments{{0, 0, 8}}));
}

TEST(EditRules, AFlatStretchIsADipOnlyIfTheDistanceFellToIt) {
  const std::string run(20000, 'A');
  const SearchOptions options{.edits = 1};
  EXPECT_EQ(index_of("GG" + run + "GG", Alphabet::dna).align("CAAAAA", options),
            (Alignments{{0, 19997, 20002, 1, Strand::forward}}));
  EXPECT_EQ(index_of("GC" + run + "GG", Alphabet::dna).align("CAAAAA", options),
            (Alignments{{0, 1, 7, 0, Strand::forward}}));
  EXPECT_EQ(index_of(run, Alphabet::dna).count("AAAAAA", options), run.size() - 5);
}

TEST(EditRules, APamIsPartOfTheHit) {
  const Index index = index_of("TTGATTACATGGTTGATTACATGA", Alphabet::dna);
  const SearchOptions options{.mismatches = 1, .pam = "NGG"};
  const std::vector<Hit> hits = index.locate("GATTACA", options);
  EXPECT_EQ(hits, (std::vector<Hit>{{0, 2, 0, Strand::forward}}));
  EXPECT_EQ(index.hit_lengths("GATTACA", hits, options), std::vector<std::uint64_t>{10});
}

TEST(EditRules, WrongCallsAreRefusedByName) {
  const Index dna = index_of("ACGTACGT", Alphabet::dna);
  const Index protein = index_of("PEPTIDE", Alphabet::protein);
  const auto refusal = [](auto call) -> std::string {
    try {
      static_cast<void>(call());
    } catch (const UsageError& error) {
      return error.what();
    }
    return "";
  };
  const std::string long_pam(max_pam_letters + 1, 'N');
  for (const auto& [index, options, word] : std::vector<std::tuple<Index, SearchOptions, std::string>>{
           {dna, {.edits = 9}, "at most 8"},
           {dna, {.edits = 4}, "'ACGT' has 4"},
           {dna, {.mismatches = 1, .edits = 1}, "mismatches"},
           {dna, {.pam = "NGX"}, "'NGX'"},
           {dna, {.pam5 = long_pam}, "64"},
           {dna, {.equate = "AC"}, "protein"},
           {protein, {.pam = "NGG"}, "dna"},
           {protein, {.equate = "IL,K"}, "'K'"},
           {protein, {.equate = "I=L"}, "'I=L'"}}) {
    const auto count = [in = index, with = options] { return in.count("ACGT", with); };
    EXPECT_NE(refusal(count).find(word), std::string::npos) << word;
  }
  EXPECT_NE(refusal([&] { return dna.locate("ACGT", {.edits = 1}); }).find("align"), std::string::npos);
  EXPECT_NE(refusal([&] { return dna.locate_regex("AC", {.pam = "G"}); }).find("pam"), std::string::npos);
  EXPECT_NE(refusal([&] { return dna.count(std::string(max_edited_letters + 1, 'A'), {.edits = 1}); }), "");
  EXPECT_NE(refusal([&] { return dna.cigars("ACGT", Alignments{{0, 1, 5, 1}}, {.edits = 1}); }), "");
  EXPECT_THROW(static_cast<void>(dna.align("ACG", {.limits = {.max_hits = 1}, .edits = 1})),
               TooManyHitsError);
}

}  // namespace
}  // namespace sparsix::testing
