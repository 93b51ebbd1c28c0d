// The pipeline gives each thread a batch of queries. But one query may be a whole chromosome, so a batch also
// takes its share of the threads that have none.

#include "cli/console.hpp"
#include "cli/progress_line.hpp"
#include "idxquery/commands.hpp"
#include "idxquery/search.hpp"

#include <algorithm>
#include <atomic>
#include <mutex>
#include <optional>

namespace sparsix::cli {
namespace {

/// A batch of so many letters is one long query, and the pipeline's count of patterns would stand still.
constexpr std::size_t long_batch_bytes = std::size_t{1} << 20U;

struct MemsRequest {
  SearchRequest search;
  MemOptions options;
  bool paf = false;
};

void write_columns(const Index& index, std::string_view label, const Mem& mem, Rows& rows) {
  rows.text("query", label);
  rows.number("start", mem.start);
  rows.number("end", mem.end);
  rows.text("document", index.document_name(mem.document));
  rows.number("document_start", mem.position);
  rows.symbol("strand", static_cast<char>(mem.strand));
  rows.end_row();
}

void write_paf(const Index& index, std::string_view label, std::uint64_t query_length, const Mem& mem,
               Rows& rows) {
  constexpr std::uint64_t unknown_quality = 255;
  const std::uint64_t length = mem.end - mem.start;
  rows.text({}, label);
  for (const std::uint64_t field : {query_length, mem.start, mem.end}) rows.number({}, field);
  rows.symbol({}, mem.strand == Strand::reverse ? '-' : '+');
  rows.text({}, index.document_name(mem.document));
  for (const std::uint64_t field : {index.document_length(mem.document), mem.position, mem.position + length,
                                    length, length, unknown_quality})
    rows.number({}, field);
  rows.append("\tNM:i:0\tcg:Z:");
  rows.append_number(length);
  rows.append('M');
  rows.end_row();
}

/// The library does not say which it was, so they are asked again one by one.
void name_the_query_past_max_hits(const Index& index, const Batch& batch, const MemOptions& options) {
  const std::vector<std::string_view> queries = batch.patterns();
  for (std::size_t i = 0; i < queries.size(); ++i) {
    try {
      index.mems_each(
          {&queries[i], 1}, [](std::size_t, std::span<const Mem>) { return true; }, options);
    } catch (const TooManyHitsError&) {
      throw TooManyHitsError("the query " + in_quotes(batch.name(i)) +
                             " has more rows than --max-hits allows: raise it, or --min-length");
    }
  }
}

void write_batch(const Search& search, const Batch& batch, const MemOptions& options, bool paf, Rows& rows) {
  const Index& index = search.index();
  const std::vector<std::string_view> queries = batch.patterns();
  const auto write = [&](std::size_t query, std::span<const Mem> mems) {
    const std::string_view label = search.label(batch, query, mems.size());
    const std::uint64_t length = queries[query].size() / letter_bytes(index.alphabet());
    for (const Mem& mem : mems)
      paf ? write_paf(index, label, length, mem, rows) : write_columns(index, label, mem, rows);
    return true;
  };
  try {
    index.mems_each(queries, write, options);
  } catch (const TooManyHitsError&) {
    name_the_query_past_max_hits(index, batch, options);
    throw;
  }
}

void mems(const MemsRequest& request, Arguments operands, const CommonOptions& common) {
  if (request.paf && common.json) throw UsageError("--paf does not go with --json");
  const Search search(request.search, operands, common);
  std::atomic<unsigned> batches_under_way = 0;
  std::mutex terminal;
  std::atomic<bool> any_query = false;
  std::atomic<bool> any_long_enough = false;
  const auto long_enough = [&](std::string_view query) {
    return query.size() / letter_bytes(search.index().alphabet()) >= request.options.min_length;
  };
  search.answer_each([&](const Batch& batch, Rows& rows) {
    if (batch.size() != 0) any_query = true;
    if (!any_long_enough && std::ranges::any_of(batch.patterns(), long_enough)) any_long_enough = true;
    MemOptions options = request.options;
    options.both_strands = request.search.options.both_strands;
    options.route = request.search.options.route;
    options.threads = std::max(1U, common.threads / ++batches_under_way);
    std::unique_lock showing(terminal, std::defer_lock);
    std::optional<ProgressLine> line;
    if (batch.bytes() >= long_batch_bytes && showing.try_lock()) {
      line.emplace(!common.quiet && !output_is_terminal(), seconds_before_progress);
      options.on_progress = [&line](const Progress& progress) { line->update(progress); };
    }
    write_batch(search, batch, options, request.paf, rows);
    --batches_under_way;  // A failure ends the command, so the count no longer matters then.
  });
  if (any_query && !any_long_enough) {
    warn("every query is shorter than --min-length, which is " + std::to_string(request.options.min_length) +
         ", so none can match");
  }
}

}  // namespace

void run_mems(Arguments arguments) {
  MemsRequest request;
  request.search.patterns.keep_empty = true;
  request.search.letter_sets = false;
  MemOptions& options = request.options;
  Command command{
      .name = "idxquery mems",
      .usage = {"INDEX [FLAG...] QUERY...", "INDEX [FLAG...] -f FILE"},
      .description =
          "Lists the maximal exact matches of each query: every pair of equal spans, one in\n"
          "the query and one in a document, that cannot be extended on either side.\n"
          "Columns: query, start, end, document, document start, strand.\n",
      .flags = {number_flag(
                    "--min-length", "L",
                    "The shortest match to report (default: " + std::to_string(options.min_length) + ")",
                    options.min_length, 1),
                switch_flag("--paf", "Write PAF, as minimap2 does, for dot plots and other tools",
                            request.paf),
                number_flag("--max-hits", "N", "Fail if a query has more than N rows (default: no limit)",
                            options.limits.max_hits)},
      .examples =
          "  idxquery mems genome.idx --both-strands -f contigs.fa\n"
          "  idxquery mems genome.idx --min-length 100 --paf -f other.fa > dots.paf\n"
          "  idxquery mems code.idx --min-length 200 --format text -f suspect.c\n",
      .run = std::bind_front(mems, std::cref(request))};
  command.add(search_flags(request.search));
  execute_query(command, arguments);
}

}  // namespace sparsix::cli
