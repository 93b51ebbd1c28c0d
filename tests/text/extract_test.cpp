#include <gtest/gtest.h>

#include "tests/support/memory_index.hpp"
#include "tests/support/scratch.hpp"

namespace sparsix::testing {
namespace {

TEST(Extract, GivesTheLettersAsTheyWereRead) {
  for (const Alphabet alphabet :
       {Alphabet::dna, Alphabet::protein, Alphabet::bytes, Alphabet::u16, Alphabet::u32}) {
    for (unsigned r = 1; r <= max_block_length; ++r) {
      TextMaker maker(alphabet, r);
      const std::size_t width = letter_bytes(alphabet);
      Documents documents = maker.collection(5, 100);
      documents.push_back(maker.as_found(maker.random(3000), r % 2 == 0 ? 8 : 400));  // Both forms of marks.
      const Index index = MemoryIndex(documents, settings_for(alphabet, r, 8)).open();
      for (std::size_t document = 0; document < documents.size(); ++document) {
        const std::size_t length = documents[document].size() / width;
        ASSERT_EQ(index.document_length(document), length);
        ASSERT_EQ(index.extract(document), documents[document]);
        for (int round = 0; round < 10; ++round) {
          const std::size_t start = maker.below(length + 1);
          const std::size_t size = maker.below(std::min<std::size_t>(length - start, 90) + 1);
          ASSERT_EQ(index.extract(document, start, start + size),
                    documents[document].substr(start * width, size * width));
        }
      }
      index.verify({.deep = true});
    }
  }
}

TEST(Extract, KeepsEveryByteOfDnaAndLongBreaks) {
  std::string all_bytes;
  for (int byte = 0; byte < 256; ++byte) all_bytes += static_cast<char>(byte);
  const Documents documents{all_bytes, "ac" + std::string(200000, 'N') + "gu"};
  const Index index = MemoryIndex(documents, settings_for(Alphabet::dna, 8, 64)).open();
  EXPECT_EQ(index.extract(0), documents[0]);
  EXPECT_EQ(index.extract(1), documents[1]);
  EXPECT_EQ(index.locate("GT"), (std::vector<Hit>{{1, 200002, 0, Strand::forward}}));
}

TEST(Extract, RnaInLowerCaseCostsNoSpace) {
  std::string rna = TextMaker(Alphabet::dna, 1).random(100000);
  for (char& letter : rna) letter = letter == 'T' ? 'u' : static_cast<char>(letter | 0x20);
  Sections sections({rna}, settings_for(Alphabet::dna, 8, 64));
  EXPECT_LT(sections.bytes[format::Section::case_marks].size(), 64U);
  EXPECT_LT(sections.bytes[format::Section::uracil_marks].size(), 64U);
}

TEST(Names, AreFoundOrExplained) {
  const Scratch scratch;
  Builder builder(scratch / "x.idx");
  for (const char* name : {"src/main.c", "twin", "chrX", "twin", ""}) builder.add(name, "abc");
  builder.finish();
  const Index index = Index::open(scratch / "x.idx");
  EXPECT_EQ(index.find_document("chrX"), 2U);
  EXPECT_EQ(index.find_document(""), 4U);
  EXPECT_EQ(index.document_name(0), "src/main.c");
  EXPECT_EQ(index.find_documents("twin"), (std::vector<std::uint64_t>{1, 3}));
  EXPECT_TRUE(fails_with<LookupError>([&] { return index.find_document("twin"); }, "ambiguous: 2 documents"));
  EXPECT_TRUE(fails_with<LookupError>([&] { return index.find_document("chrx"); }, "did you mean 'chrX'?"));
  EXPECT_TRUE(
      fails_with<LookupError>([&] { return index.find_document("main.c"); }, "did you mean 'src/main.c'?"));
  EXPECT_TRUE(fails_with<LookupError>([&] { return index.find_document("nothing like it"); },
                                      "first is named 'src/main.c'"));
  EXPECT_TRUE(fails_with<LookupError>([&] { return index.extract(5); }, "no document 5"));
  EXPECT_TRUE(
      fails_with<LookupError>([&] { return index.extract(2, 1, 4); }, "past the end of 'chrX', which has 3"));
  EXPECT_TRUE(fails_with<LookupError>([&] { return index.extract(2, 2, 1); }, "ends before it starts"));
}

}  // namespace
}  // namespace sparsix::testing
