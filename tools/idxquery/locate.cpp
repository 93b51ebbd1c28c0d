#include "idxquery/commands.hpp"
#include "idxquery/search.hpp"

#include <algorithm>
#include <optional>

namespace sparsix::cli {
namespace {

struct LocateRequest {
  SearchRequest search;
  std::optional<std::uint64_t> context;
};

/// One column that is never empty, as bedtools needs; JSON has room to show where the hit lies.
void write_context(const Index& index, const Hit& hit, std::uint64_t length, std::uint64_t context,
                   Rows& rows) {
  const std::uint64_t end = hit.position + length;
  const std::uint64_t before = std::min(context, hit.position);
  const std::uint64_t after = std::min(context, index.document_length(hit.document) - end);
  const std::string text = index.extract(hit.document, hit.position - before, end + after);
  const Alphabet alphabet = index.alphabet();
  if (!rows.json()) return rows.letters("context", text, alphabet);
  const std::string_view all = text;
  const unsigned width = letter_bytes(alphabet);
  rows.letters("before", all.substr(0, before * width), alphabet);
  rows.letters("match", all.substr(before * width, length * width), alphabet);
  rows.letters("after", all.substr((before + length) * width), alphabet);
}

void locate(const LocateRequest& request, Arguments operands, const CommonOptions& common) {
  Search search(request.search, operands, common);
  const Index& index = search.index();
  const unsigned width = letter_bytes(index.alphabet());
  search.answer_each([&](const Batch& batch, Rows& rows) {
    const std::vector<std::string_view> patterns = batch.patterns();
    search.note_breaks(patterns);
    const auto write_hits = [&](std::size_t pattern, std::span<const Hit> hits) {
      const std::uint64_t length = patterns[pattern].size() / width;
      for (const Hit& hit : hits) {
        rows.text("document", index.document_name(hit.document));
        rows.number("start", hit.position);
        rows.number("end", hit.position + length);
        rows.text("pattern", batch.name(pattern));
        rows.number("mismatches", hit.mismatches);
        rows.symbol("strand", static_cast<char>(hit.strand));
        if (request.context) write_context(index, hit, length, *request.context, rows);
        rows.end_row();
      }
      return true;
    };
    index.locate_each(patterns, write_hits, request.search.options);
  });
  search.warn_of_breaks();
}

}  // namespace

void run_locate(Arguments arguments) {
  LocateRequest request;
  Command command{
      .name = "idxquery locate",
      .usage = {"INDEX [FLAG...] PATTERN...", "INDEX [FLAG...] -f FILE"},
      .description =
          "Finds every occurrence of each pattern. Positions are 0-based and half-open.\n"
          "Columns (BED6): document, start, end, pattern, mismatches, strand.\n",
      .flags = {number_flag("--limit", "N", "Only the first N hits of each pattern (default: all)",
                            request.search.options.limit),
                {"--context", "N", "Add a column: the hit with N letters on either side",
                 [&request](const std::string& text) { request.context = parse_number(text); }},
                mismatches_flag(request.search)},
      .examples =
          "  idxquery locate genome.idx --both-strands -f reads.fq.gz > hits.bed\n"
          "  idxquery locate genome.idx --both-strands --mismatches 2 GAGTCCGAGCAGAAGAAGAA\n"
          "  idxquery locate code.idx --context 30 --limit 10 'mutex_lock('\n",
      .run = std::bind_front(locate, std::cref(request))};
  command.add(search_flags(request.search));
  execute(command, arguments);
}

}  // namespace sparsix::cli
