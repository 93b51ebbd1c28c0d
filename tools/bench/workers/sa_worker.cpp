// The peers SA and SA+: a full suffix array from libdivsufsort. It also gives the expected answers.
#include <divsufsort.h>

#include <algorithm>
#include <filesystem>
#include <iostream>
#include <limits>
#include <optional>
#include <stdexcept>
#include <unordered_map>

#include "array_repeats.hpp"
#include "hit_lister.hpp"
#include "mapped_file.hpp"
#include "next_tokens.hpp"
#include "prefix_search.hpp"
#include "worker.hpp"

namespace bench {
namespace {

const sauchar_t* bytes_of(std::string_view text) {
  return reinterpret_cast<const sauchar_t*>(text.data());
}

/// The text and its suffix array, searched by libdivsufsort.
class MappedArray {
 public:
  MappedArray(const std::string& text, const std::string& suffixes, Paging paging)
      : text_(text, paging), suffixes_(suffixes, paging) {}

  [[nodiscard]] SuffixArray array() const { return {text_.text(), suffixes_.array<saidx_t>()}; }

  [[nodiscard]] Ranks find(std::string_view pattern) const {
    const auto [text, suffixes] = array();
    const auto size = static_cast<saidx_t>(text.size());
    saidx_t first = 0;
    const saidx_t hits = sa_search(bytes_of(text), size, bytes_of(pattern),
                                   static_cast<saidx_t>(pattern.size()), suffixes.data(), size, &first);
    if (hits == 0) return {};
    return {static_cast<std::uint32_t>(first), static_cast<std::uint32_t>(first + hits)};
  }

  [[nodiscard]] std::span<const saidx_t> positions(Ranks ranks) const {
    return array().suffixes.subspan(ranks.begin, ranks.end - ranks.begin);
  }

 private:
  MappedFile text_;
  MappedFile suffixes_;
};

/// Lists hits as sparsix does. A subclass may find the ranks in another way.
class SaSearcher : public Searcher {
 public:
  SaSearcher(MappedArray& mapped, HitLister& lister) : mapped_(mapped), lister_(lister) {}

  std::uint64_t count(std::string_view pattern) override {
    Ranks ranks;
    find({&pattern, 1}, {&ranks, 1});
    return ranks.end - ranks.begin;
  }

  Answer locate(std::string_view pattern) override {
    Ranks ranks;
    find({&pattern, 1}, {&ranks, 1});
    std::vector<sparsix::Hit> hits = HitLister::room_for(ranks.end - ranks.begin);
    append(ranks, hits);
    return lister_.sum_up(hits);
  }

  void count_batch(Patterns patterns, std::span<Answer> answers) override {
    find_all(patterns);
    for (std::size_t i = 0; i < patterns.size(); ++i) answers[i].count = ranks_[i].end - ranks_[i].begin;
  }

  void locate_batch(Patterns patterns, std::span<Answer> answers) override {
    constexpr std::size_t ahead = 8;
    find_all(patterns);
    std::vector<std::uint64_t> offsets(patterns.size() + 1);
    for (std::size_t i = 0; i < patterns.size(); ++i)
      offsets[i + 1] = offsets[i] + ranks_[i].end - ranks_[i].begin;
    std::vector<sparsix::Hit> hits = HitLister::room_for(offsets.back());
    for (std::size_t i = 0; i < patterns.size(); ++i) {
      if (i + ahead < patterns.size()) __builtin_prefetch(mapped_.positions(ranks_[i + ahead]).data());
      append(ranks_[i], hits);
    }
    for (std::size_t i = 0; i < patterns.size(); ++i)
      answers[i] = lister_.sum_up(std::span(hits).subspan(offsets[i], offsets[i + 1] - offsets[i]));
  }

 private:
  virtual void find(Patterns patterns, std::span<Ranks> ranks) {
    for (std::size_t i = 0; i < patterns.size(); ++i) ranks[i] = mapped_.find(patterns[i]);
  }

  void find_all(Patterns patterns) {
    constexpr std::size_t lanes = 128;
    ranks_.resize(patterns.size());
    for (std::size_t first = 0; first < patterns.size(); first += lanes)
      find(patterns.subspan(first, std::min(lanes, patterns.size() - first)),
           std::span(ranks_).subspan(first));
  }

  void append(Ranks ranks, std::vector<sparsix::Hit>& hits) {
    const std::span positions = lister_.positions(ranks.end - ranks.begin);
    std::ranges::copy(mapped_.positions(ranks), positions.begin());
    lister_.append(positions, hits);
  }

  MappedArray& mapped_;
  HitLister& lister_;
  std::vector<Ranks> ranks_;
};

class SaPlusSearcher final : public SaSearcher {
 public:
  SaPlusSearcher(MappedArray& mapped, HitLister& lister, const std::string& table, bool dna, bool lockstep)
      : SaSearcher(mapped, lister),
        table_(table, Paging::resident),
        search_(mapped.array(), PrefixKeys(dna, mapped.array().text.size()), table_.array<std::uint32_t>()),
        next_(mapped.array(), search_, lockstep) {}

  void next_batch(Patterns contexts, std::span<Answer> answers) override { next_.answer(contexts, answers); }

 private:
  void find(Patterns patterns, std::span<Ranks> ranks) override { search_.find(patterns, ranks); }

  MappedFile table_;
  PrefixSearch search_;
  NextTokens next_;
};

/// Prints the seconds of the sort alone, with the text already in memory.
std::vector<saidx_t> sort_suffixes(const std::string& path) {
  const MappedFile file(path, Paging::resident);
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

void write_answers(const MappedArray& mapped, const std::string& path, std::size_t length) {
  const MappedFile file(path, Paging::resident);
  const auto sum_up = [&](Ranks ranks) {
    Answer answer;
    for (const saidx_t position : mapped.positions(ranks)) answer.add(position);
    return answer;
  };
  // Distinct patterns of one length have disjoint ranks, so remembering them bounds the work by the text.
  std::unordered_map<std::uint32_t, Answer> frequent;
  std::vector<Answer> answers;
  for (const std::string_view pattern : split_patterns(file.text(), length)) {
    const Ranks ranks = mapped.find(pattern);
    if (ranks.end - ranks.begin < 256) {
      answers.push_back(sum_up(ranks));
      continue;
    }
    const auto [entry, is_new] = frequent.try_emplace(ranks.begin);
    if (is_new) entry->second = sum_up(ranks);
    answers.push_back(entry->second);
  }
  write_file(path + ".answers", std::as_bytes(std::span(answers)));
}

/// After STARTS TEXT SA comes the table, for SA+.
void serve_array(const Arguments& arguments, bool plus) {
  const Paging lazily = has_word(arguments, "read-ahead") ? Paging::read_ahead : Paging::page_by_page;
  const MappedFile starts(arguments[1], Paging::resident);
  HitLister lister(starts.array<std::uint64_t>(), std::filesystem::file_size(arguments[2]));
  std::optional<MappedArray> mapped;
  serve([&]() -> std::unique_ptr<Searcher> {
    mapped.emplace(arguments[2], arguments[3], has_word(arguments, "lazy") ? lazily : Paging::resident);
    if (!plus) return std::make_unique<SaSearcher>(*mapped, lister);
    return std::make_unique<SaPlusSearcher>(*mapped, lister, arguments[4], has_word(arguments, "dna"),
                                            !has_word(arguments, "in-turn"));
  });
}

/// After STARTS TEXT comes a suffix array, or "sort" to make one now.
void list_repeats(const Arguments& arguments) {
  const MappedFile starts(arguments[1], Paging::resident);
  const RepeatQuestion question{std::stoul(arguments[4]), has_word(arguments, "keep-first"),
                                has_word(arguments, "dna")};
  if (arguments[3] != "sort") {
    const MappedArray mapped(arguments[2], arguments[3], Paging::resident);
    return print_repeats(mapped.array(), starts.array<std::uint64_t>(), question);
  }
  const auto suffixes = sort_suffixes(arguments[2]);
  const MappedFile text(arguments[2], Paging::resident);
  print_repeats({text.text(), suffixes}, starts.array<std::uint64_t>(), question);
}

void run(const Arguments& arguments) {
  const auto is = [&](std::string_view command, std::size_t operands) {
    return arguments.size() > operands && arguments[0] == command;
  };
  if (is("build", 2)) {
    const auto suffixes = sort_suffixes(arguments[1]);
    write_file(arguments[2], std::as_bytes(std::span(suffixes)));
  } else if (is("table", 3)) {
    const MappedArray mapped(arguments[1], arguments[2], Paging::resident);
    const PrefixKeys keys(has_word(arguments, "dna"), mapped.array().text.size());
    const auto table = build_prefix_table(mapped.array(), keys);
    write_file(arguments[3], std::as_bytes(std::span(table)));
  } else if (is("answer", 4)) {
    write_answers({arguments[1], arguments[2], Paging::resident}, arguments[3], std::stoul(arguments[4]));
  } else if (is("repeats", 4)) {
    list_repeats(arguments);
  } else if (is("serve", 3) || is("serve-plus", 4)) {
    serve_array(arguments, arguments[0] == "serve-plus");
  } else {
    throw std::runtime_error(
        "usage: bench_sa build TEXT SA | table TEXT SA TABLE [dna] | answer TEXT SA PATTERNS LENGTH"
        " | repeats STARTS TEXT SA|sort LENGTH [keep-first] [dna]"
        " | serve STARTS TEXT SA [lazy [read-ahead]] | serve-plus STARTS TEXT SA TABLE [dna] [in-turn]");
  }
}

}  // namespace
}  // namespace bench

int main(int argc, char** argv) {
  return bench::run_main(argc, argv, bench::run);
}
