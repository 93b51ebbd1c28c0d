#include "idxquery/commands.hpp"
#include "idxquery/search.hpp"

namespace sparsix::cli {
namespace {

struct CountRequest {
  SearchRequest search;
  bool by_distance = false;
};

void write_counts(const Batch& batch, std::span<const std::uint64_t> counts, Rows& rows) {
  for (std::size_t i = 0; i < counts.size(); ++i) {
    rows.text("pattern", batch.name(i));
    rows.number("count", counts[i]);
    rows.end_row();
  }
}

void write_by_distance(const Batch& batch, const Table<std::uint64_t>& counts, Rows& rows) {
  for (std::size_t i = 0; i < counts.size(); ++i) {
    rows.text("pattern", batch.name(i));
    rows.numbers("counts", counts[i]);
    rows.end_row();
  }
}

void count(const CountRequest& request, Arguments operands, const CommonOptions& common) {
  Search search(request.search, operands, common);
  const Index& index = search.index();
  search.answer_each([&](const Batch& batch, Rows& rows) {
    const std::vector<std::string_view> patterns = batch.patterns();
    search.note_breaks(patterns);
    if (request.by_distance)
      return write_by_distance(batch, index.count_by_distance(patterns, search.options()), rows);
    write_counts(batch, index.count_batch(patterns, search.options()), rows);
  });
  search.warn_of_breaks();
}

}  // namespace

void run_count(Arguments arguments) {
  CountRequest request;
  Command command{
      .name = "idxquery count",
      .usage = {"INDEX [FLAG...] PATTERN...", "INDEX [FLAG...] -f FILE"},
      .description =
          "Counts the occurrences of each pattern, overlapping ones too.\n"
          "Columns: pattern, count.\n",
      .flags = {switch_flag("--by-distance", "In place of the count, one for each distance from 0 to K",
                            request.by_distance)},
      .examples =
          "  idxquery count genome.idx --both-strands GATTACA TTAGGG\n"
          "  idxquery count genome.idx --pam NGG --edits 3 --by-distance -f guides.txt\n"
          "  idxquery count firmware.idx --hex '7f 45 4c 46 ?? 0?'\n"
          "  idxquery count tokens.idx '464 2068 7586'\n"
          "  idxquery count code.idx -- -Wall\n",
      .run = std::bind_front(count, std::cref(request))};
  command.add(inexact_flags(request.search));
  command.add(search_flags(request.search));
  execute_query(command, arguments);
}

}  // namespace sparsix::cli
