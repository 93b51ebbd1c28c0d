// SpanFinder says which spans of a query are its matches. Each distinct string among them is then counted and
// placed as an ordinary pattern.

#include "engine/index/matches.hpp"

#include <boost/container_hash/hash.hpp>

#include <unordered_map>

#include "engine/index/hit_lists.hpp"
#include "engine/search/corpus/span_finder.hpp"
#include "engine/search/long_vectors.hpp"

namespace sparsix::detail {
namespace {

/// So many queries have their spans found together.
constexpr std::size_t queries_at_once = 256;
/// So many distinct strings are placed together. It bounds the tables that tell them apart.
constexpr std::size_t strings_at_once = 1 << 14;

/// Fills in the counts and places of matches, looking for each string once.
class Describer {
 public:
  Describer(HitFinder& finder, const MatchOptions& options)
      : finder_(finder),
        meter_(finder.meter()),
        options_{.both_strands = options.both_strands, .limit = options.limit, .route = options.route} {}

  /// `match` is of `string`, and must stay where it is until flush(). Strings at one address, as those of a
  /// periodic query are, are known to be equal without reading them.
  void add(std::string_view string, Match& match) {
    if (strings_.size() == strings_at_once) flush();
    const auto [seen, new_address] = by_address_.try_emplace({string.data(), string.size()}, strings_.size());
    if (new_address) {
      meter_.spend(string.size() / Meter::symbols_a_step);
      const auto [equal, is_new] = by_content_.try_emplace(string, strings_.size());
      seen->second = equal->second;
      if (is_new) {
        strings_.push_back(string);
        return firsts_.push_back(&match);
      }
    }
    append_metered(copies_, {firsts_[seen->second], &match}, meter_);
    if (by_address_.size() >= 4 * strings_at_once) flush();
  }

  void flush() {
    finder_.for_each(strings_, options_, options_.limit == 0 ? Goal::count : Goal::locate,
                     [&](std::size_t i) {
                       firsts_[i]->count = finder_.count();
                       append_hits(finder_, firsts_[i]->places);
                       return true;
                     });
    for (const auto& [from, to] : copies_) meter_.watch().hold(from->places.size());
    for (const auto& [from, to] : copies_) {
      to->count = from->count;
      extend_metered<Hit>(to->places, from->places, meter_);
    }
    strings_.clear();
    firsts_.clear();
    copies_.clear();
    by_address_.clear();
    by_content_.clear();
  }

 private:
  using Address = std::pair<const char*, std::size_t>;

  HitFinder& finder_;
  Meter& meter_;
  SearchOptions options_;
  std::vector<std::string_view> strings_;
  std::vector<Match*> firsts_;  ///< For each of those.
  std::vector<std::pair<const Match*, Match*>> copies_;
  std::unordered_map<Address, std::size_t, boost::hash<Address>> by_address_;
  std::unordered_map<std::string_view, std::size_t> by_content_;
};

}  // namespace

void find_matches(HitFinder& finder, Index::Patterns queries, const MatchOptions& options,
                  std::span<std::vector<Match>> matches) {
  const Coding& coding = finder.shards().coding();
  SpanFinder span_finder(finder.shards().all(), options, chosen_kernel(), finder.meter());
  Describer describer(finder, options);
  std::vector<std::vector<FoundSpan>> spans;
  for (std::size_t first = 0; first < queries.size(); first += queries_at_once) {
    span_finder.find(queries.subspan(first, std::min(queries_at_once, queries.size() - first)), spans);
    for (std::size_t i = 0; i < spans.size(); ++i) {
      reserve_metered(matches[first + i], spans[i].size(), finder.meter());
      for (const FoundSpan& span : spans[i]) {
        matches[first + i].push_back({coding.letters_in(span.start), coding.letters_in(span.end), 0, {}});
        describer.add(queries[first + i].substr(span.original, span.size()), matches[first + i].back());
        finder.meter().spend(1);
      }
    }
    describer.flush();
  }
}

}  // namespace sparsix::detail
