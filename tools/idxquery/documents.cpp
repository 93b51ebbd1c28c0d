#include "idxquery/commands.hpp"
#include "idxquery/search.hpp"

#include <algorithm>

namespace sparsix::cli {
namespace {

/// Any pattern may be in every document, so this bounds how many are asked at once.
constexpr std::uint64_t most_counts_at_once = std::uint64_t{1} << 23U;

struct DocumentsRequest {
  SearchRequest search;
  bool all = false;
};

/// `lists` answers the patterns of `batch` from `first` on.
void write_lists(const Search& search, const std::vector<std::vector<DocumentCount>>& lists,
                 const Batch& batch, std::size_t first, Rows& rows) {
  for (std::size_t i = 0; i < lists.size(); ++i) {
    const std::string_view label = search.label(batch, first + i, lists[i].size());
    for (const DocumentCount& found : lists[i]) {
      rows.text("document", search.index().document_name(found.document));
      rows.number("count", found.count);
      rows.text("pattern", label);
      rows.end_row();
    }
  }
}

void answer_separately(Search& search, const SearchOptions& options) {
  const Index& index = search.index();
  const std::size_t step = 1 + most_counts_at_once / (1 + index.document_count());
  search.answer_each([&](const Batch& batch, Rows& rows) {
    const std::vector<std::string_view> patterns = batch.patterns();
    search.note_breaks(patterns);
    Search::within_max_hits(batch, step, [&](std::size_t first, std::size_t size) {
      write_lists(search, index.documents_batch(std::span(patterns).subspan(first, size), options), batch,
                  first, rows);
    });
  });
}

void answer_together(Search& search, SearchOptions options, const CommonOptions& common) {
  const Batch batch = search.read_all();
  const std::vector<std::string_view> patterns = batch.patterns();
  search.note_breaks(patterns);
  options.threads = common.threads;
  Rows rows(common.json);
  try {
    write_lists(search, search.index().documents_with_all(patterns, options), batch, 0, rows);
  } catch (const TooManyHitsError&) {
    throw TooManyHitsError("together the patterns are in more documents than --max-hits allows: raise it");
  }
  rows.flush();
}

void documents(const DocumentsRequest& request, Arguments operands, const CommonOptions& common) {
  Search search(request.search, operands, common);
  if (request.all) {
    answer_together(search, search.options(), common);
  } else {
    answer_separately(search, search.options());
  }
  search.warn_of_breaks();
}

}  // namespace

void run_documents(Arguments arguments) {
  DocumentsRequest request;
  Command command{
      .name = "idxquery documents",
      .usage = {"INDEX [FLAG...] PATTERN...", "INDEX [FLAG...] -f FILE"},
      .description =
          "Finds the documents that hold each pattern, and how often.\n"
          "Columns: document, count, pattern.\n",
      .flags = {switch_flag("--all", "Only the documents that hold every pattern", request.all),
                number_flag("--limit", "N", "Only the first N documents of each pattern (default: all)",
                            request.search.options.limit),
                max_hits_flag(request.search.options.limits)},
      .examples =
          "  idxquery documents code.idx copy_from_user\n"
          "  idxquery documents code.idx --all mutex_lock kmalloc | cut -f1 | sort -u\n",
      .run = std::bind_front(documents, std::cref(request))};
  command.add(inexact_flags(request.search));
  command.add(search_flags(request.search));
  execute_query(command, arguments);
}

}  // namespace sparsix::cli
