// Queries and their results. Each query reads its options first, which starts its clock, then its patterns.
// Its answer is a flat table, and the caller reads the rows where they lie, since C's have the same layout.

#include "engine/c_api/query.hpp"

#include <algorithm>

using namespace sparsix::c_api;
using sparsix::Pace;
using sparsix::Table;

namespace {

static_assert(sizeof(sparsix_hit) == sizeof(sparsix::Hit) &&
              offsetof(sparsix_hit, position) == offsetof(sparsix::Hit, position) &&
              offsetof(sparsix_hit, mismatches) == offsetof(sparsix::Hit, mismatches) &&
              offsetof(sparsix_hit, strand) == offsetof(sparsix::Hit, strand));
static_assert(sizeof(sparsix_alignment) == sizeof(sparsix::Alignment) &&
              offsetof(sparsix_alignment, distance) == offsetof(sparsix::Alignment, distance) &&
              offsetof(sparsix_alignment, strand) == offsetof(sparsix::Alignment, strand));
static_assert(sizeof(sparsix_document_count) == sizeof(sparsix::DocumentCount) &&
              offsetof(sparsix_document_count, count) == offsetof(sparsix::DocumentCount, count));

Table<sparsix::Hit> for_c(sparsix::HitLists lists, Pace& pace) {
  return flatten(std::move(lists), pace);
}

template <class Row>
Table<Row> for_c(Table<Row> table, Pace& /*pace*/) {
  return table;
}

LinkedMatches for_c(sparsix::MatchTable table, Pace& pace) {
  LinkedMatches linked;
  linked.offsets = std::move(table.spans.offsets);
  linked.rows.reserve(table.spans.rows.size());
  const auto link = [&] {
    for (const sparsix::MatchSpan& span : table.spans.rows) {
      const std::span<const sparsix::Hit> places = table.places[linked.rows.size()];
      linked.rows.push_back({span.start, span.end, span.count,
                             reinterpret_cast<const sparsix_hit*>(places.data()), places.size()});
      pace.step();
    }
  };
  sparsix::discarding_on_failure(link, linked, table);
  linked.places = std::move(table.places.rows);
  return linked;
}

/// Runs `query`, a batch method of Index, and keeps its answer.
template <auto query, class Given>
sparsix_status answer(const sparsix_index* index, const sparsix_bytes* patterns, std::size_t size,
                      const Given* given, sparsix_results** results) {
  return create(results, "results", [&] {
    const auto options = query_options(given);
    Pace pace(options.limits);
    return for_c((index_of(index).*query)(views(patterns, size, options.limits), options), pace);
  });
}

void store_counts(std::span<const std::uint64_t> found, const sparsix::Limits& limits,
                  std::uint64_t* counts) {
  std::uint64_t* output = array(counts, found.size(), "counts").data();
  Pace(limits).for_pieces(found, [&](auto piece) { output = std::copy(piece.begin(), piece.end(), output); });
}

}  // namespace

sparsix_status sparsix_stop_new(sparsix_stop** stop) {
  return create(stop, "stop", [] { return std::stop_source(); });
}

void sparsix_stop_request(sparsix_stop* stop) {
  if (stop != nullptr) stop->source.request_stop();
}

void sparsix_stop_free(sparsix_stop* stop) {
  delete stop;
}

sparsix_status sparsix_count(const sparsix_index* index, const sparsix_bytes* patterns, size_t size,
                             const sparsix_search_options* options, uint64_t* counts) {
  return guarded([&] {
    const sparsix::SearchOptions search = query_options(options);
    store_counts(index_of(index).count_batch(views(patterns, size, search.limits), search), search.limits,
                 counts);
  });
}

sparsix_status sparsix_count_by_distance(const sparsix_index* index, const sparsix_bytes* patterns,
                                         size_t size, const sparsix_search_options* options,
                                         uint64_t* counts) {
  return guarded([&] {
    const sparsix::SearchOptions search = query_options(options);
    store_counts(index_of(index).count_by_distance(views(patterns, size, search.limits), search).rows,
                 search.limits, counts);
  });
}

sparsix_status sparsix_align(const sparsix_index* index, const sparsix_bytes* patterns, size_t size,
                             const sparsix_search_options* options, sparsix_results** results) {
  return answer<&sparsix::Index::align_batch>(index, patterns, size, options, results);
}

sparsix_status sparsix_locate(const sparsix_index* index, const sparsix_bytes* patterns, size_t size,
                              const sparsix_search_options* options, sparsix_results** results) {
  return answer<&sparsix::Index::locate_batch>(index, patterns, size, options, results);
}

sparsix_status sparsix_documents(const sparsix_index* index, const sparsix_bytes* patterns, size_t size,
                                 const sparsix_search_options* options, sparsix_results** results) {
  return answer<&sparsix::Index::documents_table>(index, patterns, size, options, results);
}

sparsix_status sparsix_documents_with_all(const sparsix_index* index, const sparsix_bytes* patterns,
                                          size_t size, const sparsix_search_options* options,
                                          sparsix_results** results) {
  return answer<&sparsix::Index::documents_with_all_table>(index, patterns, size, options, results);
}

sparsix_status sparsix_matches(const sparsix_index* index, const sparsix_bytes* queries, size_t size,
                               const sparsix_match_options* options, sparsix_results** results) {
  return answer<&sparsix::Index::matches_table>(index, queries, size, options, results);
}

sparsix_status sparsix_extract_within(const sparsix_index* index, uint64_t document, uint64_t start,
                                      uint64_t end, const sparsix_search_options* options, char* buffer,
                                      size_t capacity) {
  return guarded([&] {
    const sparsix::Limits limits = query_options(options).limits;
    const std::string letters = index_of(index).extract(document, start, end, limits);
    if (letters.size() > capacity) {
      throw sparsix::UsageError("the letters take " + std::to_string(letters.size()) +
                                " bytes, and the buffer holds " + std::to_string(capacity));
    }
    Pace(limits).copy(letters, array(buffer, capacity, "buffer").data());
  });
}

sparsix_status sparsix_results_hits(const sparsix_results* results, size_t pattern, const sparsix_hit** rows,
                                    size_t* size) {
  return rows_of<Table<sparsix::Hit>>(results, pattern, rows, size);
}

sparsix_status sparsix_results_alignments(const sparsix_results* results, size_t pattern,
                                          const sparsix_alignment** rows, size_t* size) {
  return rows_of<Table<sparsix::Alignment>>(results, pattern, rows, size);
}

sparsix_status sparsix_results_documents(const sparsix_results* results, size_t pattern,
                                         const sparsix_document_count** rows, size_t* size) {
  return rows_of<Table<sparsix::DocumentCount>>(results, pattern, rows, size);
}

sparsix_status sparsix_results_matches(const sparsix_results* results, size_t pattern,
                                       const sparsix_match** rows, size_t* size) {
  return rows_of<LinkedMatches>(results, pattern, rows, size);
}

void sparsix_results_free(sparsix_results* results) {
  delete results;
}

sparsix_status sparsix_locate_each(const sparsix_index* index, const sparsix_bytes* patterns, size_t size,
                                   const sparsix_search_options* options, sparsix_hit_callback receive,
                                   void* context) {
  return guarded([&] {
    const sparsix::SearchOptions search = query_options(options);
    index_of(index).locate_each(views(patterns, size, search.limits),
                                row_callback<sparsix::Hit>(receive, context), search);
  });
}

sparsix_status sparsix_align_each(const sparsix_index* index, const sparsix_bytes* patterns, size_t size,
                                  const sparsix_search_options* options, sparsix_alignment_callback receive,
                                  void* context) {
  return guarded([&] {
    const sparsix::SearchOptions search = query_options(options);
    index_of(index).align_each(views(patterns, size, search.limits),
                               row_callback<sparsix::Alignment>(receive, context), search);
  });
}

sparsix_status sparsix_locate_unordered(const sparsix_index* index, sparsix_bytes pattern,
                                        const sparsix_search_options* options, sparsix_hit_callback receive,
                                        void* context) {
  return guarded([&] {
    index_of(index).locate_unordered(view(pattern, "pattern"), row_callback<sparsix::Hit>(receive, context),
                                     query_options(options));
  });
}

sparsix_status sparsix_hit_lengths(const sparsix_index* index, sparsix_bytes pattern, const sparsix_hit* hits,
                                   size_t size, const sparsix_search_options* options, uint64_t* lengths) {
  return guarded([&] {
    const std::span given = array(reinterpret_cast<const sparsix::Hit*>(hits), size, "hits");
    const std::span output = array(lengths, size, "lengths");
    std::ranges::copy(index_of(index).hit_lengths(view(pattern, "pattern"), given, query_options(options)),
                      output.begin());
  });
}

sparsix_status sparsix_cigars(const sparsix_index* index, sparsix_bytes pattern,
                              const sparsix_alignment* hits, size_t size,
                              const sparsix_search_options* options, char* cigars) {
  // Each edit takes two characters, and each run of matches at most 11.
  static_assert(sparsix::max_edits * 2 + (sparsix::max_edits + 1) * 11 < SPARSIX_CIGAR_BYTES);
  return guarded([&] {
    const std::span given = array(reinterpret_cast<const sparsix::Alignment*>(hits), size, "hits");
    char* output = array(cigars, size, "cigars").data();
    for (const std::string& cigar :
         index_of(index).cigars(view(pattern, "pattern"), given, query_options(options)))
      std::copy_n(cigar.c_str(), cigar.size() + 1, std::exchange(output, output + SPARSIX_CIGAR_BYTES));
  });
}
