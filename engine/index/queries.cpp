// The searches of an Index: handing their patterns to finders.

#include "engine/bits/kernel_portable.hpp"
#include "engine/index/hit_lists.hpp"
#include "engine/index/matches.hpp"
#include "engine/index/query_checks.hpp"
#include "engine/index/row_lists.hpp"
#include "engine/search/long_vectors.hpp"

namespace sparsix {
namespace {

using detail::Call;
using detail::Goal;
using detail::HitFinder;
using detail::HitKey;
using detail::Order;
using detail::query;
using DocumentLists = std::vector<std::vector<DocumentCount>>;

/// An Answer for each pattern. Calls answer(finder, some patterns, their answers) until all are done.
template <class Answer, class Work>
std::vector<Answer> answer_all(Call& call, Index::Patterns patterns, unsigned threads, Work answer) {
  const detail::Tasks tasks(patterns.size(), threads);
  std::vector<Answer> answers;
  const auto fill = [&] {
    resize_metered(answers, patterns.size(), call.meter());
    call.share(tasks.size(), tasks.threads(), [&](HitFinder& finder, std::size_t task) {
      answer(finder, tasks.part_of(patterns, task), tasks.part_of(answers, task));
    });
  };
  discarding_on_failure(fill, answers);
  return answers;
}

void count_into(HitFinder& finder, Index::Patterns patterns, const SearchOptions& options,
                std::span<std::uint64_t> counts) {
  finder.for_each(patterns, options, Goal::count, [&](std::size_t i) {
    counts[i] = finder.count();
    return true;
  });
}

/// A Row is a Hit or an Alignment.
template <class Row>
void stream_hits(Call& call, Index::Patterns patterns,
                 const std::function<bool(std::size_t, std::span<const Row>)>& receive,
                 const SearchOptions& options, Order order) {
  constexpr std::size_t hits_at_once = 4096;
  std::vector<Row> hits;
  call.with_finder([&](HitFinder& finder) {
    finder.for_each(
        patterns, options, std::is_same_v<Row, Hit> ? Goal::locate : Goal::align, [&](std::size_t pattern) {
          // The cap is on a pattern's hits whichever way they are found, so that it does not depend on the
          // shards.
          const bool capped = order == Order::sorted && options.limits.max_hits != no_limit;
          if (capped) call.watch().check_room(finder.known_rows());
          std::uint64_t held = 0;
          const bool more = finder.list(order, [&](std::size_t shard, std::span<const HitKey> keys) {
            if (capped) call.watch().hold(keys.size());
            held += capped ? keys.size() : 0;
            for (std::size_t done = 0; done < keys.size(); done += hits_at_once) {
              hits.clear();
              finder.append_rows(shard, keys.subspan(done, std::min(hits_at_once, keys.size() - done)), hits);
              if (!receive(pattern, hits)) return false;
              finder.meter().spend(hits.size());  // What a callback takes is likely to grow with its hits.
            }
            return true;
          });
          call.watch().release(held);
          return more;
        });
  });
}

}  // namespace

std::uint64_t Index::count(std::string_view pattern, const SearchOptions& options) const {
  return query(*state_, {&pattern, 1}, options, [&](Call& call) {
    std::uint64_t count = 0;
    call.with_finder([&](HitFinder& finder) { count_into(finder, {&pattern, 1}, options, {&count, 1}); });
    return count;
  });
}

std::vector<std::uint64_t> Index::count_batch(Patterns patterns, const SearchOptions& options) const {
  return query(*state_, patterns, options, [&](Call& call) {
    return answer_all<std::uint64_t>(
        call, patterns, options.threads,
        [&](HitFinder& finder, auto some, auto counts) { count_into(finder, some, options, counts); });
  });
}

std::vector<Hit> Index::locate(std::string_view pattern, const SearchOptions& options) const {
  detail::refuse_edits(options);
  return query(*state_, {&pattern, 1}, options, [&](Call& call) {
    std::vector<Hit> hits;
    call.with_finder([&](HitFinder& finder) {
      finder.for_each({&pattern, 1}, options, Goal::locate, [&](std::size_t) {
        discarding_on_failure([&] { append_hits(finder, hits); }, hits);
        return true;
      });
    });
    return hits;
  });
}

HitLists Index::locate_batch(Patterns patterns, const SearchOptions& options) const {
  detail::refuse_edits(options);
  return query(*state_, patterns, options, [&](Call& call) { return list_hits(call, patterns, options); });
}

void Index::locate_each(Patterns patterns, const HitCallback& receive, const SearchOptions& options) const {
  detail::refuse_edits(options);
  query(*state_, patterns, options,
        [&](Call& call) { stream_hits(call, patterns, receive, options, Order::sorted); });
}

void Index::locate_unordered(std::string_view pattern, const HitCallback& receive,
                             const SearchOptions& options) const {
  detail::refuse_edits(options);
  query(*state_, {&pattern, 1}, options, [&](Call& call) {
    stream_hits(call, {&pattern, 1}, receive, options, Order::any);
  });
}

std::vector<Alignment> Index::align(std::string_view pattern, const SearchOptions& options) const {
  return align_batch({&pattern, 1}, options).rows;
}

Table<Alignment> Index::align_batch(Patterns patterns, const SearchOptions& options) const {
  return query(*state_, patterns, options,
               [&](Call& call) { return list_alignments(call, patterns, options); });
}

void Index::align_each(Patterns patterns, const AlignmentCallback& receive,
                       const SearchOptions& options) const {
  query(*state_, patterns, options,
        [&](Call& call) { stream_hits(call, patterns, receive, options, Order::sorted); });
}

Table<std::uint64_t> Index::count_by_distance(Patterns patterns, const SearchOptions& options) const {
  return query(*state_, patterns, options,
               [&](Call& call) { return list_distances(call, patterns, options); });
}

std::vector<DocumentCount> Index::documents(std::string_view pattern, const SearchOptions& options) const {
  return documents_table({&pattern, 1}, options).rows;
}

Table<DocumentCount> Index::documents_table(Patterns patterns, const SearchOptions& options) const {
  return query(*state_, patterns, options,
               [&](Call& call) { return list_documents(call, patterns, options); });
}

DocumentLists Index::documents_batch(Patterns patterns, const SearchOptions& options) const {
  return query(*state_, patterns, options,
               [&](Call& call) { return nest(list_documents(call, patterns, options), call.meter()); });
}

Table<DocumentCount> Index::documents_with_all_table(Patterns patterns, const SearchOptions& options) const {
  return query(*state_, patterns, options,
               [&](Call& call) { return list_common_documents(call, patterns, options); });
}

DocumentLists Index::documents_with_all(Patterns patterns, const SearchOptions& options) const {
  return query(*state_, patterns, options, [&](Call& call) {
    return nest(list_common_documents(call, patterns, options), call.meter());
  });
}

std::vector<Match> Index::matches(std::string_view query, const MatchOptions& options) const {
  return std::move(matches_batch({&query, 1}, options).front());
}

std::vector<std::vector<Match>> Index::matches_batch(Patterns queries, const MatchOptions& options) const {
  return query(*state_, queries, options, [&](Call& call) {
    return answer_all<std::vector<Match>>(
        call, queries, options.threads,
        [&](HitFinder& finder, auto some, auto matches) { find_matches(finder, some, options, matches); });
  });
}

MatchTable Index::matches_table(Patterns queries, const MatchOptions& options) const {
  return query(*state_, queries, options, [&](Call& call) { return list_matches(call, queries, options); });
}

bool Index::has_break(std::string_view pattern) const noexcept {
  return state_->shards.coding().dna && std::any_of(pattern.begin(), pattern.end(), detail::is_break);
}

}  // namespace sparsix
