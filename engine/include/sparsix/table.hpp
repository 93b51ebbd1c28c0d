#pragma once

// The answers of a batch as a few flat arrays, which is how they cross to other languages and processes.

#include <sparsix/discard.hpp>
#include <sparsix/next.hpp>
#include <sparsix/query.hpp>

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <span>
#include <utility>
#include <vector>

namespace sparsix {

/// Holds the work that is done around a query, such as converting its rows, to the query's limits.
/// It is for callers and bindings: the library meters its own work. For one thread. `limits` must outlive it.
class Pace {
 public:
  explicit Pace(const Limits& limits) noexcept : limits_(limits) {}

  [[nodiscard]] const Limits& limits() const noexcept { return limits_; }

  /// Throws TimeoutError or CancelledError if it is time to, and calls the heartbeat if that is due.
  void check();

  /// Counts work, in rows or the like, and calls check() now and then.
  void step(std::uint64_t rows = 1) {
    unchecked_ += rows;
    if (unchecked_ >= rows_between_checks) check();
  }

  /// Throws TooManyHitsError if the call may not hold that many rows.
  void require_room(std::uint64_t rows) const;

  /// Calls work(piece) for pieces of `rows`, with a step for each.
  template <class Row, class Work>
  void for_pieces(std::span<Row> rows, const Work& work) {
    step();
    while (!rows.empty()) {
      const std::span<Row> piece = rows.first(std::min(rows.size(), rows_between_checks));
      work(piece);
      step(piece.size());
      rows = rows.subspan(piece.size());
    }
  }

  /// Copies `rows` to the end of `to`, which should have room for them.
  template <class Row>
  void append(std::span<const Row> rows, std::vector<Row>& to) {
    for_pieces(rows, [&to](std::span<const Row> piece) { to.insert(to.end(), piece.begin(), piece.end()); });
  }

  void copy(std::span<const char> letters, char* to) {
    for_pieces(letters,
               [&to](std::span<const char> piece) { to = std::copy(piece.begin(), piece.end(), to); });
  }

 private:
  /// Enough to hide the cost of reading the clock, and done in a few milliseconds at a microsecond each.
  static constexpr std::size_t rows_between_checks = 4096;

  const Limits& limits_;
  std::uint64_t unchecked_ = 0;
  Deadline next_heartbeat_ = {};
};

/// Lists of rows, end to end: list i is rows[offsets[i], offsets[i + 1]).
template <class Row>
struct Table {
  std::vector<std::uint64_t> offsets{0};
  std::vector<Row> rows;

  [[nodiscard]] std::size_t size() const noexcept { return offsets.size() - 1; }
  [[nodiscard]] std::span<const Row> operator[](std::size_t list) const {
    return std::span(rows).subspan(offsets[list], offsets[list + 1] - offsets[list]);
  }

  /// Makes a list of the rows that were added since the last one.
  void end_list() { offsets.push_back(rows.size()); }
};

/// A Match without its places.
struct MatchSpan {
  std::uint64_t start = 0;
  std::uint64_t end = 0;
  std::uint64_t count = 0;

  friend bool operator==(const MatchSpan&, const MatchSpan&) = default;
};

/// spans[i] holds the matches of query i, and places[j] the places of spans.rows[j].
struct MatchTable {
  Table<MatchSpan> spans;
  Table<Hit> places;
};

/// letters[i] holds the rows of contexts[i].
struct NextTable {
  std::vector<NextContext> contexts;
  Table<NextLetter> letters;
};

/// What a batch query returned, as a table. Index::documents_table() and its kin make one with less work.
[[nodiscard]] inline Table<Hit> flatten(HitLists lists, Pace& /*pace*/) {
  return {std::move(lists.offsets), std::move(lists.hits)};
}

template <class Row>
[[nodiscard]] Table<Row> flatten(std::vector<std::vector<Row>> lists, Pace& pace) {
  std::size_t rows = 0;
  for (const std::vector<Row>& list : lists) rows += list.size();
  Table<Row> table;
  table.offsets.reserve(lists.size() + 1);
  table.rows.reserve(rows);
  const auto copy = [&] {
    for (std::vector<Row>& list : lists) {
      pace.append<Row>(std::exchange(list, {}), table.rows);
      table.end_list();
    }
  };
  discarding_on_failure(copy, lists, table);
  return table;
}

[[nodiscard]] MatchTable flatten(std::vector<std::vector<Match>> lists, Pace& pace);

}  // namespace sparsix
