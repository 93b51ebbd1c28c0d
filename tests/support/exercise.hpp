#pragma once

#include <sparsix/index.hpp>

#include <algorithm>
#include <string>
#include <vector>

namespace sparsix::testing {

/// Runs every kind of query, and returns how many threw FormatError. Any other exception passes.
inline unsigned exercise(const Index& index, const std::vector<std::string>& patterns) {
  unsigned refused = 0;
  const auto attempt = [&](auto query) {
    try {
      query();
    } catch (const FormatError&) {
      ++refused;
    }
  };
  std::vector<std::string_view> views;
  for (const std::string_view pattern : patterns) {
    const std::size_t whole = pattern.size() - pattern.size() % letter_bytes(index.alphabet());
    if (whole != 0) views.push_back(pattern.substr(0, whole));
  }
  const bool dna = index.alphabet() == Alphabet::dna;
  const Index::Patterns last = Index::Patterns(views).last(std::min<std::size_t>(views.size(), 1));
  for (const Route route : {Route::automatic, Route::links}) {
    attempt([&] { return index.count_batch(views, {.route = route}); });
    attempt([&] { return index.locate_batch(views, {.both_strands = dna, .route = route}); });
  }
  // Alone and on one strand, a frequent pattern may be listed by chains, and a rare one by its contexts.
  for (const std::string_view pattern : views) attempt([&] { return index.locate(pattern); });
  attempt([&] { return index.documents_with_all(views); });
  attempt([&] { return index.locate_batch(views, {.limit = 1}); });
  attempt([&] { return index.locate_batch(last, {.both_strands = dna, .mismatches = 2}); });
  for (const std::string_view pattern : last) {
    if (pattern.size() <= 3 * letter_bytes(index.alphabet())) continue;
    const SearchOptions edits{.both_strands = dna, .limit = 50, .edits = 1};
    attempt([&] { return index.align(pattern, edits); });
  }
  if (dna) attempt([&] { return index.count("ACGTAC", {.edits = 1, .pam5 = "TV", .best = true}); });
  if (dna) attempt([&] { return index.locate("AANRAC", {.iupac = true}); });
  attempt([&] { return index.matches_batch(last, {.min_length = 3, .both_strands = dna}); });
  attempt([&] { return index.next_batch(views, {.backoff = true}); });
  attempt([&] { return index.next(""); });
  if (letter_bytes(index.alphabet()) == 1) {
    attempt([&] { return index.locate_batch(last, {.mismatches = 1, .ignore_case = true}); });
    attempt([&] { return index.locate_regex("A[AC].?T", {.both_strands = dna}); });
  }
  for (const std::uint64_t length : {5, 40}) {
    attempt([&] { return index.repeats(length); });
    attempt([&] { return index.mems_batch(last, {.min_length = length, .both_strands = dna}); });
  }
  for (const GrepMethod method : {GrepMethod::seeds, GrepMethod::scan}) {
    if (index.alphabet() != Alphabet::bytes) break;
    attempt([&] { return index.grep("[a-e\\x00]", {.before = 1, .after = 1, .method = method}); });
    attempt([&] { return index.grep("^.", {.multiline = method == GrepMethod::scan, .globs = {"*"}}); });
  }
  for (std::uint64_t document = 0; document < std::min<std::uint64_t>(index.document_count(), 8);
       ++document) {
    attempt([&] { return index.find_documents(index.document_name(document)); });
    attempt([&] {
      return index.extract(document, 0, std::min<std::uint64_t>(index.document_length(document), 4096));
    });
  }
  attempt([&] { return index.info(); });
  return refused;
}

}  // namespace sparsix::testing
