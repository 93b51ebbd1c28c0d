// idxquery locate: a BED row for each hit, written as the hits are found.

#include "idxquery/commands.hpp"
#include "idxquery/ranges.hpp"
#include "idxquery/search.hpp"

#include <algorithm>
#include <optional>

namespace sparsix::cli {
namespace {

struct LocateRequest {
  SearchRequest search;
  std::optional<std::uint64_t> context;
  bool stranded = false;
  bool cigar = false;
};

/// Widens [start, end) of `text` to the ends of the characters that it cuts, if that makes it UTF-8.
/// Otherwise these are bytes of another kind, and stay as they are.
std::string_view whole_characters(std::string_view text, std::size_t start, std::size_t end) {
  std::size_t first = start;
  while (first > 0 && character_boundary(text, first) != first) --first;
  const std::string_view wider = text.substr(first, character_boundary(text, end) - first);
  return wider.size() != end - start && is_utf8(wider) ? wider : text.substr(start, end - start);
}

/// One column that is never empty, as bedtools needs; JSON has room to show where the hit lies.
void write_context(const LocateRequest& request, const Index& index, const Alignment& hit, Rows& rows) {
  const Alphabet alphabet = index.alphabet();
  const unsigned width = letter_bytes(alphabet);
  const std::uint64_t document_length = index.document_length(hit.document);
  const std::uint64_t context = std::min(request.context.value_or(0), document_length);
  const std::uint64_t margin = alphabet == Alphabet::bytes && context != 0 ? max_continuation_bytes : 0;
  const std::uint64_t start = hit.start - std::min(context, hit.start);
  const std::uint64_t end = std::min(hit.end + context, document_length);
  const std::uint64_t first = start - std::min(margin, start);
  std::string text = index.extract(hit.document, first, std::min(end + margin, document_length));
  const bool reversed = request.stranded && hit.strand == Strand::reverse;
  if (reversed) reverse_complement(text);
  const std::string_view all = margin == 0 ? text : whole_characters(text, start - first, end - first);
  if (!rows.json()) return rows.letters("context", all, alphabet);
  const std::size_t before =
      reversed ? end - hit.end
               : (hit.start - first) * width - static_cast<std::size_t>(all.data() - text.data());
  const std::size_t size = (hit.end - hit.start) * width;
  rows.letters("before", all.substr(0, before), alphabet);
  rows.letters("match", all.substr(before, size), alphabet);
  rows.letters("after", all.substr(before + size), alphabet);
}

void write_hit(const LocateRequest& request, const Index& index, const Alignment& hit, std::string_view label,
               std::string_view cigar, Rows& rows) {
  rows.text("document", index.document_name(hit.document));
  rows.number("start", hit.start);
  rows.number("end", hit.end);
  rows.text("pattern", label);
  rows.number("mismatches", hit.distance);
  rows.symbol("strand", static_cast<char>(hit.strand));
  if (request.context) write_context(request, index, hit, rows);
  if (request.cigar) rows.text("cigar", cigar);
  rows.end_row();
}

void locate_expressions(const LocateRequest& request, const Search& search, const CommonOptions& common) {
  SearchOptions options = search.options();
  options.threads =
      request.search.files.empty() ? common.threads : 1;  // A file's patterns share the threads.
  search.answer_each([&](const Batch& batch, Rows& rows) {
    const std::vector<std::string_view> expressions = batch.patterns();
    Search::within_max_hits(batch, 1, [&](std::size_t i, std::size_t /*size*/) {
      const auto write = [&](const RegexHit& hit) {
        write_hit(request, search.index(), {hit.document, hit.start, hit.end, 0, hit.strand}, batch.name(i),
                  {}, rows);
        return true;
      };
      if (options.limits.max_hits == no_limit)
        return search.index().locate_regex_each(expressions[i], write, options);
      std::ranges::for_each(search.index().locate_regex(expressions[i], options), write);
    });
  });
}

void locate(const LocateRequest& request, Arguments operands, const CommonOptions& common) {
  if (request.stranded && !request.context) throw UsageError("--stranded goes only with --context");
  if (request.cigar && request.search.regex) throw UsageError("--cigar does not go with --regex");
  Search search(request.search, operands, common);
  const Index& index = search.index();
  if (request.stranded && index.alphabet() != Alphabet::dna)
    throw UsageError("--stranded is for dna, not " + std::string(to_string(index.alphabet())));
  if (request.search.regex) return locate_expressions(request, search, common);
  const SearchOptions& options = search.options();
  search.answer_each([&](const Batch& batch, Rows& rows) {
    const std::vector<std::string_view> patterns = batch.patterns();
    search.note_breaks(patterns);
    const auto write_hits = [&](std::size_t pattern, std::span<const Alignment> hits) {
      const std::string_view label = search.label(batch, pattern, hits.size());
      std::vector<std::string> cigars;
      if (request.cigar) cigars = index.cigars(patterns[pattern], hits, options);
      for (std::size_t i = 0; i < hits.size(); ++i)
        write_hit(request, index, hits[i], label, request.cigar ? cigars[i] : std::string_view(), rows);
      return true;
    };
    if (options.limits.max_hits == no_limit) return index.align_each(patterns, write_hits, options);
    // Streaming would write rows before it knew that they are too many.
    Search::within_max_hits(batch, batch.size(), [&](std::size_t first, std::size_t size) {
      const Table<Alignment> lists = index.align_batch(std::span(patterns).subspan(first, size), options);
      for (std::size_t i = 0; i < size; ++i) write_hits(first + i, lists[i]);
    });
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
          "Columns (BED6): document, start, end, pattern, distance, strand.\n",
      .flags =
          {number_flag("--limit", "N", "Only the first N hits of each pattern (default: all)",
                       request.search.options.limit),
           {"--context", "N", "Add a column: the hit with N letters on either side",
            [&request](const std::string& text) { request.context = parse_number(text); }},
           switch_flag("--stranded",
                       "DNA: the context of a minus hit reads from 5' to 3', as the pattern does",
                       request.stranded),
           switch_flag("--cigar", "Add a column: the alignment, in =, X, I and D, along the forward strand",
                       request.cigar),
           max_hits_flag(request.search.options.limits),
           switch_flag(
               "--regex",
               "Patterns are regular expressions; each leftmost match that overlaps no earlier one is a row",
               request.search.regex)},
      .examples =
          "  idxquery locate genome.idx --both-strands -f reads.fq.gz > hits.bed\n"
          "  idxquery locate genome.idx --both-strands --iupac GTGYCAGCMGCCGCGGTAA\n"
          "  idxquery locate genome.idx --pam NGG --edits 2 --cigar GAGTCCGAGCAGAAGAAGAA\n"
          "  idxquery locate proteins.idx --regex 'N[^P][ST][^P]'\n"
          "  idxquery locate code.idx --context 30 --limit 10 'mutex_lock('\n",
      .run = std::bind_front(locate, std::cref(request))};
  command.add(inexact_flags(request.search));
  command.add(search_flags(request.search));
  execute_query(command, arguments);
}

}  // namespace sparsix::cli
