#include "idxquery/commands.hpp"
#include "idxquery/search.hpp"

namespace sparsix::cli {
namespace {

/// Each context may have a row for every token of the vocabulary, so this bounds how many are asked at once.
constexpr std::size_t contexts_at_once = 64;

struct NextRequest {
  SearchRequest search;
  NextOptions options;
};

/// An end is an empty field, or null in JSON where the letters are numbers.
void write_letter(std::int64_t letter, bool tokens, Rows& rows) {
  const auto byte = static_cast<char>(letter);
  if (letter == no_letter) return tokens && rows.json() ? rows.null("letter") : rows.text("letter", "");
  if (tokens) return rows.number("letter", static_cast<std::uint64_t>(letter));
  rows.text("letter", {&byte, 1});
}

void next(const NextRequest& request, Arguments operands, const CommonOptions& common) {
  Search search(request.search, operands, common);
  NextOptions options = request.options;
  options.route = request.search.options.route;
  const bool tokens = letter_bytes(search.index().alphabet()) > 1;
  search.answer_each([&](const Batch& batch, Rows& rows) {
    const std::vector<std::string_view> contexts = batch.patterns();
    if (!options.backoff) search.note_breaks(contexts);
    Search::within_max_hits(batch, contexts_at_once, [&](std::size_t first, std::size_t size) {
      const NextTable table = search.index().next_batch(std::span(contexts).subspan(first, size), options);
      for (std::size_t i = 0; i < size; ++i) {
        const std::string_view label = search.label(batch, first + i, table.letters[i].size());
        for (const NextLetter& row : table.letters[i]) {
          rows.text("context", label);
          write_letter(row.letter, tokens, rows);
          rows.number("count", row.count);
          if (options.backoff) rows.number("length", table.contexts[i].length);
          if (rows.json()) rows.number("total", table.contexts[i].total);
          rows.end_row();
        }
      }
    });
  });
  search.warn_of_breaks();
}

}  // namespace

void run_next(Arguments arguments) {
  NextRequest request;
  request.search.contexts = true;
  request.search.patterns.keep_empty = true;
  request.search.letter_sets = false;
  NextOptions& options = request.options;
  Command command{
      .name = "idxquery next",
      .usage = {"INDEX [FLAG...] CONTEXT...", "INDEX [FLAG...] -f FILE"},
      .description =
          "Counts the letters, or tokens, that follow each context, the commonest first.\n"
          "An empty letter is the end of a document, or a break. The context may be empty.\n"
          "Columns: context, letter, count, and with --backoff the suffix's length.\n",
      .flags = {switch_flag("--backoff", "Use the longest suffix of the context that occurs",
                            options.backoff),
                number_flag("--limit", "N", "Only the first N letters of each context (default: all)",
                            options.limit),
                max_hits_flag(options.limits)},
      .examples =
          "  idxquery next tokens.idx --limit 10 '464 2068'\n"
          "  idxquery next tokens.idx --backoff --limit 1 --number-patterns -f prompts.txt\n"
          "  idxquery next genome.idx GATTACA ''\n",
      .run = std::bind_front(next, std::cref(request))};
  command.add(search_flags(request.search));
  execute_query(command, arguments);
}

}  // namespace sparsix::cli
