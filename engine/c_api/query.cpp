// Queries and their results.

#include "engine/c_api/boundary.hpp"

#include <algorithm>
#include <variant>
#include <vector>

namespace sparsix::c_api {

/// The rows of a batch, pattern after pattern.
template <class Row>
struct Table {
  std::vector<std::uint64_t> offsets{0};
  std::vector<Row> rows;
  std::vector<sparsix_hit> places;  ///< What the rows point into, if they are matches.
};

}  // namespace sparsix::c_api

using namespace sparsix::c_api;

struct sparsix_results {
  std::variant<Table<sparsix_hit>, Table<sparsix_document_count>, Table<sparsix_match>> table;
};

namespace {

std::vector<std::string_view> views(const sparsix_bytes* patterns, std::size_t size) {
  std::vector<std::string_view> result;
  result.reserve(size);
  for (const sparsix_bytes pattern : array(patterns, size, "patterns")) {
    result.push_back(view(pattern, "patterns"));
  }
  return result;
}

/// Converts the fields that searching and matching share.
template <class Options, class Given>
Options common_options(const Given& given, std::uint32_t more_flags) {
  check_flags(given.flags, SPARSIX_BOTH_STRANDS | SPARSIX_ROUTE_LINKS | more_flags);
  Options options;
  options.both_strands = (given.flags & SPARSIX_BOTH_STRANDS) != 0;
  if ((given.flags & SPARSIX_ROUTE_LINKS) != 0) options.route = sparsix::Route::links;
  if (given.limit != 0) options.limit = given.limit;
  if (given.threads != 0) options.threads = given.threads;
  return options;
}

sparsix::SearchOptions search_options(const sparsix_search_options* theirs) {
  const sparsix_search_options given = read_options(theirs);
  auto options = common_options<sparsix::SearchOptions>(given, 0);
  options.mismatches = narrow(given.mismatches, "mismatches");
  return options;
}

sparsix::MatchOptions match_options(const sparsix_match_options* theirs) {
  const sparsix_match_options given = read_options(theirs);
  auto options = common_options<sparsix::MatchOptions>(given, SPARSIX_NO_PLACES);
  if (given.min_length != 0) options.min_length = given.min_length;
  if ((given.flags & SPARSIX_NO_PLACES) != 0) options.limit = 0;
  return options;
}

void append_hits(std::span<const sparsix::Hit> hits, std::vector<sparsix_hit>& rows) {
  for (const sparsix::Hit& hit : hits) {
    rows.push_back({hit.document, hit.position, hit.mismatches, static_cast<char>(hit.strand)});
  }
}

Table<sparsix_hit> tabulate(sparsix::HitLists lists) {
  Table<sparsix_hit> table;
  table.offsets = std::move(lists.offsets);
  table.rows.reserve(lists.hits.size());
  append_hits(lists.hits, table.rows);
  return table;
}

Table<sparsix_document_count> tabulate(const std::vector<std::vector<sparsix::DocumentCount>>& lists) {
  Table<sparsix_document_count> table;
  for (const auto& list : lists) {
    for (const sparsix::DocumentCount& row : list) table.rows.push_back({row.document, row.count});
    table.offsets.push_back(table.rows.size());
  }
  return table;
}

Table<sparsix_match> tabulate(const std::vector<std::vector<sparsix::Match>>& lists) {
  Table<sparsix_match> table;
  for (const auto& list : lists) {
    for (const sparsix::Match& match : list) {
      table.rows.push_back({match.start, match.end, match.count, nullptr, match.places.size()});
      append_hits(match.places, table.places);
    }
    table.offsets.push_back(table.rows.size());
  }
  const sparsix_hit* next = table.places.data();
  for (sparsix_match& match : table.rows) {
    match.places = next;
    next += match.place_count;
  }
  return table;
}

template <class Row>
sparsix_status rows_of(const sparsix_results* results, std::size_t pattern, const Row** rows,
                       std::size_t* size) {
  return guarded([&] {
    const auto* table = std::get_if<Table<Row>>(&required(results, "results")->table);
    if (table == nullptr) throw sparsix::UsageError("these results come from another kind of query");
    const std::size_t patterns = table->offsets.size() - 1;
    if (pattern >= patterns) {
      throw sparsix::UsageError("there is no pattern " + std::to_string(pattern) + " in a batch of " +
                                std::to_string(patterns));
    }
    *required(rows, "rows") = table->rows.data() + table->offsets[pattern];
    *required(size, "size") = table->offsets[pattern + 1] - table->offsets[pattern];
  });
}

sparsix::HitCallback hit_callback(sparsix_hit_callback receive, void* context) {
  required(receive, "receive");
  return [=, rows = std::vector<sparsix_hit>()](std::size_t pattern,
                                                std::span<const sparsix::Hit> hits) mutable {
    rows.clear();
    append_hits(hits, rows);
    return receive(context, pattern, rows.data(), rows.size()) == 0;
  };
}

}  // namespace

sparsix_status sparsix_count(const sparsix_index* index, const sparsix_bytes* patterns, size_t size,
                             const sparsix_search_options* options, uint64_t* counts) {
  return guarded([&] {
    const std::span output = array(counts, size, "counts");
    std::ranges::copy(index_of(index).count_batch(views(patterns, size), search_options(options)),
                      output.begin());
  });
}

sparsix_status sparsix_locate(const sparsix_index* index, const sparsix_bytes* patterns, size_t size,
                              const sparsix_search_options* options, sparsix_results** results) {
  return create(results, "results", [&] {
    return tabulate(index_of(index).locate_batch(views(patterns, size), search_options(options)));
  });
}

sparsix_status sparsix_documents(const sparsix_index* index, const sparsix_bytes* patterns, size_t size,
                                 const sparsix_search_options* options, sparsix_results** results) {
  return create(results, "results", [&] {
    return tabulate(index_of(index).documents_batch(views(patterns, size), search_options(options)));
  });
}

sparsix_status sparsix_documents_with_all(const sparsix_index* index, const sparsix_bytes* patterns,
                                          size_t size, const sparsix_search_options* options,
                                          sparsix_results** results) {
  return create(results, "results", [&] {
    return tabulate(index_of(index).documents_with_all(views(patterns, size), search_options(options)));
  });
}

sparsix_status sparsix_matches(const sparsix_index* index, const sparsix_bytes* queries, size_t size,
                               const sparsix_match_options* options, sparsix_results** results) {
  return create(results, "results", [&] {
    return tabulate(index_of(index).matches_batch(views(queries, size), match_options(options)));
  });
}

sparsix_status sparsix_results_hits(const sparsix_results* results, size_t pattern, const sparsix_hit** rows,
                                    size_t* size) {
  return rows_of(results, pattern, rows, size);
}

sparsix_status sparsix_results_documents(const sparsix_results* results, size_t pattern,
                                         const sparsix_document_count** rows, size_t* size) {
  return rows_of(results, pattern, rows, size);
}

sparsix_status sparsix_results_matches(const sparsix_results* results, size_t pattern,
                                       const sparsix_match** rows, size_t* size) {
  return rows_of(results, pattern, rows, size);
}

void sparsix_results_free(sparsix_results* results) {
  delete results;
}

sparsix_status sparsix_locate_each(const sparsix_index* index, const sparsix_bytes* patterns, size_t size,
                                   const sparsix_search_options* options, sparsix_hit_callback receive,
                                   void* context) {
  return guarded([&] {
    index_of(index).locate_each(views(patterns, size), hit_callback(receive, context),
                                search_options(options));
  });
}

sparsix_status sparsix_locate_unordered(const sparsix_index* index, sparsix_bytes pattern,
                                        const sparsix_search_options* options, sparsix_hit_callback receive,
                                        void* context) {
  return guarded([&] {
    index_of(index).locate_unordered(view(pattern, "pattern"), hit_callback(receive, context),
                                     search_options(options));
  });
}
