#pragma once

// Edits, PAMs and letter sets by the whole table of distances, straight from their definitions.

#include <sparsix/query.hpp>

#include <algorithm>
#include <functional>
#include <map>
#include <ostream>
#include <string>
#include <tuple>
#include <vector>

#include "tests/support/texts.hpp"

namespace sparsix {

inline void PrintTo(const Alignment& hit, std::ostream* out) {
  *out << hit.document << ':' << hit.start << '-' << hit.end << static_cast<char>(hit.strand) << hit.distance;
}

namespace testing {

class NaiveAligner {
 public:
  /// Letters as numbers. A base is its place in ACGT.
  using Text = std::vector<std::uint32_t>;
  /// For each letter, the numbers that it matches.
  using Pattern = std::vector<std::vector<std::uint32_t>>;

  NaiveAligner(Documents documents, Alphabet alphabet)
      : documents_(std::move(documents)), alphabet_(alphabet) {}

  [[nodiscard]] std::vector<Alignment> align(const std::string& pattern, const SearchOptions& options) const {
    return align_any({sets_of(pattern, options)}, options);
  }

  /// For a pattern that may be written in any of several ways.
  [[nodiscard]] std::vector<Alignment> align_any(const std::vector<Pattern>& ways,
                                                 const SearchOptions& options) const {
    std::vector<Alignment> hits;
    const Strand forward = alphabet_ == Alphabet::dna ? Strand::forward : Strand::none;
    for (std::uint64_t document = 0; document < documents_.size(); ++document) {
      const Text all = letters_of(documents_[document]);
      for (auto begin = all.begin(); begin != all.end();) {
        const auto end = alphabet_ == Alphabet::dna ? std::find(begin, all.end(), no_base) : all.end();
        const std::uint64_t first = begin - all.begin();
        const std::uint64_t last = end - all.begin();
        for (const Span& span : spans({begin, end}, ways, options))
          hits.push_back({document, first + span.start, first + span.end, span.distance, forward});
        for (const Span& span : options.both_strands ? spans(reversed({begin, end}), ways, options) : Spans())
          hits.push_back({document, last - span.end, last - span.start, span.distance, Strand::reverse});
        begin = end == all.end() ? end : end + 1;
      }
    }
    if (options.best && !hits.empty()) {
      const std::uint32_t least = std::ranges::min(hits, {}, &Alignment::distance).distance;
      std::erase_if(hits, [&](const Alignment& hit) { return hit.distance != least; });
    }
    std::ranges::sort(hits, {}, [](const Alignment& hit) {
      return std::tuple(hit.document, hit.start, hit.strand, hit.distance, hit.end);
    });
    hits.resize(std::min<std::uint64_t>(hits.size(), options.limit));
    return hits;
  }

  /// Whether `cigar` lays the pattern and its PAMs on the hit, with just its distance and no edit in a PAM.
  [[nodiscard]] bool explains(const std::string& cigar, const std::string& pattern, const Alignment& hit,
                              const SearchOptions& options) const {
    const Text all = letters_of(documents_[hit.document]);
    Text text(all.data() + hit.start, all.data() + hit.end);
    std::string steps;
    for (std::size_t at = 0, digits = 0; at < cigar.size(); at += digits + 1) {
      const std::size_t count = std::stoul(cigar.substr(at), &digits);
      steps.append(count, cigar[at + digits]);
    }
    if (hit.strand == Strand::reverse) {
      text = reversed(text);
      std::ranges::reverse(steps);
    }
    Pattern whole = codes_of(options.pam5);
    for (const Pattern& part : {sets_of(pattern, options), codes_of(options.pam)})
      whole.insert(whole.end(), part.begin(), part.end());
    std::size_t i = 0;
    std::size_t j = 0;
    for (const char step : steps) {
      const std::size_t next = i + (step == 'D' ? 0 : 1);
      if (step != '=' && (i < options.pam5.size() || next > whole.size() - options.pam.size())) return false;
      if (step == '=' || step == 'X') {
        if (i == whole.size() || j == text.size() || has(whole[i], text[j]) != (step == '=')) return false;
      } else if (options.edits == 0) {
        return false;
      }
      i = next;
      j += step == 'I' ? 0 : 1;
    }
    return i == whole.size() && j == text.size() &&
           steps.size() - std::ranges::count(steps, '=') == hit.distance;
  }

 private:
  static constexpr std::uint32_t no_base = 4;
  static constexpr std::uint32_t far = 1000000;
  struct Span {
    std::size_t start;
    std::size_t end;
    std::uint32_t distance;
  };
  using Spans = std::vector<Span>;
  /// A distance and a span's length, of which the least pair is the best.
  using Cell = std::pair<std::uint32_t, std::size_t>;

  static bool has(const std::vector<std::uint32_t>& set, std::uint32_t letter) {
    return std::ranges::count(set, letter) != 0;
  }

  static Text reversed(Text text) {
    std::ranges::reverse(text);
    for (std::uint32_t& base : text) base = 3 - base;
    return text;
  }

  static char upper(char letter) {
    return letter >= 'a' && letter <= 'z' ? static_cast<char>(letter - 32) : letter;
  }

  [[nodiscard]] Text letters_of(std::string_view bytes) const {
    const unsigned width = letter_bytes(alphabet_);
    Text text(bytes.size() / width);
    for (std::size_t i = 0; i < bytes.size(); ++i) {
      const char byte =
          alphabet_ == Alphabet::dna || alphabet_ == Alphabet::protein ? upper(bytes[i]) : bytes[i];
      text[i / width] |= std::uint32_t{static_cast<std::uint8_t>(byte)} << (8 * (i % width));
      if (alphabet_ == Alphabet::dna)
        text[i] = std::min<std::size_t>(std::string_view("ACGT").find(byte == 'U' ? 'T' : byte), no_base);
    }
    return text;
  }

  [[nodiscard]] Pattern codes_of(std::string_view codes) const {
    static const std::map<char, std::string_view> bases{
        {'R', "AG"},  {'Y', "CT"},  {'S', "CG"},  {'W', "AT"},  {'K', "GT"},  {'M', "AC"},
        {'B', "CGT"}, {'D', "AGT"}, {'H', "ACT"}, {'V', "ACG"}, {'N', "ACGT"}};
    Pattern sets;
    for (const char code : codes)
      sets.push_back(
          letters_of(bases.contains(upper(code)) ? bases.at(upper(code)) : std::string_view(&code, 1)));
    return sets;
  }

  [[nodiscard]] Pattern sets_of(const std::string& pattern, const SearchOptions& options) const {
    if (options.iupac) return codes_of(pattern);
    Pattern sets;
    for (const std::uint32_t letter : letters_of(pattern)) {
      Text& set = sets.emplace_back(1, letter);
      for (std::size_t start = 0; start < options.equate.size();) {
        const Text group = letters_of(options.equate.substr(start, options.equate.find(',', start) - start));
        if (has(group, letter)) set.insert(set.end(), group.begin(), group.end());
        start += group.size() + 1;
      }
    }
    return sets;
  }

  static bool lies_at(const Pattern& pam, const Text& text, std::size_t start) {
    if (start > text.size() || pam.size() > text.size() - start) return false;
    for (std::size_t i = 0; i < pam.size(); ++i) {
      if (!has(pam[i], text[start + i])) return false;
    }
    return true;
  }

  /// For each end, the best of the spans whose start is allowed.
  static std::vector<Cell> last_row(const Text& text, const std::vector<Pattern>& ways, bool gaps,
                                    const std::function<bool(std::size_t)>& may_start) {
    const std::uint32_t gap = gaps ? 1 : far;
    const auto plus = [](Cell cell, std::uint32_t cost, std::size_t letters) {
      return Cell(std::min(cell.first + cost, far), cell.second + letters);
    };
    std::vector<Cell> best(text.size() + 1, {far, 0});
    for (const Pattern& pattern : ways) {
      std::vector<Cell> row(text.size() + 1, {far, 0});
      for (std::size_t end = 0; end <= text.size(); ++end) {
        if (end != 0) row[end] = plus(row[end - 1], gap, 1);
        if (may_start(end)) row[end] = {0, 0};
      }
      for (const Text& set : pattern) {
        Cell diagonal = std::exchange(row[0], plus(row[0], gap, 0));
        for (std::size_t end = 1; end <= text.size(); ++end) {
          const Cell along = plus(diagonal, has(set, text[end - 1]) ? 0 : 1, 1);
          diagonal =
              std::exchange(row[end], std::min({along, plus(row[end], gap, 0), plus(row[end - 1], gap, 1)}));
        }
      }
      for (std::size_t end = 0; end <= text.size(); ++end) best[end] = std::min(best[end], row[end]);
    }
    return best;
  }

  [[nodiscard]] Spans spans(const Text& text, const std::vector<Pattern>& ways,
                            const SearchOptions& options) const {
    const std::uint32_t most = options.edits + options.mismatches;
    const Pattern before = codes_of(options.pam5);
    const Pattern after = codes_of(options.pam);
    Spans found;
    if (!before.empty() && after.empty()) {
      for (std::size_t start = 0; start < text.size(); ++start) {
        if (!lies_at(before, text, start)) continue;
        const std::size_t from = start + before.size();
        const Text rest(text.data() + from,
                        text.data() + std::min(text.size(), from + ways[0].size() + most));
        const Cell best =
            std::ranges::min(last_row(rest, ways, options.edits != 0, [](auto at) { return at == 0; }));
        if (best.first <= most) found.push_back({start, from + best.second, best.first});
      }
      return found;
    }
    const std::vector<Cell> d = last_row(text, ways, options.edits != 0, [&](std::size_t at) {
      return lies_at(before, text, at - before.size());
    });
    bool fell = true;
    for (std::size_t end = 0; end <= text.size(); ++end) {
      const auto [distance, length] = d[end];
      if (end != 0 && distance != d[end - 1].first) fell = distance < d[end - 1].first;
      const bool bottom = fell && (end == text.size() || d[end + 1].first > distance);
      const bool hit =
          !after.empty() ? lies_at(after, text, end) : options.edits == 0 || distance == 0 || bottom;
      if (hit && distance <= most)
        found.push_back({end - length - before.size(), end + after.size(), distance});
    }
    return found;
  }

  Documents documents_;
  Alphabet alphabet_;
};

}  // namespace testing
}  // namespace sparsix
