// The referee is RE2 run over every line, or every document, with no seeds and no index.

#include <gtest/gtest.h>
#include <re2/re2.h>

#include "tests/search/expressions.hpp"
#include "tests/support/memory_index.hpp"

namespace sparsix::testing {
namespace {

constexpr std::array all_methods{GrepMethod::automatic, GrepMethod::seeds, GrepMethod::scan};

std::vector<Extent> plain_matches(const RE2& engine, std::string_view text, std::size_t from,
                                  std::size_t to) {
  std::vector<Extent> found;
  re2::StringPiece piece;
  while (from <= to && engine.Match({text.data(), text.size()}, from, to, RE2::UNANCHORED, &piece, 1)) {
    const std::size_t start = piece.data() - text.data();
    if (found.empty() || found.back().end != start + piece.size())
      found.push_back({start, start + piece.size()});
    from = start + std::max<std::size_t>(piece.size(), 1);
  }
  return found;
}

std::vector<Line> lines_of(std::uint64_t document, std::string_view text) {
  std::vector<Line> lines;
  for (std::size_t at = 0; at < text.size(); at += lines.back().text.size()) {
    const std::size_t end = std::min(text.find('\n', at), text.size() - 1) + 1;
    lines.push_back({document, lines.size() + 1, at, std::string(text.substr(at, end - at)), {}, true});
  }
  return lines;
}

std::vector<Line> plain_grep(const RE2& engine, const Documents& documents, const GrepOptions& options) {
  std::vector<Line> rows;
  for (std::size_t document = 0; document < documents.size(); ++document) {
    std::vector<Line> lines = lines_of(document, documents[document]);
    std::vector<bool> shown(lines.size());
    for (std::size_t i = 0, selected = 0; i < lines.size(); ++i) {
      const std::string_view text = lines[i].text;
      const std::size_t size = text.size() - (text.ends_with('\n') ? 1 : 0);
      const std::vector<Extent> matches = plain_matches(engine, text.substr(0, size), 0, size);
      if (matches.empty() != options.invert) continue;
      lines[i].context = false;
      if (options.with_matches) lines[i].matches = matches;
      if (selected++ >= options.max_count) continue;
      for (std::size_t j = i - std::min(i, options.before); j <= i + options.after && j < lines.size(); ++j)
        shown[j] = true;
    }
    for (std::size_t i = 0; i < lines.size(); ++i) {
      if (shown[i] && rows.size() < options.limit) rows.push_back(lines[i]);
    }
  }
  return rows;
}

std::vector<Line> plain_grep_across_lines(const RE2& engine, const Documents& documents) {
  std::vector<Line> rows;
  for (std::size_t document = 0; document < documents.size(); ++document) {
    const std::string& text = documents[document];
    const std::vector<Line> lines = lines_of(document, text);
    const auto line_at = [&](std::size_t at) {
      return std::ranges::upper_bound(lines, at, {}, &Line::offset)[-1];
    };
    for (const Extent match : plain_matches(engine, text, 0, text.size())) {
      if (match.start == text.size() && (text.empty() || text.ends_with('\n'))) continue;
      const Line first = line_at(match.start);
      const Line last = line_at(std::max(match.end, match.start + 1) - 1);
      if (rows.empty() || rows.back().document != document ||
          rows.back().offset + rows.back().text.size() < first.offset)
        rows.push_back({document, first.number, first.offset});
      Line& row = rows.back();
      row.text = text.substr(row.offset, last.offset + last.text.size() - row.offset);
      row.matches.push_back({match.start - row.offset, match.end - row.offset});
    }
  }
  return rows;
}

/// The document, start and end of each match in turn.
std::vector<std::uint64_t> spans_of(const std::vector<Line>& rows) {
  std::vector<std::uint64_t> spans;
  for (const Line& row : rows) {
    for (const Extent match : row.matches)
      spans.insert(spans.end(), {row.document, row.offset + match.start, row.offset + match.end});
  }
  return spans;
}

Index index_of_round(ExpressionMaker& maker, const Documents& documents, unsigned round) {
  detail::ShardSettings settings = settings_for(Alphabet::bytes, 1 + round % 12, 1 + maker.below(20));
  settings.ignore_case = round % 4 == 3;
  return sharded_index(documents, settings, round % 3 == 0 ? 3 : documents.size());
}

TEST(Grep, EqualsAScanByRE2) {
  std::size_t matched = 0;
  std::size_t seeded = 0;
  for (unsigned round = 0; round < 24; ++round) {
    ExpressionMaker maker(round);
    const Documents documents = maker.documents(7, round % 6 == 0 ? 3000 : 300);
    const Index index = index_of_round(maker, documents, round);
    for (unsigned turn = 0; turn < 80; ++turn) {
      std::string expression = maker.one_in(4) ? "^" : "";
      expression.append(maker.expression(ExpressionMaker::text_atoms, turn % 4))
          .append(maker.one_in(4) ? "$" : "");
      GrepOptions options{.ignore_case = maker.one_in(4), .multiline = maker.one_in(4)};
      const RE2 engine((options.ignore_case ? "(?mi)" : "(?m)") + expression, RE2::Quiet);
      SCOPED_TRACE(::testing::Message()
                   << "round " << round << ", " << engine.pattern() << ", -U " << options.multiline);
      if (!engine.ok()) {
        ASSERT_THROW(static_cast<void>(index.grep(expression, options)), UsageError);
        continue;
      }
      const bool crosses = index.crosses_lines(std::array{std::string_view(expression)}, options);
      if (options.multiline && !crosses) {
        ASSERT_EQ(spans_of(plain_grep_across_lines(engine, documents)),
                  spans_of(plain_grep(engine, documents, options)));
      } else if (!crosses) {
        options.invert = maker.one_in(8);
        options.with_matches = maker.one_in(2);
        options.before = maker.one_in(4) ? maker.below(4) : 0;
        options.after = maker.one_in(4) ? maker.below(4) : 0;
        options.max_count = maker.one_in(4) ? maker.below(4) : no_limit;
        options.limit = maker.one_in(8) ? maker.below(20) : no_limit;
      }
      const std::vector<Line> expected =
          crosses ? plain_grep_across_lines(engine, documents) : plain_grep(engine, documents, options);
      matched += expected.empty() ? 0 : 1;
      options.on_explain = [&](std::string_view line) { seeded += line.ends_with("to try") ? 1 : 0; };
      for (const GrepMethod method : all_methods) {
        options.method = method;
        options.threads = 1 + maker.below(3);
        ASSERT_TRUE(index.grep(expression, options) == expected) << static_cast<int>(method);
      }
    }
  }
  EXPECT_GT(matched, 900U);
  EXPECT_GT(seeded, 900U);
}

TEST(Grep, NumbersLinesAlikeWithAndWithoutTheirSection) {
  ExpressionMaker maker(1);
  const Documents documents{maker.text(9000), "", maker.text(60000), std::string(30000, '\n') + "abcabc"};
  Sections sections(documents, settings_for(Alphabet::bytes, 8, 32));
  const Index with = MemoryIndex(sections).open();
  ASSERT_EQ(sections.bytes.erase(format::Section::line_counts), 1U);
  for (const Index& index : {with, MemoryIndex(sections).open()}) {
    index.verify({.deep = true});
    for (const char* expression : {"abcabc", "a", "^$", "(.|b){48}"}) {
      for (const GrepMethod method : all_methods) {
        const GrepOptions options{.before = 1, .method = method, .threads = 3};
        EXPECT_TRUE(index.grep(expression, options) == plain_grep(RE2(expression), documents, options));
      }
    }
  }
}

TEST(Grep, AnchorsBesideManyAlternativesMissNoLine) {
  const Documents documents{ExpressionMaker(2).text(4000)};
  const Index index = MemoryIndex(documents, settings_for(Alphabet::bytes, 4, 8)).open();
  std::string many = "(a";
  for (int count = 2; count < 40; ++count) {
    many += count % 2 == 0 ? "|\\w" : "|[^\\x{80}-\\x{10FFFF}]b";
    for (const std::string& expression :
         {many + ")$", std::string("^").append(many) + ")", std::string("^").append(many) + "|)$"})
      ASSERT_TRUE(index.grep(expression) == plain_grep(RE2(expression), documents, {})) << expression;
  }
}

class GrepIn : public ::testing::Test {
 protected:
  static Index index_of(const Documents& documents) {
    return MemoryIndex(documents, settings_for(Alphabet::bytes, 4, 8)).open();
  }

  /// The matches, with a bar after each.
  static std::string matched(const std::string& text, const std::vector<std::string_view>& expressions,
                             const GrepOptions& options) {
    std::string all;
    for (const Line& line : index_of({text}).grep(expressions, options)) {
      for (const Extent match : line.matches)
        all.append(line.text, match.start, match.end - match.start) += '|';
    }
    return all;
  }

  static std::string refusal(const std::vector<std::string_view>& expressions,
                             const GrepOptions& options = {}) {
    try {
      static_cast<void>(index_of({"a"}).grep(expressions, options));
    } catch (const UsageError& error) {
      return error.what();
    }
    return "";
  }
};

TEST_F(GrepIn, WholeWordsAndLines) {
  const GrepOptions words{.whole_words = true};
  EXPECT_EQ(matched("foobar foo_ foo foo\n-foo", {"foo|foobar"}, words), "foobar|foo|foo|foo|");
  EXPECT_EQ(matched("café écaf «caf» caf\xff", {"caf"}, words), "caf|");
  EXPECT_EQ(matched("a-2 b -2 -23", {"-2"}, words), "-2|");
  EXPECT_EQ(matched("ab\nabc\na", {"a", "ab"}, {.whole_lines = true}), "ab|a|");
}

TEST_F(GrepIn, EachExpressionStandsAlone) {
  EXPECT_EQ(matched("A B a b) .", {"(?i)a", "\\Qb)", "x"}, {}), "A|a|b)|");
  EXPECT_EQ(matched("a.b axb \\E(", {"a.b", "\\E("}, {.fixed_strings = true}), "a.b|\\E(|");
  EXPECT_EQ(matched("a", {}, {}), "");
  EXPECT_NE(refusal({"a)(b"}), "");
  EXPECT_NE(refusal({"[a", "b]"}), "");
  EXPECT_NE(refusal({"a\\", "b"}), "");
}

TEST_F(GrepIn, SmartCaseGoesByTheLettersThatAreSpelt) {
  const GrepOptions smart{.smart_case = true};
  EXPECT_EQ(matched("ab Ab AB", {"a\\S"}, smart), "ab|Ab|AB|");
  EXPECT_EQ(matched("ab Ab AB", {"[A]b"}, smart), "Ab|");
  EXPECT_EQ(matched("é É", {"É"}, smart), "É|");
  EXPECT_EQ(matched("é É", {"é"}, smart), "é|É|");
  EXPECT_EQ(matched("a A", {"\\p{Ll}"}, smart), "a|");
}

TEST_F(GrepIn, AWrongExpressionIsQuotedWithARemedy) {
  const auto says = [](const std::string& message, std::string_view words) {
    return message.find(words) != std::string::npos;
  };
  EXPECT_PRED2(says, refusal({"ok", "f(x"}), "'f(x': missing )");
  EXPECT_PRED2(says, refusal({"a(?=b)"}), "look-around");
  EXPECT_PRED2(says, refusal({"(a)\\1"}), "back-references");
  EXPECT_PRED2(says, refusal({"(a{99}){99}"}), "1000");
  EXPECT_PRED2(says, refusal({"\xff"}, {.fixed_strings = true}), "hex");
  EXPECT_PRED2(says, refusal({"a\\nb"}), "multiline");
  EXPECT_PRED2(says, refusal({"\\pL{999}"}), "too large");
  EXPECT_PRED2(says, refusal({std::string(max_expression_bytes + 1, 'a')}), "bytes in all");
}

TEST_F(GrepIn, DeepAndLongExpressionsMissNothing) {
  EXPECT_EQ(matched("xaby", {std::string(500, '(') + "ab" + std::string(500, ')')}, {}), "ab|");
  const std::string run(900, 'a');
  EXPECT_EQ(matched("b" + run + "c", {"ba{900}c"}, {.method = GrepMethod::seeds}).size(), 903U);
  std::vector<std::string> words;
  for (int i = 1000; i < 3000; ++i) words.push_back(std::to_string(i * 7));
  EXPECT_EQ(matched("7001 7007\n20993", {words.begin(), words.end()}, {}), "7007|20993|");
}

TEST_F(GrepIn, LimitsEndASearchEvenInsideOneLine) {
  TextMaker maker(Alphabet::dna, 1);
  // The automaton for this has millions of states, so that RE2 takes a second or so.
  const Index index = index_of({maker.random(3'000'000), "GATTACA\nGATTACA\n"});
  for (const unsigned threads : {1, 3}) {
    const std::stop_source source;
    const std::stop_token token = source.get_token();
    const std::function<void()> stop = [&] { source.request_stop(); };
    const GrepOptions options{.threads = threads, .limits = {.stop = &token, .heartbeat = &stop}};
    EXPECT_THROW(static_cast<void>(index.grep("A.{40}\\B$", options)), CancelledError);
  }
  EXPECT_THROW(static_cast<void>(index.grep("A", {.limits = {.deadline = deadline_in({})}})), TimeoutError);
  EXPECT_THROW(static_cast<void>(index.grep("^GATTACA$", {.limits = {.max_hits = 1}})), TooManyHitsError);
  const Limits ample{.deadline = deadline_in(std::chrono::hours(1)), .max_hits = 3};
  EXPECT_TRUE(index.grep("GATTACA", {.limits = ample}) == index.grep("GATTACA"));
  EXPECT_EQ(index.grep_documents(std::array{std::string_view("GATTACA")}),
            (std::vector<DocumentCount>{{0, 1}, {1, 2}}));
}

TEST_F(GrepIn, LimitsChangeNoAnswerOfALargeExpression) {
  TextMaker maker(Alphabet::dna, 2);
  std::string text;
  std::string words = "GATTACA";
  for (unsigned number = 0; number < 1200; ++number) {
    const std::string word = maker.random(6 + number % 5);
    words.append("|").append(word);
    if (number % 20 == 0) text.append(word).append(" ").append(maker.random(number / 4)).append("\n");
  }
  const Index index = index_of({text});
  for (const bool whole_words : {false, true}) {
    GrepOptions options{.whole_words = whole_words, .with_matches = true, .threads = 2};
    const std::vector<Line> expected = index.grep(words, options);
    EXPECT_GE(expected.size(), 60U);
    options.limits.deadline = deadline_in(std::chrono::hours(1));
    for (const GrepMethod method : all_methods) {
      options.method = method;
      EXPECT_TRUE(index.grep(words, options) == expected);
    }
  }
  EXPECT_THROW(static_cast<void>(index.grep(words + "|a{2000}",
                                            {.limits = {.deadline = deadline_in(std::chrono::hours(1))}})),
               UsageError);
}

TEST_F(GrepIn, AVeryLongLiteralCountsToItsEnd) {
  const std::string literal = TextMaker(Alphabet::dna, 3).random(17'000);
  const Documents documents{literal + "\n" + literal.substr(0, 16'999) + "x\n" + literal + "x\nx" + literal};
  const Index index = index_of(documents);
  for (const std::string& expression : {literal, std::string("^").append(literal).append("$")}) {
    const std::vector<Line> expected = plain_grep(RE2(expression), documents, {});
    EXPECT_EQ(expected.size(), expression == literal ? 3U : 1U);
    EXPECT_TRUE(index.grep(expression) == expected);
    EXPECT_TRUE(index.grep(expression, {.method = GrepMethod::seeds}) == expected);
  }
}

std::vector<RegexHit> plain_locate(const RE2& engine, const Documents& documents, bool both_strands) {
  std::vector<RegexHit> hits;
  for (std::size_t document = 0; document < documents.size(); ++document) {
    for (const Strand strand : {Strand::forward, Strand::reverse}) {
      const bool reverse = strand == Strand::reverse;
      if (reverse && !both_strands) continue;
      std::string text = documents[document];
      for (char& letter : text)
        letter = (reverse ? "TGCAN" : "ACGTN")[detail::base_codes[static_cast<std::uint8_t>(letter)]];
      if (reverse) std::ranges::reverse(text);
      for (std::size_t from = 0, to = 0; (from = text.find_first_not_of('N', to)) != std::string::npos;) {
        to = std::min(text.find('N', from), text.size());
        for (const auto [start, end] : plain_matches(engine, text, from, to)) {
          if (start != end)
            hits.push_back(
                {document, reverse ? text.size() - end : start, reverse ? text.size() - start : end, strand});
        }
      }
    }
  }
  std::ranges::sort(hits, {},
                    [](const RegexHit& hit) { return std::tuple(hit.document, hit.start, hit.strand); });
  return hits;
}

TEST(LocateRegex, EqualsAScanOfEachStrandByRE2) {
  std::size_t matched = 0;
  for (unsigned round = 0; round < 16; ++round) {
    TextMaker texts(Alphabet::dna, round);
    ExpressionMaker maker(round);
    const Documents documents = texts.collection(round % 2 == 0 ? 0 : round / 2, 3000);
    const Index index = sharded_index(documents, settings_for(Alphabet::dna, 1 + round, 8), 100);
    for (unsigned turn = 0; turn < 40; ++turn) {
      const std::string expression = maker.expression(ExpressionMaker::base_atoms);
      const RE2 engine("(?i)" + expression, RE2::Quiet);
      if (!engine.ok() || expression.find("(?-i") != std::string::npos) continue;
      const SearchOptions options{.both_strands = maker.one_in(2), .threads = 1 + round % 3};
      const std::vector<RegexHit> expected = plain_locate(engine, documents, options.both_strands);
      matched += expected.empty() ? 0 : 1;
      ASSERT_TRUE(index.locate_regex(expression, options) == expected) << round << ": " << expression;
    }
  }
  EXPECT_GT(matched, 250U);
}

TEST(LocateRegex, ReadsLettersAsTheAlphabetDoes) {
  const Index dna = MemoryIndex({"ccGAUtacaNGACTACA"}, settings_for(Alphabet::dna, 4, 8)).open();
  const std::vector<RegexHit> both{{0, 2, 9, Strand::forward}, {0, 10, 17, Strand::forward}};
  EXPECT_EQ(dna.locate_regex("ga[uc]UACA"), both);
  EXPECT_EQ(dna.locate_regex("GAY[WS]N{2}\\QR\\E", {.iupac = true}), both);
  EXPECT_TRUE(dna.locate_regex("ACA.GAC").empty());
  EXPECT_EQ(dna.locate_regex("A", {.limit = 2}).size(), 2U);
  EXPECT_THROW(static_cast<void>(dna.locate_regex("A", {.mismatches = 1})), UsageError);
  EXPECT_THROW(static_cast<void>(dna.grep("A")), UsageError);
  for (const std::string wrong : {"GAY(U", "[Y", "[Y-A]", "U\\", "Y{2}{1001}", "(?P<Y"}) {
    try {
      static_cast<void>(dna.locate_regex(wrong, {.iupac = true}));
      ADD_FAILURE() << wrong;
    } catch (const UsageError& error) {
      EXPECT_NE(std::string(error.what()).find(std::string("'").append(wrong).append("'")), std::string::npos)
          << error.what();
    }
  }
  const Index protein = MemoryIndex({"MNPSANgtANNSS"}, settings_for(Alphabet::protein, 4, 8)).open();
  EXPECT_EQ(protein.locate_regex("N[^P][st][^p]"), (std::vector<RegexHit>{{0, 5, 9}, {0, 9, 13}}));
}

}  // namespace
}  // namespace sparsix::testing
