// The parts of an index hold consecutive documents. So the hits or documents of a pattern are those of each
// part in turn, renumbered. Matches need more: one part's longer match hides another's shorter one. Next
// letters add up, over the parts that backed off least.

#include <sparsix/error.hpp>
#include <sparsix/merge.hpp>

#include "engine/search/corpus/letter_tally.hpp"
#include "engine/search/corpus/super_maximal.hpp"
#include "engine/search/long_vectors.hpp"

namespace sparsix {
namespace {

using detail::Meter;

/// The size of the batch that all the parts answered.
template <class Answer, class Size>
std::size_t common_size(std::span<const Part<Answer>> parts, const Size& size_of) {
  if (parts.empty()) throw UsageError("there is no part to merge");
  for (const Part<Answer>& part : parts) {
    if (size_of(part.answer) != size_of(parts[0].answer)) {
      throw UsageError("the parts have answered batches of different sizes");
    }
  }
  return size_of(parts[0].answer);
}

/// Adds a part's rows to the list that `table` is filling, as far as that stays within `limit` rows.
template <class Row>
void add_renumbered(std::span<const Row> rows, std::uint64_t first_document, std::uint64_t limit,
                    Table<Row>& table, Meter& meter) {
  const std::uint64_t room = limit - (table.rows.size() - table.offsets.back());
  rows = rows.first(std::min<std::uint64_t>(rows.size(), room));
  reserve_metered(table.rows, table.rows.size() + rows.size(), meter);
  meter.in_pieces(rows.size(), detail::items_a_step, [&](std::uint64_t begin, std::uint64_t end) {
    for (std::uint64_t i = begin; i < end; ++i) table.rows.emplace_back(rows[i]).document += first_document;
  });
  meter.spend(1);
}

template <class Row>
void merge_into(Table<Row>& merged, std::span<const Part<Table<Row>>> parts, std::uint64_t limit,
                Meter& meter) {
  const std::size_t patterns = common_size(parts, [](const Table<Row>& table) { return table.size(); });
  std::uint64_t rows = 0;
  for (std::size_t pattern = 0; pattern < patterns; ++pattern) {
    std::uint64_t found = 0;
    for (const auto& part : parts) found += part.answer[pattern].size();
    rows += std::min(found, limit);
    meter.spend(parts.size());
  }
  meter.watch().hold(rows);
  reserve_metered(merged.rows, rows, meter);
  for (std::size_t pattern = 0; pattern < patterns; ++pattern) {
    for (const auto& part : parts)
      add_renumbered(part.answer[pattern], part.first_document, limit, merged, meter);
    // These go by their place in the query before their document.
    if constexpr (std::is_same_v<Row, Mem>)
      sort_metered(std::span(merged.rows).subspan(merged.offsets.back()), meter);
    end_list_metered(merged, meter);
  }
}

/// The places that one part has for a span, and the link to those that the next such part has.
struct PlaceRun {
  static constexpr std::size_t none = SIZE_MAX;
  std::span<const Hit> places;
  std::uint64_t first_document;
  std::size_t next = none;
};

/// A span, and the ends of its chain of PlaceRuns.
struct ChainedSpan : MatchSpan {
  std::size_t first_run, last_run;
};

/// Sets `spans` to the matches that the whole index has for one query.
void chain_spans(std::span<const Part<MatchTable>> parts, std::size_t query, std::vector<ChainedSpan>& spans,
                 std::vector<PlaceRun>& runs, Meter& meter) {
  spans.clear();
  runs.clear();
  for (const auto& [first_document, table] : parts) {
    for (std::size_t row = table.spans.offsets[query]; row < table.spans.offsets[query + 1]; ++row) {
      spans.push_back({table.spans.rows[row], runs.size(), runs.size()});
      runs.push_back({table.places[row], first_document});
      meter.spend(1);
    }
    meter.spend(1);
  }
  detail::keep_super_maximal(
      spans,
      [&runs](ChainedSpan& kept, const ChainedSpan& equal) {
        kept.count += equal.count;
        runs[std::exchange(kept.last_run, equal.last_run)].next = equal.first_run;
      },
      meter);
}

void merge_into(MatchTable& merged, std::span<const Part<MatchTable>> parts, std::uint64_t limit,
                Meter& meter) {
  const std::size_t queries = common_size(parts, [](const MatchTable& table) { return table.spans.size(); });
  std::vector<ChainedSpan> spans;
  std::vector<PlaceRun> runs;
  for (std::size_t query = 0; query < queries; ++query) {
    chain_spans(parts, query, spans, runs, meter);
    for (const ChainedSpan& span : spans) {
      meter.watch().hold(1 + std::min(span.count, limit));
      append_metered<MatchSpan>(merged.spans.rows, span, meter);
      for (std::size_t run = span.first_run; run != PlaceRun::none; run = runs[run].next) {
        add_renumbered(runs[run].places, runs[run].first_document, limit, merged.places, meter);
      }
      end_list_metered(merged.places, meter);
    }
    end_list_metered(merged.spans, meter);
  }
}

void merge_into(NextTable& merged, std::span<const Part<NextTable>> parts, std::uint64_t limit,
                Meter& meter) {
  const std::size_t contexts =
      common_size(parts, [](const NextTable& table) { return table.letters.size(); });
  detail::LetterTally tally(meter);
  merged.contexts.reserve(contexts);
  merged.letters.offsets.reserve(contexts + 1);
  for (std::size_t i = 0; i < contexts; ++i) {
    NextContext& whole = merged.contexts.emplace_back();
    for (const auto& part : parts) whole.length = std::max(whole.length, part.answer.contexts[i].length);
    for (const auto& [first_document, table] : parts) {
      meter.spend(1);
      if (table.contexts[i].length != whole.length) continue;
      std::uint64_t sum = 0;
      for (const NextLetter& row : table.letters[i]) {
        tally.add(row.letter, row.count);
        sum += row.count;
        meter.spend(1);
      }
      if (sum != table.contexts[i].total)
        throw UsageError("next letters that a limit has cut cannot be merged");
      whole.total += sum;
      tally.compact();
    }
    tally.finish(whole.total, limit, merged.letters.rows);
    merged.letters.end_list();
  }
}

template <class Answer>
Answer merge_within(std::span<const Part<Answer>> parts, std::uint64_t limit, const Limits& limits) {
  detail::Watch watch(limits);
  Meter meter(watch);
  Answer merged;
  discarding_on_failure([&] { merge_into(merged, parts, limit, meter); }, merged);
  return merged;
}

}  // namespace

Table<Hit> merge(std::span<const Part<Table<Hit>>> parts, std::uint64_t limit, const Limits& limits) {
  return merge_within(parts, limit, limits);
}

Table<Alignment> merge(std::span<const Part<Table<Alignment>>> parts, std::uint64_t limit,
                       const Limits& limits) {
  return merge_within(parts, limit, limits);
}

Table<DocumentCount> merge(std::span<const Part<Table<DocumentCount>>> parts, std::uint64_t limit,
                           const Limits& limits) {
  return merge_within(parts, limit, limits);
}

Table<Mem> merge(std::span<const Part<Table<Mem>>> parts, const Limits& limits) {
  return merge_within(parts, no_limit, limits);
}

MatchTable merge(std::span<const Part<MatchTable>> parts, std::uint64_t limit, const Limits& limits) {
  return merge_within(parts, limit, limits);
}

NextTable merge(std::span<const Part<NextTable>> parts, std::uint64_t limit, const Limits& limits) {
  return merge_within(parts, limit, limits);
}

}  // namespace sparsix
