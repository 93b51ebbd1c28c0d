#pragma once

#include <sparsix/mems.hpp>
#include <sparsix/repeats.hpp>

#include <algorithm>
#include <ostream>
#include <string>
#include <unordered_map>
#include <vector>

#include "tests/support/naive.hpp"

namespace sparsix {

inline void PrintTo(const Repeat& span, std::ostream* out) {
  *out << span.document << ":[" << span.start << ',' << span.end << ')';
}

inline void PrintTo(const Mem& mem, std::ostream* out) {
  *out << '[' << mem.start << ',' << mem.end << ")=" << mem.document << ':' << mem.position
       << static_cast<char>(mem.strand);
}

namespace testing {

/// Any letter that is not one of ACGT stays as it is.
inline std::string reverse_complement(std::string bases) {
  std::ranges::reverse(bases);
  for (char& base : bases) {
    if (const std::size_t code = std::string_view("ACGT").find(base); code < 4) base = "TGCA"[code];
  }
  return bases;
}

/// Repeats and maximal exact matches, straight from their definitions.
class NaivePairs {
 public:
  NaivePairs(Documents documents, Alphabet alphabet)
      : documents_(std::move(documents)), alphabet_(alphabet), width_(letter_bytes(alphabet)) {
    for (std::string& document : documents_) document = plain_letters(document, alphabet_, '#');
  }

  [[nodiscard]] std::vector<Repeat> repeats(std::size_t length, bool keep_first) const {
    std::unordered_map<std::string_view, std::size_t> seen;
    if (!keep_first) for_each_window(length, [&](auto, auto, std::string_view window) { ++seen[window]; });
    std::vector<Repeat> spans;
    for_each_window(length, [&](std::size_t document, std::size_t start, std::string_view window) {
      if ((keep_first ? ++seen[window] : seen[window]) < 2) return;
      if (spans.empty() || spans.back().document != document || spans.back().end < start)
        spans.push_back({document, start, 0});
      spans.back().end = start + length;
    });
    return spans;
  }

  [[nodiscard]] std::vector<Mem> mems(const std::string& query, const MemOptions& options) const {
    const std::string forward = plain_letters(query, alphabet_, '?');
    std::vector<Mem> found;
    add_mems(forward, alphabet_ == Alphabet::dna ? Strand::forward : Strand::none, options.min_length, found);
    if (options.both_strands)
      add_mems(reverse_complement(forward), Strand::reverse, options.min_length, found);
    std::sort(found.begin(), found.end());
    return found;
  }

 private:
  template <class Visit>
  void for_each_window(std::size_t length, Visit visit) const {
    for (std::size_t document = 0; document < documents_.size(); ++document) {
      const std::string_view text = documents_[document];
      for (std::size_t start = 0; (start + length) * width_ <= text.size(); ++start) {
        const std::string_view window = text.substr(start * width_, length * width_);
        if (alphabet_ != Alphabet::dna || window.find('#') == std::string_view::npos)
          visit(document, start, window);
      }
    }
  }

  /// Walks each diagonal from its top or left edge, and notes its stretches of equal letters.
  void add_mems(const std::string& query, Strand strand, std::size_t least, std::vector<Mem>& found) const {
    const std::size_t rows = query.size() / width_;
    for (std::size_t document = 0; document < documents_.size(); ++document) {
      const std::size_t columns = documents_[document].size() / width_;
      for (std::size_t edge = 1; edge < rows + columns; ++edge) {
        std::size_t i = edge < rows ? rows - edge : 0;
        std::size_t j = edge < rows ? 0 : edge - rows;
        for (std::size_t equal = 0; i <= rows && j <= columns; ++i, ++j) {
          if (i < rows && j < columns &&
              same(query.data() + i * width_, documents_[document].data() + j * width_)) {
            ++equal;
            continue;
          }
          const std::size_t start = strand == Strand::reverse ? rows - i : i - equal;
          if (equal >= least) found.push_back({start, start + equal, document, j - equal, strand});
          equal = 0;
        }
      }
    }
  }

  [[nodiscard]] bool same(const char* a, const char* b) const {
    for (std::size_t byte = 0; byte < width_; ++byte) {
      if (a[byte] != b[byte]) return false;
    }
    return true;
  }

  Documents documents_;
  Alphabet alphabet_;
  std::size_t width_;
};

}  // namespace testing
}  // namespace sparsix
