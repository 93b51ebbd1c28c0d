#include "cli/progress_line.hpp"
#include "cli/rows.hpp"
#include "idxquery/commands.hpp"

#include <utility>

namespace sparsix::cli {
namespace {

struct RepeatsRequest {
  std::uint64_t min_length = 0;  ///< 0 until it is given.
  bool keep_first = false;
};

/// Of all the spans.
struct Covered {
  std::uint64_t spans = 0;
  std::uint64_t letters = 0;
  std::uint64_t documents = 0;
};

Covered write_spans(const Index& index, const RepeatsRequest& request, const CommonOptions& common) {
  ProgressLine line(!common.quiet, seconds_before_progress);
  Rows rows(common.json);
  Covered covered;
  std::uint64_t last_document = no_limit;
  const auto write = [&](std::span<const Repeat> spans) {
    clear_status();
    for (const Repeat& span : spans) {
      rows.text("document", index.document_name(span.document));
      rows.number("start", span.start);
      rows.number("end", span.end);
      rows.end_row();
      covered.letters += span.end - span.start;
      covered.documents += std::exchange(last_document, span.document) != span.document ? 1 : 0;
    }
    covered.spans += spans.size();
    return true;
  };
  index.repeats_each(request.min_length, write,
                     {.keep_first = request.keep_first,
                      .threads = common.threads,
                      .on_progress = [&line](const Progress& progress) { line.update(progress); }});
  rows.flush();
  return covered;
}

void repeats(const RepeatsRequest& request, Arguments operands, const CommonOptions& common) {
  const Index index = open_index(operands, 0);
  if (request.min_length == 0)
    throw UsageError("no --min-length: say how many letters make a repeat, as in --min-length 100");
  const Covered covered = write_spans(index, request, common);
  if (common.quiet) return;
  const IndexInfo info = index.info();
  say(with_commas(covered.letters) + " of " +
      counted(info.letters, letter_bytes(info.alphabet) == 1 ? "letter" : "token") + " (" +
      with_decimals(100 * ratio(covered.letters, info.letters), 2) + "%) covered, by " +
      counted(covered.spans, "span") + " in " + with_commas(covered.documents) + " of " +
      counted(info.documents, "document"));
}

}  // namespace

void run_repeats(Arguments arguments) {
  RepeatsRequest request;
  execute_query(
      {.name = "idxquery repeats",
       .usage = {"INDEX --min-length L [FLAG...]"},
       .description = "Covers each window of L letters that also occurs at another position, and prints\n"
                      "the cover as spans, in order. The share that is covered goes to standard error.\n"
                      "Columns: document, start, end.\n",
       .flags = {number_flag("--min-length", "L", "The length of a window; it has no default",
                             request.min_length, 1),
                 switch_flag(
                     "--keep-first",
                     "Only windows that also occur earlier, so that cutting the spans out keeps one copy",
                     request.keep_first)},
       .examples = "  idxquery repeats genome.idx --min-length 500 > repeats.bed\n"
                   "  idxquery repeats corpus.idx --min-length 100 --keep-first --json > cut.jsonl\n",
       .run = std::bind_front(repeats, std::cref(request))},
      arguments);
}

}  // namespace sparsix::cli
