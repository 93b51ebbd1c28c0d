// The documents, alignments and matches of a batch, as flat tables. Each task answers its patterns in a piece
// of its own, which joins the table as soon as all the earlier ones have. So few pieces exist at a time, and
// a call never holds a small allocation for each of millions of patterns, which would be slow to make and to
// free.

#include "engine/index/row_lists.hpp"

#include <mutex>

#include "engine/index/hit_lists.hpp"
#include "engine/index/matches.hpp"
#include "engine/search/long_vectors.hpp"

namespace sparsix {
namespace detail {
namespace {

using DocumentLists = std::vector<std::vector<DocumentCount>>;

/// Makes a list of `rows`, and takes their memory if that saves a copy.
template <class Row>
void add_list(std::vector<Row>& rows, Table<Row>& table, Meter& meter) {
  if (table.rows.empty()) {
    table.rows.swap(rows);
  } else {
    extend_metered<Row>(table.rows, rows, meter);
  }
  rows = std::vector<Row>();
  end_list_metered(table, meter);
}

void add_list(std::vector<Match>& matches, MatchTable& table, Meter& meter) {
  for (Match& match : matches) {
    append_metered(table.spans.rows, {match.start, match.end, match.count}, meter);
    add_list(match.places, table.places, meter);
  }
  matches = std::vector<Match>();
  end_list_metered(table.spans, meter);
}

/// Calls answer(finder, some patterns, a list of rows for each) until all are done, and returns the lists as
/// a `Whole`.
template <class Whole, class Row, class Answer>
Whole tabulate(Call& call, Index::Patterns patterns, unsigned threads, Answer answer) {
  struct Piece {
    std::vector<std::vector<Row>> lists;
    bool waiting = false;
  };
  const Tasks tasks(patterns.size(), threads);
  Whole whole;
  std::vector<Piece> pieces(tasks.size());
  std::size_t joined = 0;
  std::mutex mutex;
  const auto run = [&](HitFinder& finder, std::size_t task) {
    const Index::Patterns some = tasks.part_of(patterns, task);
    pieces[task].lists.resize(some.size());
    answer(finder, some, std::span(pieces[task].lists));
    std::unique_lock lock(mutex);
    pieces[task].waiting = true;
    // While a piece is being joined it does not wait, so the other threads leave the table alone.
    for (; joined < pieces.size() && std::exchange(pieces[joined].waiting, false); ++joined) {
      auto& lists = pieces[joined].lists;
      lock.unlock();
      for (std::vector<Row>& list : lists) add_list(list, whole, finder.meter());
      lists = std::vector<std::vector<Row>>();
      lock.lock();
    }
  };
  discarding_on_failure([&] { call.share(tasks.size(), tasks.threads(), run); }, whole, pieces);
  SPARSIX_ASSERT(joined == pieces.size());
  return whole;
}

/// Moves to `out` the first `limit` of `rows` whose documents `other` has, and returns where they end.
/// `out` may be where `rows` start, or before.
DocumentCount* keep_common(std::span<const DocumentCount> rows, std::span<const DocumentCount> other,
                           std::uint64_t limit, DocumentCount* out, Meter& meter) {
  auto next = other.begin();
  meter.spend(1);
  for (const DocumentCount entry : rows) {
    next = std::partition_point(next, other.end(), [&](auto& row) { return row.document < entry.document; });
    if (next == other.end() || limit == 0) break;
    meter.spend(1);
    if (next->document != entry.document) continue;
    *out++ = entry;
    --limit;
  }
  return out;
}

/// Leaves in each list the first `limit` documents that all the lists have.
void intersect(Table<DocumentCount>& table, std::uint64_t limit, Meter& meter) {
  if (table.size() == 0) return;
  DocumentCount* const start = table.rows.data();
  std::span<const DocumentCount> common = table[0];
  for (std::size_t list = 1; list < table.size(); ++list)
    common = {start, keep_common(common, table[list], no_limit, start, meter)};
  common = common.first(std::min<std::uint64_t>(common.size(), limit));
  for (std::size_t list = 1; list < table.size(); ++list) {
    keep_common(table[list], common, limit, start + list * common.size(), meter);
    table.offsets[list] = list * common.size();
  }
  table.offsets.back() = table.size() * common.size();
  std::vector<DocumentCount> kept;  // Often far fewer, and the caller may hold them for long.
  extend_metered<DocumentCount>(kept, {start, table.offsets.back()}, meter);
  table.rows.swap(kept);
}

}  // namespace

Table<DocumentCount> list_documents(Call& call, Index::Patterns patterns, const SearchOptions& options) {
  return tabulate<Table<DocumentCount>, DocumentCount>(
      call, patterns, options.threads, [&](HitFinder& finder, Index::Patterns some, auto lists) {
        finder.for_each(some, options, Goal::locate, [&](std::size_t i) {
          finder.list_documents(lists[i]);
          return true;
        });
      });
}

Table<DocumentCount> list_common_documents(Call& call, Index::Patterns patterns,
                                           const SearchOptions& options) {
  SearchOptions unlimited = options;
  unlimited.limit = no_limit;
  Table<DocumentCount> table = list_documents(call, patterns, unlimited);
  discarding_on_failure([&] { intersect(table, options.limit, call.meter()); }, table);
  return table;
}

Table<Alignment> list_alignments(Call& call, Index::Patterns patterns, const SearchOptions& options) {
  return tabulate<Table<Alignment>, Alignment>(
      call, patterns, options.threads, [&](HitFinder& finder, Index::Patterns some, auto lists) {
        finder.for_each(some, options, Goal::align, [&](std::size_t i) {
          append_hits(finder, lists[i]);
          return true;
        });
      });
}

Table<std::uint64_t> list_distances(Call& call, Index::Patterns patterns, const SearchOptions& options) {
  SearchOptions unlimited = options;
  unlimited.limit = no_limit;
  return tabulate<Table<std::uint64_t>, std::uint64_t>(
      call, patterns, options.threads, [&](HitFinder& finder, Index::Patterns some, auto lists) {
        finder.for_each(some, unlimited, Goal::count, [&](std::size_t i) {
          lists[i].resize(Allowance::of(options).distance + 1);
          finder.count_by_distance(lists[i]);
          return true;
        });
      });
}

MatchTable list_matches(Call& call, Index::Patterns queries, const MatchOptions& options) {
  return tabulate<MatchTable, Match>(call, queries, options.threads,
                                     [&](HitFinder& finder, Index::Patterns some, auto lists) {
                                       find_matches(finder, some, options, lists);
                                     });
}

DocumentLists nest(Table<DocumentCount> table, Meter& meter) {
  DocumentLists lists;
  if (table.size() == 1) {
    lists.push_back(std::move(table.rows));
    return lists;
  }
  const auto copy = [&] {
    reserve_metered(lists, table.size(), meter);
    for (std::size_t list = 0; list < table.size(); ++list)
      extend_metered(lists.emplace_back(), table[list], meter);
  };
  discarding_on_failure(copy, lists, table);
  return lists;
}

}  // namespace detail

MatchTable flatten(std::vector<std::vector<Match>> lists, Pace& pace) {
  detail::Watch watch(pace.limits());
  detail::Meter meter(watch);
  MatchTable table;
  const auto copy = [&] {
    for (std::vector<Match>& list : lists) detail::add_list(list, table, meter);
  };
  discarding_on_failure(copy, lists, table);
  return table;
}

}  // namespace sparsix
