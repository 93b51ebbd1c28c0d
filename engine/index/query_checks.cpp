// What a query refuses. No option is ignored: one that does not suit the index, or another option, is an
// error.

#include "engine/index/query_checks.hpp"

#include "format/failure.hpp"
#include "format/option_name.hpp"

namespace sparsix::detail {
namespace {

using format::option;

std::string shown(std::string_view text) {
  constexpr std::size_t longest = 40;
  return std::string("'")
      .append(format::one_line(text.substr(0, longest)))
      .append(text.size() > longest ? "...'" : "'");
}

[[noreturn]] void throw_wrong_alphabet(std::string_view name, std::string_view wanted, Alphabet alphabet) {
  throw UsageError(option(name)
                       .append(" is for an index of ")
                       .append(wanted)
                       .append(", and this one is of ")
                       .append(to_string(alphabet)));
}

void check_distance(const SearchOptions& options) {
  if (options.mismatches > max_mismatches) {
    throw UsageError("at most " + std::to_string(max_mismatches) + " mismatches can be allowed, not " +
                     std::to_string(options.mismatches));
  }
  if (options.edits > max_edits) {
    throw UsageError("at most " + std::to_string(max_edits) + " edits can be allowed, not " +
                     std::to_string(options.edits));
  }
  if (options.edits != 0 && options.mismatches != 0)
    throw UsageError(option("edits") + " counts substitutions too, so it does not go with " +
                     option("mismatches"));
}

void check_pam(std::string_view name, std::string_view pam, Alphabet alphabet) {
  if (pam.empty()) return;
  if (alphabet != Alphabet::dna) throw_wrong_alphabet(name, "dna", alphabet);
  if (std::ranges::any_of(pam, [](char letter) { return set_of_letter(letter, true) == 0; }))
    throw UsageError(option(name) + " takes bases and IUPAC codes, such as NGG, and not " + shown(pam));
  if (pam.size() > max_pam_letters) {
    throw UsageError(option(name) + " may have " + std::to_string(max_pam_letters) + " letters, and not " +
                     std::to_string(pam.size()));
  }
}

void check_equate(std::string_view groups, Alphabet alphabet) {
  constexpr std::size_t most_bytes = 1024;
  if (groups.empty()) return;
  if (alphabet != Alphabet::protein) throw_wrong_alphabet("equate", "protein", alphabet);
  if (groups.size() > most_bytes)
    throw UsageError(option("equate") + " may have " + std::to_string(most_bytes) + " letters in all");
  for (std::size_t start = 0; start <= groups.size();) {
    const std::string_view group = groups.substr(start, groups.find(',', start) - start);
    const auto is_letter = [](char letter) { return is_upper(to_upper(letter)) || letter == '*'; };
    if (group.size() < 2 || !std::ranges::all_of(group, is_letter))
      throw UsageError(option("equate") + " takes groups of two or more letters, such as IL, and not " +
                       shown(group));
    start += group.size() + 1;
  }
}

void check_whole_letters(Call& call, std::string_view pattern) {
  const unsigned stride = call.shards().coding().stride;
  if ((pattern.size() & (stride - 1)) != 0) {
    throw UsageError("a pattern of " + std::to_string(pattern.size()) + " bytes is not whole tokens of " +
                     std::to_string(stride) + " bytes");
  }
  call.meter().spend(1);
}

void check_patterns(Call& call, Index::Patterns patterns, bool both_strands) {
  if (both_strands && !call.shards().coding().dna)
    throw UsageError("only a DNA index has two strands to search");
  for (const std::string_view pattern : patterns) {
    if (pattern.empty()) throw UsageError("the pattern is empty");
    check_whole_letters(call, pattern);
  }
}

void check_edited(Call& call, std::string_view pattern, const SearchOptions& options) {
  const Coding& coding = call.shards().coding();
  const std::uint64_t letters = has_letter_sets(options)
                                    ? SetPattern(pattern, options, coding, call.meter()).least_length()
                                    : coding.letters_in(pattern.size());
  call.meter().spend(1);
  if (letters > max_edited_letters) {
    throw UsageError("a pattern with " + option("edits") + " may have " + std::to_string(max_edited_letters) +
                     " letters, and this one has " + std::to_string(letters));
  }
  if (letters > options.edits) return;
  throw UsageError(option("edits", std::to_string(options.edits)) +
                   " needs a pattern of more letters than that, and " +
                   (coding.stride == 1 ? shown(pattern) : "this one") + " has " + std::to_string(letters));
}

}  // namespace

void check_query(Call& call, Index::Patterns patterns, const SearchOptions& options) {
  const Alphabet alphabet = call.shards()[0].settings.alphabet;
  check_distance(options);
  if (options.iupac && alphabet != Alphabet::dna)
    throw UsageError("IUPAC codes stand for bases, and this index is not DNA");
  if (options.hex && alphabet != Alphabet::bytes) throw_wrong_alphabet("hex", "bytes", alphabet);
  if (options.ignore_case && letter_bytes(alphabet) != 1)
    throw_wrong_alphabet("ignore_case", "bytes", alphabet);
  check_pam("pam", options.pam, alphabet);
  check_pam("pam5", options.pam5, alphabet);
  check_equate(options.equate, alphabet);
  check_patterns(call, patterns, options.both_strands);
  if (options.edits == 0 && !has_letter_sets(options)) return;
  const SearchOptions effective = as_they_apply(options, alphabet);
  for (const std::string_view pattern : patterns) {
    if (has_letter_sets(effective)) check_set_pattern(pattern, effective, call.meter());
    if (options.edits != 0) check_edited(call, pattern, effective);
  }
}

void check_query(Call& call, Index::Patterns queries, const MatchOptions& options) {
  if (options.min_length == 0) throw UsageError("the least length of a match must be 1 or more");
  check_patterns(call, queries, options.both_strands);
}

void check_query(Call& call, Index::Patterns queries, const MemOptions& options) {
  check_query(call, queries,
              MatchOptions{.min_length = options.min_length, .both_strands = options.both_strands});
}

void check_query(Call& call, Index::Patterns contexts, const NextOptions& /*options*/) {
  for (const std::string_view context : contexts) check_whole_letters(call, context);
}

void refuse_edits(const SearchOptions& options) {
  if (options.edits != 0)
    throw UsageError("hits with edits differ in length, so align lists them, and not locate");
}

}  // namespace sparsix::detail
