#include "idxquery/search.hpp"

#include "cli/console.hpp"
#include "cli/input_flags.hpp"
#include "cli/progress_line.hpp"
#include "cli/units.hpp"
#include "idxquery/commands.hpp"

#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>

namespace sparsix::cli {
namespace {

constexpr double seconds_before_progress = 0.5;

Route parse_route(const std::string& name) {
  if (name == "auto") return Route::automatic;
  if (name == "links") return Route::links;
  throw UsageError("unknown route " + in_quotes(name) + ": use auto or links");
}

bool is_stream(const std::string& file) {
  struct stat status {};
  const int result = file == "-" ? ::fstat(STDIN_FILENO, &status) : ::stat(file.c_str(), &status);
  return result == 0 && !S_ISREG(status.st_mode);
}

Index open_for(const SearchRequest& request, Arguments operands) {
  if (operands.size() == 1 && request.files.empty()) {
    throw UsageError("no patterns: give the index and then patterns, or -f FILE (- for standard input)");
  }
  if (operands.size() > 1 && !request.files.empty()) {
    throw UsageError("the pattern " + in_quotes(operands[1]) +
                     " does not go with -f: give each file its own -f");
  }
  Index index = open_index(operands, operands.size());
  if (request.options.both_strands && index.alphabet() != Alphabet::dna) {
    throw UsageError("--both-strands is for dna, and the alphabet of " + operands[0] + " is " +
                     std::string(to_string(index.alphabet())));
  }
  if (request.ignore_case && !index.info().ignore_case) {
    throw UsageError(operands[0] + " tells upper case from lower: build it with 'idxbuild --ignore-case'");
  }
  return index;
}

}  // namespace

std::vector<Flag> search_flags(SearchRequest& request) {
  std::vector<Flag> flags{
      switch_flag("--both-strands", "DNA: search for the reverse complement too",
                  request.options.both_strands),
      switch_flag("--ignore-case", "Fail unless the index was built to ignore case", request.ignore_case),
      {"--search", "ROUTE", "auto (the default), or links for suffix links alone; the answers are the same",
       [&request](const std::string& name) { request.options.route = parse_route(name); }},
      switch_flag("--hex", "Patterns are in hexadecimal", request.patterns.hex),
      list_flag(
          "-f,--file", "FILE",
          "Read patterns from lines, FASTA, FASTQ or JSON Lines, compressed or not; - is standard input",
          request.files),
  };
  std::ranges::move(
      input_flags(request.patterns.input,
                  "Of FILE: auto (the default), lines, fasta, fastq or jsonl; or text or raw if "
                  "the whole file is one pattern"),
      std::back_inserter(flags));
  return flags;
}

Flag mismatches_flag(SearchRequest& request) {
  return number_flag(
      "--mismatches", "K",
      "Allow K substituted letters, at most " + std::to_string(max_mismatches) + " (default: 0)",
      request.options.mismatches, 0, max_mismatches);
}

Search::Search(const SearchRequest& request, Arguments operands, const CommonOptions& common)
    : request_(request),
      common_(common),
      index_(open_for(request, operands)),
      written_(operands.subspan(1)) {}

void Search::read(const std::function<void(std::string_view, std::string_view)>& receive) const {
  PatternOptions options = request_.patterns;
  options.alphabet = index_.alphabet();
  options.on_warning = warn;
  // A wrong call writes no rows, so every argument is parsed before the first is passed on.
  std::vector<std::string> letters;
  for (const std::string& written : written_) letters.push_back(parse_pattern(written, options));
  for (std::size_t i = 0; i < letters.size(); ++i) receive(written_[i], letters[i]);
  for (const std::string& file : request_.files) warn_of_skipped(read_patterns(file, options, receive));
}

void Search::answer_each(const Pipeline::Answer& answer) const {
  ProgressLine line(!common_.quiet && !output_is_terminal(), seconds_before_progress);
  Pipeline pipeline({.threads = common_.threads,
                     .json = common_.json,
                     .from_stream = std::ranges::any_of(request_.files, is_stream),
                     .on_progress = [&line](const Progress& progress) { line.update(progress); }},
                    answer);
  try {
    read([&pipeline](std::string_view name, std::string_view letters) { pipeline.add(name, letters); });
  } catch (...) {
    pipeline.finish();
    throw;
  }
  pipeline.finish();
}

Batch Search::read_all() const {
  Batch batch;
  read([&batch](std::string_view name, std::string_view letters) { batch.add(name, letters); });
  return batch;
}

void Search::note_breaks(Index::Patterns patterns) {
  if (index_.alphabet() != Alphabet::dna) return;
  const auto has_break = [this](std::string_view pattern) { return index_.has_break(pattern); };
  with_breaks_ += static_cast<std::uint64_t>(std::ranges::count_if(patterns, has_break));
}

void Search::warn_of_breaks() const {
  if (with_breaks_ == 0) return;
  warn(counted(with_breaks_, "pattern") + " held a letter other than ACGTU, which " +
       (request_.options.mismatches > 0 ? "counts as a mismatch" : "nothing matches") +
       "; an index built with --alphabet protein matches such letters literally");
}

}  // namespace sparsix::cli
