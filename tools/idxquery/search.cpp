// What the commands that take patterns share: their flags, reading their patterns, and the warnings
// about a call that is allowed but is probably not what was meant.

#include "idxquery/search.hpp"

#include "cli/console.hpp"
#include "cli/input_flags.hpp"
#include "cli/progress_line.hpp"
#include "cli/units.hpp"
#include "idxquery/commands.hpp"

#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <cctype>

namespace sparsix::cli {
namespace {

/// A label earns a warning if it is longer than a name is likely to be, and its repeats fill many screens.
constexpr std::size_t long_label_bytes = 256;
constexpr std::size_t much_repeated_bytes = std::size_t{16} << 10U;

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

void warn_of_idle_flags(const SearchRequest& request) {
  for (const std::string_view flag : request.file_flags) {
    if (request.files.empty()) {
      warn(std::string(flag) + " has no effect on patterns that are arguments: it is for -f FILE");
    } else if (request.number_patterns && flag == "--name-field") {
      warn("--name-field has no effect with --number-patterns");
    }
  }
}

/// Whether -f would have found patterns under that name.
bool names_a_file(const std::string& word) {
  struct stat status {};
  if (word == "-") return ::fstat(STDIN_FILENO, &status) == 0 && !S_ISCHR(status.st_mode);
  return ::stat(word.c_str(), &status) == 0 && (S_ISREG(status.st_mode) || S_ISFIFO(status.st_mode));
}

enum Remedy : unsigned { as_iupac_codes = 1, as_literal_letters = 2, without_pam = 4 };

/// Other tools want a guide written with its PAM. One of plain bases could as well be part of the guide.
bool spells_its_pam(std::string_view pattern, const SearchOptions& options) {
  const auto spells = [](std::string_view part, std::string_view pam) {
    const auto capital = [](unsigned char letter) { return std::toupper(letter); };
    return pam.find_first_not_of("ACGTUacgtu") != std::string_view::npos &&
           std::ranges::equal(part, pam, {}, capital, capital);
  };
  return spells(pattern.substr(0, options.pam5.size()), options.pam5) ||
         spells(pattern.substr(pattern.size() - std::min(pattern.size(), options.pam.size())), options.pam);
}

/// For a DNA pattern with a letter other than ACGTU. An N may well be meant as the N of a gap in the text.
unsigned remedies_for(std::string_view pattern, const SearchOptions& options) {
  const bool all_codes =
      pattern.find_first_not_of("ACGTURYSWKMBDHVNacgturyswkmbdhvn") == std::string_view::npos;
  if (!all_codes) return as_literal_letters;
  if (options.iupac) return 0;
  if (spells_its_pam(pattern, options)) return without_pam;
  return as_iupac_codes | (pattern.find_first_of("Nn") == std::string_view::npos ? 0U : as_literal_letters);
}

/// An unset variable of a script must not switch a flag off.
const std::string& not_empty(const std::string& value) {
  if (value.empty()) throw UsageError("its value is empty");
  return value;
}

Flag pam_flag(std::string_view name, std::string help, std::string& pam) {
  return {name, "CODES", std::move(help), [&pam](const std::string& codes) { pam = not_empty(codes); }};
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
  if ((request.options.both_strands || request.options.iupac) && index.alphabet() != Alphabet::dna) {
    throw UsageError(std::string(request.options.iupac ? "--iupac" : "--both-strands") +
                     " is for dna, and the alphabet of " + operands[0] + " is " +
                     std::string(to_string(index.alphabet())));
  }
  if (request.regex && request.patterns.hex) throw UsageError("--regex does not go with --hex");
  if (request.options.ignore_case && !request.letter_sets && !index.info().ignore_case) {
    throw UsageError(operands[0] + " tells upper case from lower: build it with 'idxbuild --ignore-case'");
  }
  return index;
}

}  // namespace

std::vector<Flag> search_flags(SearchRequest& request) {
  std::vector<Flag> flags{
      switch_flag("-i,--ignore-case",
                  request.letter_sets ? "Letters match in any case, in UTF-8 too"
                                      : "Fail unless the index was built to ignore case",
                  request.options.ignore_case),
      {"--search", "ROUTE", "auto (the default), or links for suffix links alone; the answers are the same",
       [&request](const std::string& name) { request.options.route = parse_route(name); }},
      switch_flag("--hex",
                  request.letter_sets ? "Patterns are in hexadecimal; for bytes, ? is any half byte"
                                      : "Patterns are in hexadecimal",
                  request.patterns.hex),
      switch_flag("--number-patterns",
                  "In the rows, show each pattern's number from 1 in place of its text or name",
                  request.number_patterns),
      list_flag(
          "-f,--file", "FILE",
          "Read patterns from lines, sequence files, tables or JSON, compressed or not; - is standard input",
          request.files),
  };
  if (!request.contexts) {
    flags.insert(flags.begin(), switch_flag("--both-strands", "DNA: search for the reverse complement too",
                                            request.options.both_strands));
  }
  for (Flag& flag :
       input_flags(request.patterns.input,
                   "Of FILE: auto (the default), lines, or any other of idxbuild's; text or raw if "
                   "the whole file is one pattern")) {
    flag.set = [&request, name = flag.long_name(), set = std::move(flag.set)](const std::string& value) {
      if (std::ranges::count(request.file_flags, name) == 0) request.file_flags.push_back(name);
      set(value);
    };
    flags.push_back(std::move(flag));
  }
  return flags;
}

std::vector<Flag> inexact_flags(SearchRequest& request) {
  return {
      number_flag("--mismatches", "K",
                  "Allow K substituted letters, at most " + std::to_string(max_mismatches) + " (default: 0)",
                  request.options.mismatches, 0, max_mismatches),
      number_flag("--edits", "K",
                  "Allow K substituted, missing or extra letters, at most " + std::to_string(max_edits) +
                      " (default: 0)",
                  request.options.edits, 0, max_edits),
      switch_flag("--best", "Only each pattern's hits of the least distance", request.options.best),
      switch_flag("--iupac", "DNA: each IUPAC code in a pattern, such as Y or N, matches any of its bases",
                  request.options.iupac),
      pam_flag("--pam", "DNA: these must follow the pattern exactly, as NGG does", request.pam),
      pam_flag("--pam5", "DNA: these must precede the pattern exactly, as TTTV does", request.pam5),
      {"--equate", "LETTERS", "Protein: these match one another, as IL does; may be repeated",
       [&request](const std::string& group) {
         request.equate.append(request.equate.empty() ? "" : ",").append(not_empty(group));
       },
       true},
  };
}

Flag max_hits_flag(Limits& limits) {
  return number_flag("--max-hits", "N",
                     "Fail if a pattern has more than N rows, after --limit (default: no limit)",
                     limits.max_hits);
}

Search::Search(const SearchRequest& request, Arguments operands, const CommonOptions& common)
    : request_(request),
      common_(common),
      index_(open_for(request, operands)),
      options_(request.options),
      written_(operands.subspan(1)) {
  options_.hex = request.patterns.hex && request.letter_sets && index_.alphabet() == Alphabet::bytes;
  options_.equate = request.equate;
  options_.pam = request.pam;
  options_.pam5 = request.pam5;
  static_cast<void>(index_.count_batch({}, options_));  // Refuses wrong options, even if no pattern comes.
  warn_of_idle_flags(request);
  warn_of_file_names();
}

/// A bare word that the text holds, such as "Makefile", is more likely to be meant as it stands.
void Search::warn_of_file_names() const {
  const bool literal = !request_.patterns.hex && letter_bytes(index_.alphabet()) == 1;
  for (const std::string& word : written_) {
    if (!names_a_file(word)) continue;
    if (literal && word.find_first_of("./") == std::string::npos && index_.count(word) != 0) continue;
    warn(in_quotes(word) + " names " + (word == "-" ? "standard input" : "a file") +
         ", but is searched for as it stands: to read patterns from it, put -f before it");
  }
}

/// Why a pattern is too short for --edits, or nothing. The library would refuse the whole batch, and could
/// not name it.
std::string Search::length_problem(std::string_view name, std::string_view pattern) const {
  const std::uint64_t letters = pattern.size() / (options_.hex ? 2 : letter_bytes(index_.alphabet()));
  if (letters == 0 || letters > options_.edits) return {};
  return "--edits " + std::to_string(options_.edits) + " needs patterns of more letters than that, and " +
         in_quotes(name) + " has " + std::to_string(letters);
}

/// Trimmed reads may be too short for --edits, and are then bad records like any other.
void Search::read_file(const std::string& file, const PatternOptions& options, const Receive& receive) const {
  std::uint64_t too_short = 0;
  InputReport report = read_patterns(file, options, [&](std::string_view name, std::string_view pattern) {
    const std::string problem = length_problem(name, pattern);
    if (problem.empty()) return receive(name, pattern);
    const std::string message = (file == "-" ? "standard input" : in_quotes(file)) + ": " + problem;
    if (!options.input.skip_bad) throw InputError(message + "; --skip-bad skips such records");
    if (too_short++ == 0) warn(message + " (the first such record skipped)");
  });
  report.skipped_records += too_short;
  warn_of_skipped(report);
}

void Search::read(const Receive& receive) const {
  PatternOptions options = request_.patterns;
  options.alphabet = request_.regex ? Alphabet::bytes : index_.alphabet();
  options.keep_hex = options_.hex;
  options.on_warning = warn;
  // A wrong call writes no rows, so every argument is parsed before the first is passed on.
  std::vector<std::string> letters;
  for (const std::string& written : written_) {
    letters.push_back(request_.contexts && written.empty() ? "" : parse_pattern(written, options));
    if (const std::string problem = length_problem(written, letters.back()); !problem.empty())
      throw UsageError(problem);
  }
  std::uint64_t number = 0;
  const Receive pass_on = [&](std::string_view name, std::string_view pattern) {
    ++number;
    // A record that the command has no rows for still takes its number.
    if (pattern.empty() && !request_.contexts) return;
    request_.number_patterns ? receive(std::to_string(number), pattern) : receive(name, pattern);
  };
  for (std::size_t i = 0; i < letters.size(); ++i) pass_on(written_[i], letters[i]);
  for (const std::string& file : request_.files) read_file(file, options, pass_on);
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

void Search::within_max_hits(const Batch& batch, std::size_t most,
                             const std::function<void(std::size_t, std::size_t)>& answer) {
  for (std::size_t first = 0; first < batch.size();) {
    const std::size_t size = std::min(most, batch.size() - first);
    try {
      answer(first, size);
      first += size;
    } catch (const TooManyHitsError&) {
      most = 1;
      if (size > 1) continue;
      throw TooManyHitsError("the pattern " + in_quotes(batch.name(first)) +
                             " has more rows than --max-hits allows: raise it, or give a --limit");
    }
  }
}

std::string_view Search::label(const Batch& batch, std::size_t pattern, std::size_t rows) const {
  const std::string_view name = batch.name(pattern);
  const bool swells = name.size() >= long_label_bytes && rows > 1 + much_repeated_bytes / name.size();
  if (swells && !warned_of_labels_.test_and_set()) {
    warn("each row repeats its pattern, and one is " + rounded_size(name.size()) +
         " long: --number-patterns writes a number in its place");
  }
  return name;
}

void Search::note_breaks(Index::Patterns patterns) {
  if (index_.alphabet() != Alphabet::dna) return;
  for (const std::string_view pattern : patterns) {
    const unsigned remedies = index_.has_break(pattern) ? remedies_for(pattern, options_) : 0;
    if (remedies == 0) continue;
    ++with_breaks_;
    remedies_ |= remedies;
  }
}

void Search::warn_of_breaks() const {
  if (with_breaks_ == 0) return;
  std::string message = counted(with_breaks_, "pattern");
  message +=
      request_.options.iupac ? " held a letter that is no IUPAC code" : " held a letter other than ACGTU";
  message +=
      options_.mismatches + options_.edits > 0 ? ", which counts as a mismatch" : ", which nothing matches";
  if ((remedies_ & as_iupac_codes) != 0 && !request_.contexts)
    message += "; with --iupac a code such as Y or N matches any of its bases";
  if ((remedies_ & without_pam) != 0) message += "; the flag adds the PAM, so leave it out of the pattern";
  const bool has_pam = !options_.pam.empty() || !options_.pam5.empty();  // Which only dna takes.
  if ((remedies_ & as_literal_letters) != 0 && !has_pam) {
    message += "; an index built with --alphabet protein matches such letters literally";
  }
  warn(message);
}

}  // namespace sparsix::cli
