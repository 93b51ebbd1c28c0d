#pragma once

// What the queries share: reading their options and patterns, and holding their results.

#include "engine/bits/buffer.hpp"
#include "engine/c_api/boundary.hpp"

#include <sparsix/discard.hpp>
#include <sparsix/table.hpp>

#include <stop_token>
#include <variant>
#include <vector>

namespace sparsix::c_api {

/// C's matches and lines hold pointers, and so are the only rows that are converted.
struct LinkedMatches : Table<sparsix_match> {
  std::vector<Hit> places;
};
struct LinkedLines : Table<sparsix_line> {
  std::vector<Line> lines;
};

struct NextRows : Table<NextLetter> {
  std::vector<NextContext> contexts;
};

}  // namespace sparsix::c_api

struct sparsix_results {
  std::variant<sparsix::Table<sparsix::Hit>, sparsix::Table<sparsix::DocumentCount>,
               sparsix::Table<sparsix::Alignment>, sparsix::Table<sparsix::RegexHit>,
               sparsix::c_api::LinkedMatches, sparsix::c_api::LinkedLines, sparsix::Table<sparsix::Repeat>,
               sparsix::Table<sparsix::Mem>, sparsix::c_api::NextRows>
      table;
};

struct sparsix_stop {
  std::stop_source source;
  std::stop_token token = source.get_token();
};

namespace sparsix::c_api {

/// Converts the fields that the options of every query have.
template <class Given, class Options>
void read_common_fields(const Given& given, Options& options) {
  if constexpr (requires { given.limit; }) {
    if (given.limit != 0) options.limit = given.limit;
  }
  if (given.threads != 0) options.threads = given.threads;
  if (given.max_hits != 0) options.limits.max_hits = given.max_hits;
  if (given.stop != nullptr) options.limits.stop = &given.stop->token;
  if (given.timeout_ms != 0) {
    options.limits.deadline = deadline_in(std::chrono::duration<double, std::milli>(given.timeout_ms));
  }
}

/// The same, with the flags of every query for patterns.
template <class Options, class Given>
Options common_options(const Given& given, Flags& flags) {
  Options options;
  options.both_strands = flags.take(SPARSIX_BOTH_STRANDS);
  if (flags.take(SPARSIX_ROUTE_LINKS)) options.route = Route::links;
  read_common_fields(given, options);
  return options;
}

inline SearchOptions query_options(const sparsix_search_options* theirs) {
  const sparsix_search_options given = read_options(theirs);
  Flags flags(given.flags);
  auto options = common_options<SearchOptions>(given, flags);
  options.mismatches = narrow(given.mismatches, "mismatches");
  options.iupac = flags.take(SPARSIX_IUPAC);
  options.ignore_case = flags.take(SPARSIX_IGNORE_CASE);
  options.hex = flags.take(SPARSIX_HEX);
  options.best = flags.take(SPARSIX_BEST);
  options.edits = narrow(given.edits, "edits");
  if (given.pam != nullptr) options.pam = given.pam;
  if (given.pam5 != nullptr) options.pam5 = given.pam5;
  if (given.equate != nullptr) options.equate = given.equate;
  flags.require_none_left();
  return options;
}

inline MatchOptions query_options(const sparsix_match_options* theirs) {
  const sparsix_match_options given = read_options(theirs);
  Flags flags(given.flags);
  auto options = common_options<MatchOptions>(given, flags);
  if (given.min_length != 0) options.min_length = given.min_length;
  if (flags.take(SPARSIX_NO_PLACES)) options.limit = 0;
  flags.require_none_left();
  return options;
}

inline std::vector<std::string_view> views(const sparsix_bytes* patterns, std::size_t size,
                                           const Limits& limits) {
  Pace pace(limits);
  std::vector<std::string_view> result;
  result.reserve(size);
  detail::prefer_huge_pages(result.data(),
                            size * sizeof(std::string_view));  // They are quicker to free, too.
  for (const sparsix_bytes pattern : array(patterns, size, "patterns")) {
    result.push_back(view(pattern, "patterns"));
    pace.step();
  }
  return result;
}

/// What Index takes to stream the rows of a batch to `receive`. A CRow has the layout of a Row.
template <class Row, class CRow>
auto row_callback(int (*receive)(void*, std::size_t, const CRow*, std::size_t), void* context) {
  required(receive, "receive");
  return [=](std::size_t pattern, std::span<const Row> rows) {
    return receive(context, pattern, reinterpret_cast<const CRow*>(rows.data()), rows.size()) == 0;
  };
}

template <class Row>
Table<Row> one_list(std::vector<Row> rows) {
  const std::uint64_t size = rows.size();
  return {{0, size}, std::move(rows)};
}

template <class Kept, class Row>
sparsix_status rows_of(const sparsix_results* results, std::size_t pattern, const Row** rows,
                       std::size_t* size) {
  return guarded([&] {
    const auto* table = std::get_if<Kept>(&required(results, "results")->table);
    if (table == nullptr) throw UsageError("these results come from another kind of query");
    if (pattern >= table->size()) {
      throw UsageError("there is no pattern " + std::to_string(pattern) + " in a batch of " +
                       std::to_string(table->size()));
    }
    *required(rows, "rows") = reinterpret_cast<const Row*>((*table)[pattern].data());
    *required(size, "size") = (*table)[pattern].size();
  });
}

}  // namespace sparsix::c_api
