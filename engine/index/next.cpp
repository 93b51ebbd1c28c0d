// Index::next(): what follows a context in all the shards together. NextFinder adds each shard's letters to
// one tally, and takes those of its negatives away again.
//
// Backing off comes first, and only counts. If a suffix of the context occurs, every shorter one does. So the
// length doubles until a suffix fails, and is then bisected: O(log l) counts for a suffix of l letters.

#include "engine/index/query_checks.hpp"
#include "engine/search/long_vectors.hpp"

namespace sparsix {
namespace {

using detail::HitFinder;

/// The rows of each task, where several threads find them.
using Drafts = std::vector<std::vector<NextLetter>>;

/// The first suffix to be tried. In a large corpus, that is about as long as a chance match gets.
constexpr std::uint64_t first_suffix_letters = 8;

/// Shortens each of at most most_probes contexts to its longest suffix that occurs.
void back_off(HitFinder& finder, std::span<std::string_view> contexts, Route route) {
  /// In letters.
  struct Bounds {
    std::string_view* context;
    std::uint64_t occurs;
    std::uint64_t fails;
  };
  const detail::Coding& coding = finder.shards().coding();
  const auto suffix = [&](const Bounds& bounds, std::uint64_t letters) {
    return bounds.context->substr(bounds.context->size() - letters * coding.stride);
  };
  std::vector<Bounds> open;
  for (std::string_view& context : contexts)
    open.push_back({&context, 0, coding.letters_in(context.size()) + 1});
  std::vector<std::string_view> tried;
  while (true) {
    std::erase_if(open, [&](const Bounds& bounds) {
      const bool settled = bounds.occurs + 1 == bounds.fails;
      if (settled) *bounds.context = suffix(bounds, bounds.occurs);
      return settled;
    });
    if (open.empty()) return;
    tried.clear();
    for (const Bounds& bounds : open) {
      const std::uint64_t all = coding.letters_in(bounds.context->size());
      const std::uint64_t doubled = std::min(all, std::max(first_suffix_letters, 2 * bounds.occurs));
      tried.push_back(suffix(bounds, bounds.fails > all ? doubled : (bounds.occurs + bounds.fails) / 2));
    }
    finder.for_each(tried, {.limit = 1, .route = route}, detail::Goal::count, [&](std::size_t i) {
      (finder.known_rows() != 0 ? open[i].occurs : open[i].fails) = coding.letters_in(tried[i].size());
      return true;
    });
  }
}

/// Fills the finder's tally for one context of its batch, and returns the occurrences.
std::uint64_t tally_shards(HitFinder& finder, std::size_t context, bool empty) {
  const detail::ShardSet& shards = finder.shards();
  detail::LetterTally& tally = finder.tally();
  std::uint64_t total = 0;
  for (std::size_t number = 0; number < shards.size(); ++number) {
    const detail::Shard& shard = shards[number];
    std::uint64_t live = finder.next().add({context, number, shard}, false, tally);
    for (std::size_t i = 0; i < shard.negatives.size() && live != 0; ++i) {
      const std::uint64_t deleted =
          finder.next().add({context, shards.first_negative(number) + i, shard.negatives[i]}, true, tally);
      detail::require(deleted <= live, detail::Section::text);
      live -= deleted;
    }
    // The empty context also occurs before each break, and at the end of each document.
    total += empty ? shard.coding.letters_in(shard.live_bytes()) + shard.live_documents() : live;
  }
  return total;
}

/// Appends the rows of `contexts` to `rows`, and says in `found` and `sizes` what each context gave.
void find_next(HitFinder& finder, const detail::LetterRunsCache& cache, Index::Patterns contexts,
               const NextOptions& options, std::span<NextContext> found, std::span<std::uint64_t> sizes,
               std::vector<NextLetter>& rows) {
  const detail::ShardSet& shards = finder.shards();
  std::array<std::string_view, detail::most_probes> room;
  for (std::size_t first = 0; first < contexts.size(); first += room.size()) {
    const std::span batch = std::span(room).first(std::min(room.size(), contexts.size() - first));
    std::ranges::copy(contexts.subspan(first, batch.size()), batch.begin());
    if (options.backoff) back_off(finder, batch, options.route);
    finder.next().begin(batch, shards.coding(), options.route, shards.size_with_negatives(), cache);
    for (std::size_t i = 0; i < batch.size(); ++i) {
      const std::uint64_t total = tally_shards(finder, i, batch[i].empty());
      const std::size_t before = rows.size();
      finder.tally().finish(total, options.limit, rows);
      found[first + i] = {shards.coding().letters_in(batch[i].size()), total};
      sizes[first + i] = rows.size() - before;
    }
  }
  finder.next().trim();
  finder.tally().trim();
}

void fill_table(detail::Call& call, const detail::LetterRunsCache& cache, Index::Patterns contexts,
                const NextOptions& options, NextTable& table, Drafts& drafts) {
  const detail::Tasks tasks(contexts.size(), options.threads);
  Table<NextLetter>& letters = table.letters;
  resize_metered(table.contexts, contexts.size(), call.meter());
  resize_metered(letters.offsets, contexts.size() + 1, call.meter());
  const std::span sizes = std::span(letters.offsets).subspan(1);
  // One thread takes the tasks in order, and writes straight into the answer.
  if (tasks.threads() > 1 && tasks.size() > 1) drafts.resize(tasks.size());
  call.share(tasks.size(), tasks.threads(), [&](HitFinder& finder, std::size_t task) {
    find_next(finder, cache, tasks.part_of(contexts, task), options, tasks.part_of(table.contexts, task),
              tasks.part_of(sizes, task), drafts.empty() ? letters.rows : drafts[task]);
  });
  detail::sizes_to_offsets(letters.offsets, call.meter());
  reserve_metered(letters.rows, letters.offsets.back(), call.meter());
  for (std::vector<NextLetter>& draft : drafts) {
    detail::extend_metered<NextLetter>(letters.rows, draft, call.meter());
    draft = std::vector<NextLetter>();
  }
}

}  // namespace

NextLetters Index::next(std::string_view context, const NextOptions& options) const {
  NextTable table = next_batch({&context, 1}, options);
  return {table.contexts.front(), std::move(table.letters.rows)};
}

NextTable Index::next_batch(Patterns contexts, const NextOptions& options) const {
  return detail::query(*state_, contexts, options, [&](detail::Call& call) {
    NextTable table;
    Drafts drafts;
    discarding_on_failure([&] { fill_table(call, state_->letter_runs, contexts, options, table, drafts); },
                          table, drafts);
    return table;
  });
}

}  // namespace sparsix
