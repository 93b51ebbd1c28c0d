// The searches of an Index: checking their arguments, and handing their patterns to finders.

#include "engine/bits/kernel_portable.hpp"
#include "engine/index/hit_lists.hpp"
#include "engine/index/matches.hpp"
#include "engine/index/row_lists.hpp"
#include "engine/index/state.hpp"
#include "engine/search/long_vectors.hpp"
#include "format/option_name.hpp"

namespace sparsix {
namespace {

using detail::Call;
using detail::Goal;
using detail::HitFinder;
using detail::HitKey;
using detail::Order;
using DocumentLists = std::vector<std::vector<DocumentCount>>;

void check_options(const detail::Coding& coding, const SearchOptions& options) {
  if (options.mismatches > max_mismatches) {
    throw UsageError("at most " + std::to_string(max_mismatches) + " mismatches can be allowed, not " +
                     std::to_string(options.mismatches));
  }
  if (options.iupac && !coding.dna)
    throw UsageError("IUPAC codes stand for bases, and this index is not DNA");
}

void check_letter_sets(Call& call, Index::Patterns patterns, const SearchOptions& options) {
  if (!detail::has_letter_sets(options)) return;
  const Alphabet alphabet = call.shards()[0].settings.alphabet;
  if (alphabet == Alphabet::bytes) {
    for (const std::string_view pattern : patterns) check_set_pattern(pattern, options, call.meter());
  } else if (options.hex || letter_bytes(alphabet) != 1) {
    throw UsageError(format::option(options.hex ? "hex" : "ignore_case") +
                     " is for an index of bytes, and this " + "one is of " +
                     std::string(to_string(alphabet)));
  }
}

void check_options(const detail::Coding& /*coding*/, const MatchOptions& options) {
  if (options.min_length == 0) throw UsageError("the least length of a match must be 1 or more");
}

void check_patterns(Call& call, Index::Patterns patterns) {
  for (const std::string_view pattern : patterns) {
    if (pattern.empty()) throw UsageError("the pattern is empty");
    call.check_whole_letters(pattern);
  }
}

/// Checks the arguments of a query, and returns work(call).
template <class State, class Options, class Work>
auto query(const State& state, Index::Patterns patterns, const Options& options, Work work) {
  const detail::Coding& coding = state.shards.coding();
  check_options(coding, options);
  if (options.both_strands && !coding.dna) throw UsageError("only a DNA index has two strands to search");
  return detail::as_query(state.path, [&] {
    Call call(state.shards, options.limits);
    check_patterns(call, patterns);
    if constexpr (std::is_same_v<Options, SearchOptions>) check_letter_sets(call, patterns, options);
    return work(call);
  });
}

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

void stream_hits(Call& call, Index::Patterns patterns, const HitCallback& receive,
                 const SearchOptions& options, Order order) {
  constexpr std::size_t hits_at_once = 4096;
  std::vector<Hit> hits;
  call.with_finder([&](HitFinder& finder) {
    finder.for_each(patterns, options, Goal::locate, [&](std::size_t pattern) {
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
          call.shards().append_hits(shard, keys.subspan(done, std::min(hits_at_once, keys.size() - done)),
                                    hits);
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
  return query(*state_, patterns, options, [&](Call& call) { return list_hits(call, patterns, options); });
}

void Index::locate_each(Patterns patterns, const HitCallback& receive, const SearchOptions& options) const {
  query(*state_, patterns, options,
        [&](Call& call) { stream_hits(call, patterns, receive, options, Order::sorted); });
}

void Index::locate_unordered(std::string_view pattern, const HitCallback& receive,
                             const SearchOptions& options) const {
  query(*state_, {&pattern, 1}, options, [&](Call& call) {
    stream_hits(call, {&pattern, 1}, receive, options, Order::any);
  });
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

std::vector<std::uint64_t> Index::hit_lengths(std::string_view pattern, std::span<const Hit> hits,
                                              const SearchOptions& options) const {
  return query(*state_, {&pattern, 1}, options, [&](Call& call) {
    const detail::Coding& coding = call.shards().coding();
    const std::uint64_t written = options.hex ? bytes_of_hex(pattern, call.meter()).size() : pattern.size();
    std::vector<std::uint64_t> lengths(hits.size(), coding.letters_in(written));
    if (!options.ignore_case || alphabet() != Alphabet::bytes) return lengths;
    const detail::SetPattern sets(pattern, options, coding, call.meter());
    std::uint64_t longest = 0;
    for (const detail::LetterSet& set : sets.letters()) longest += set.longest();
    for (std::size_t i = 0; i < hits.size(); ++i) {
      const Hit& hit = hits[i];
      std::string text = extract(hit.document, hit.position,
                                 std::min(hit.position + longest, document_length(hit.document)));
      if (coding.fold_case) std::ranges::transform(text, text.begin(), detail::to_upper);
      const auto fit = detail::SetPattern::fit(sets.letters(), text, options.mismatches, call.meter());
      if (!fit)
        throw UsageError("hit " + std::to_string(i) + " is not one of this pattern with these options");
      lengths[i] = fit->length;
    }
    return lengths;
  });
}

bool Index::has_break(std::string_view pattern) const noexcept {
  return state_->shards.coding().dna && std::any_of(pattern.begin(), pattern.end(), detail::is_break);
}

}  // namespace sparsix
