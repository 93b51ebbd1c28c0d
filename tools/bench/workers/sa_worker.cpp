// The peers SA and SA+: a full suffix array from libdivsufsort. It also gives the expected answers.
#include <divsufsort.h>

#include <algorithm>
#include <array>
#include <iostream>
#include <limits>
#include <stdexcept>
#include <unordered_map>

#include "mapped_file.hpp"
#include "prefix_search.hpp"
#include "worker.hpp"

namespace bench {
namespace {

const sauchar_t* bytes_of(std::string_view text) {
  return reinterpret_cast<const sauchar_t*>(text.data());
}

class SaSearcher : public Searcher {
 public:
  SaSearcher(const std::string& text, const std::string& suffixes, bool prefault)
      : text_(text, prefault), suffixes_(suffixes, prefault) {}

  std::uint64_t count(std::string_view pattern) override {
    const Ranks ranks = find(pattern);
    return ranks.end - ranks.begin;
  }

  Answer locate(std::string_view pattern) override { return sum_up(find(pattern)); }

  virtual Ranks find(std::string_view pattern) {
    const auto [text, suffixes] = array();
    const auto size = static_cast<saidx_t>(text.size());
    saidx_t first = 0;
    const saidx_t hits = sa_search(bytes_of(text), size, bytes_of(pattern),
                                   static_cast<saidx_t>(pattern.size()), suffixes.data(), size, &first);
    if (hits == 0) return {};
    return {static_cast<std::uint32_t>(first), static_cast<std::uint32_t>(first + hits)};
  }

  [[nodiscard]] Answer sum_up(Ranks ranks) const {
    Answer answer;
    for (const saidx_t position : array().suffixes.subspan(ranks.begin, ranks.end - ranks.begin)) {
      answer.add(position);
    }
    return answer;
  }

  [[nodiscard]] SuffixArray array() const { return {text_.text(), suffixes_.array<saidx_t>()}; }

 private:
  MappedFile text_;
  MappedFile suffixes_;
};

class SaPlusSearcher final : public SaSearcher {
 public:
  SaPlusSearcher(const std::string& text, const std::string& suffixes, const std::string& table, bool dna)
      : SaSearcher(text, suffixes, true),
        table_(table, true),
        search_(array(), PrefixKeys(dna, array().text.size()), table_.array<std::uint32_t>()) {}

  Ranks find(std::string_view pattern) override {
    Ranks ranks;
    search_.find({&pattern, 1}, {&ranks, 1});
    return ranks;
  }

  void count_batch(Patterns patterns, std::span<Answer> answers) override {
    find_each(patterns, [&](std::size_t i, Ranks ranks) { answers[i].count = ranks.end - ranks.begin; });
  }

  void locate_batch(Patterns patterns, std::span<Answer> answers) override {
    find_each(patterns, [&](std::size_t i, Ranks ranks) { answers[i] = sum_up(ranks); });
  }

 private:
  template <typename Receive>
  void find_each(Patterns patterns, const Receive& receive) {
    std::array<Ranks, 128> lanes;
    for (std::size_t first = 0; first < patterns.size(); first += lanes.size()) {
      const std::size_t size = std::min(lanes.size(), patterns.size() - first);
      search_.find(patterns.subspan(first, size), lanes);
      for (std::size_t i = 0; i < size; ++i) receive(first + i, lanes[i]);
    }
  }

  MappedFile table_;
  PrefixSearch search_;
};

/// Prints the seconds of the sort alone, with the text already in memory.
std::vector<saidx_t> sort_suffixes(const std::string& path) {
  const MappedFile file(path, true);
  const std::string_view text = file.text();
  if (text.size() > std::numeric_limits<saidx_t>::max()) throw std::runtime_error(path + " is too long");
  std::vector<saidx_t> suffixes;
  std::cout << seconds_of([&] {
    suffixes.resize(text.size());
    if (divsufsort(bytes_of(text), suffixes.data(), static_cast<saidx_t>(text.size())) != 0) {
      throw std::runtime_error("divsufsort failed on " + path);
    }
  }) << '\n';
  return suffixes;
}

void write_answers(SaSearcher& searcher, const std::string& path, std::size_t length) {
  const MappedFile file(path, true);
  // Distinct patterns of one length have disjoint ranks, so remembering them bounds the work by the text.
  std::unordered_map<std::uint32_t, Answer> frequent;
  std::vector<Answer> answers;
  for (const std::string_view pattern : split_patterns(file.text(), length)) {
    const Ranks ranks = searcher.find(pattern);
    if (ranks.end - ranks.begin < 256) {
      answers.push_back(searcher.sum_up(ranks));
      continue;
    }
    const auto [entry, is_new] = frequent.try_emplace(ranks.begin);
    if (is_new) entry->second = searcher.sum_up(ranks);
    answers.push_back(entry->second);
  }
  write_file(path + ".answers", std::as_bytes(std::span(answers)));
}

void run(const Arguments& arguments) {
  const auto is = [&](std::string_view command, std::size_t operands) {
    return arguments.size() > operands && arguments[0] == command;
  };
  const bool dna = has_word(arguments, "dna");
  if (is("build", 2)) {
    const auto suffixes = sort_suffixes(arguments[1]);
    write_file(arguments[2], std::as_bytes(std::span(suffixes)));
  } else if (is("table", 3)) {
    const SaSearcher searcher(arguments[1], arguments[2], true);
    const auto table = build_prefix_table(searcher.array(), PrefixKeys(dna, searcher.array().text.size()));
    write_file(arguments[3], std::as_bytes(std::span(table)));
  } else if (is("answer", 4)) {
    SaSearcher searcher(arguments[1], arguments[2], true);
    write_answers(searcher, arguments[3], std::stoul(arguments[4]));
  } else if (is("serve", 2)) {
    const bool prefault = !has_word(arguments, "lazy");
    serve([&] { return std::make_unique<SaSearcher>(arguments[1], arguments[2], prefault); });
  } else if (is("serve-plus", 3)) {
    serve([&] { return std::make_unique<SaPlusSearcher>(arguments[1], arguments[2], arguments[3], dna); });
  } else {
    throw std::runtime_error(
        "usage: bench_sa build TEXT SA | table TEXT SA TABLE [dna] | answer TEXT SA PATTERNS LENGTH"
        " | serve TEXT SA [lazy] | serve-plus TEXT SA TABLE [dna]");
  }
}

}  // namespace
}  // namespace bench

int main(int argc, char** argv) {
  return bench::run_main(argc, argv, bench::run);
}
