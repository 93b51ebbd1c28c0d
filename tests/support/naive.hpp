#pragma once

#include <sparsix/next.hpp>
#include <sparsix/query.hpp>
#include <sparsix/types.hpp>

#include <algorithm>
#include <cstring>
#include <map>
#include <ostream>
#include <string>
#include <vector>

#include "tests/support/texts.hpp"

namespace sparsix {

inline void PrintTo(const Hit& hit, std::ostream* out) {
  *out << hit.document << ':' << hit.position << static_cast<char>(hit.strand) << hit.mismatches;
}

inline void PrintTo(const Match& match, std::ostream* out) {
  *out << '[' << match.start << ',' << match.end << ")x" << match.count << '/' << match.places.size();
}

inline void PrintTo(const NextLetter& row, std::ostream* out) {
  *out << row.letter << 'x' << row.count;
}

inline void PrintTo(const NextLetters& found, std::ostream* out) {
  *out << found.context.length << " letters x" << found.context.total << ':';
  for (const NextLetter& row : found.letters) PrintTo(row, &(*out << ' '));
}

namespace testing {

/// Sequences in capitals, with T for U and `a_break` for each break.
inline std::string plain_letters(std::string letters, Alphabet alphabet, char a_break) {
  if (alphabet != Alphabet::dna && alphabet != Alphabet::protein) return letters;
  for (char& letter : letters) {
    if (letter >= 'a' && letter <= 'z') letter -= 'a' - 'A';
    if (alphabet != Alphabet::dna) continue;
    if (letter == 'U') letter = 'T';
    if (letter != 'A' && letter != 'C' && letter != 'G' && letter != 'T') letter = a_break;
  }
  return letters;
}

/// Every query by a scan, straight from the matching rules.
class Naive {
 public:
  Naive(Documents documents, Alphabet alphabet)
      : documents_(std::move(documents)), alphabet_(alphabet), width_(letter_bytes(alphabet)) {
    for (std::string& document : documents_) document = plain_letters(document, alphabet_, '#');
  }

  [[nodiscard]] std::vector<Hit> locate(const std::string& pattern, const SearchOptions& options = {}) const {
    const std::vector<std::string> strands = strands_of(pattern, options);
    const Strand forward = alphabet_ == Alphabet::dna ? Strand::forward : Strand::none;
    std::vector<Hit> hits;
    for (std::size_t document = 0; document < documents_.size(); ++document) {
      for (std::size_t at = 0; at + pattern.size() <= documents_[document].size(); at += width_) {
        for (std::size_t strand = 0; strand < strands.size(); ++strand) {
          const unsigned found = distance(&documents_[document][at], strands[strand], options.mismatches);
          if (found > options.mismatches || hits.size() == options.limit) continue;
          hits.push_back({document, at / width_, found, strand == 0 ? forward : Strand::reverse});
        }
      }
    }
    return hits;
  }

  [[nodiscard]] std::vector<DocumentCount> documents(const std::string& pattern,
                                                     const SearchOptions& options = {}) const {
    std::vector<DocumentCount> counts;
    for (const Hit& hit : locate(pattern, options)) {
      if (counts.empty() || counts.back().document != hit.document) counts.push_back({hit.document, 0});
      ++counts.back().count;
    }
    return counts;
  }

  [[nodiscard]] std::vector<Match> matches(const std::string& query, const MatchOptions& options) const {
    const auto hits_of = [&](std::size_t start, std::size_t end, std::uint64_t limit) {
      return locate(query.substr(start * width_, (end - start) * width_),
                    {.both_strands = options.both_strands, .limit = limit});
    };
    std::vector<Match> found;
    for (std::size_t start = 0, end = 0; start < query.size() / width_; ++start) {
      const std::size_t reached = end = std::max(end, start);
      while (end < query.size() / width_ && !hits_of(start, end + 1, 1).empty()) ++end;
      if (end == reached || end - start < options.min_length) continue;
      found.push_back({start, end, hits_of(start, end, no_limit).size(), hits_of(start, end, options.limit)});
    }
    return found;
  }

  [[nodiscard]] NextLetters next(const std::string& context, const NextOptions& options = {}) const {
    // For each place, how many bytes of whole letters before it agree with the end of the context.
    const std::string wanted = plain_letters(context, alphabet_, '?');
    std::size_t length = options.backoff ? 0 : wanted.size();
    std::map<std::int64_t, std::uint64_t> counts;
    for (const std::string& document : documents_) {
      for (std::size_t at = 0; at <= document.size(); at += width_) {
        const auto parting =
            std::mismatch(wanted.rbegin(), wanted.rend(), document.rend() - at, document.rend());
        const std::size_t agreeing = (parting.first - wanted.rbegin()) / width_ * width_;
        if (agreeing < length) continue;
        if (std::exchange(length, agreeing) != agreeing) counts.clear();
        std::int64_t letter = 0;
        if (at < document.size()) std::memcpy(&letter, &document[at], width_);
        ++counts[at == document.size() || (alphabet_ == Alphabet::dna && letter == '#') ? no_letter : letter];
      }
    }
    NextLetters found{{length / width_, 0}, {}};
    for (const auto& [letter, count] : counts) {
      found.letters.push_back({letter, count});
      found.context.total += count;
    }
    std::stable_sort(found.letters.begin(), found.letters.end(),
                     [](auto a, auto b) { return a.count > b.count; });
    found.letters.resize(std::min<std::uint64_t>(found.letters.size(), options.limit));
    return found;
  }

 private:
  [[nodiscard]] std::vector<std::string> strands_of(const std::string& pattern,
                                                    const SearchOptions& options) const {
    constexpr std::string_view letters = "ACGT?RYSWKMBDHVN";
    std::vector<std::string> strands{plain_letters(pattern, alphabet_, '?')};
    for (std::size_t i = 0; options.iupac && i < pattern.size(); ++i) {
      const auto upper = static_cast<char>(pattern[i] & ~0x20);
      if (letters.find(upper) != std::string_view::npos) strands[0][i] = upper;
    }
    if (!options.both_strands) return strands;
    std::string reverse(strands[0].rbegin(), strands[0].rend());
    for (char& letter : reverse) letter = "TGCA?YRSWMKVHDBN"[letters.find(letter)];
    strands.push_back(reverse);
    return strands;
  }

  static bool code_has(char code, char base) {
    for (const std::string_view row :
         {"RAG", "YCT", "SCG", "WAT", "KGT", "MAC", "BCGT", "DAGT", "HACT", "VACG", "NACGT"}) {
      if (row[0] == code) return row.find(base) != std::string_view::npos;
    }
    return false;
  }

  [[nodiscard]] unsigned distance(const char* text, const std::string& pattern, unsigned most) const {
    unsigned found = 0;
    const char* letters = pattern.data();
    for (std::size_t at = 0; at < pattern.size() && found <= most; at += width_) {
      if (alphabet_ == Alphabet::dna && text[at] == '#') return most + 1;
      bool equal = true;
      for (std::size_t byte = at; byte < at + width_; ++byte) equal = equal && text[byte] == letters[byte];
      const bool is_code = alphabet_ == Alphabet::dna && letters[at] != 'A' && letters[at] != 'C' &&
                           letters[at] != 'G' && letters[at] != 'T';
      if (!equal && !(is_code && code_has(letters[at], text[at]))) ++found;
    }
    return found;
  }

  Documents documents_;
  Alphabet alphabet_;
  std::size_t width_;
};

}  // namespace testing
}  // namespace sparsix
