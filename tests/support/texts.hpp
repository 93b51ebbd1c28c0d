#pragma once

#include <sparsix/types.hpp>

#include <random>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace sparsix::testing {

using Documents = std::vector<std::string>;

/// Seeded texts of the kinds that break indexes, and patterns to look for in them.
class TextMaker {
 public:
  TextMaker(Alphabet alphabet, std::uint64_t seed)
      : alphabet_(alphabet), width_(letter_bytes(alphabet)), random_(seed) {}

  std::size_t below(std::size_t limit) { return random_() % limit; }

  /// Letter 0 is what padding is made of. The bytes of different tokens agree, to tempt hits at half a token.
  [[nodiscard]] std::string letter(std::size_t number) const {
    if (alphabet_ == Alphabet::dna) return {"ATCG"[number % 4]};
    if (alphabet_ == Alphabet::protein) return {"ACDEFGHIKLMNPQRSTVWY*-"[number % 22]};
    if (alphabet_ == Alphabet::bytes) return {static_cast<char>(number * 255)};
    std::string token;
    for (unsigned byte = 0; byte < width_; ++byte)
      token += static_cast<char>((number >> (2 * byte)) % 4 * 85);
    return token;
  }

  std::string random(std::size_t length, std::size_t letters = 256) {
    std::string text;
    for (std::size_t i = 0; i < length; ++i) text += letter(below(letters));
    return text;
  }

  [[nodiscard]] std::string periodic(const std::string& period, std::size_t length) const {
    std::string text;
    while (text.size() < length * width_) text += period;
    return text.substr(0, length * width_);
  }

  [[nodiscard]] std::string fibonacci(std::size_t length) const {
    std::string shorter = letter(1);
    std::string longer = letter(0);
    while (longer.size() < length * width_) {
      shorter.insert(0, longer);
      shorter.swap(longer);
    }
    return longer.substr(0, length * width_);
  }

  std::string mutated(std::string text, std::size_t changes) {
    for (; changes != 0 && !text.empty(); --changes)
      text.replace(below(text.size() / width_) * width_, width_, random(1));
    return text;
  }

  /// With the other case, and for DNA with U and breaks, as sequence files have them.
  std::string as_found(std::string text, std::size_t changes) {
    if (alphabet_ != Alphabet::dna && alphabet_ != Alphabet::protein) return text;
    for (; changes != 0 && !text.empty(); --changes) {
      const std::size_t start = below(text.size());
      const std::size_t kind = below(alphabet_ == Alphabet::dna ? 4 : 1);
      for (std::size_t i = start, end = std::min(text.size(), start + 1 + below(kind < 2 ? 70 : 4)); i < end;
           ++i) {
        if (kind == 0 && text[i] >= 'A' && text[i] <= 'Z') text[i] += 'a' - 'A';
        if (kind == 1 && text[i] == 'T') text[i] = 'U';
        if (kind >= 2) text[i] = kind == 2 ? 'N' : "nRY-"[below(4)];
      }
    }
    return text;
  }

  static constexpr unsigned kinds = 8;

  /// About `length` letters in all.
  Documents collection(unsigned kind, std::size_t length) {
    Documents documents;
    switch (kind % kinds) {
      case 0:
        return {as_found(random(length), 12)};
      case 1:
        return {random(length, 2)};
      case 2:
        return {periodic(letter(0), length), periodic(letter(0), below(70))};
      case 3:
        return {fibonacci(length)};
      case 4:
        return {mutated(periodic(random(1 + below(12), 3), length), below(4))};
      case 5:
        for (std::size_t i = 0; i < length / 10; ++i)
          documents.push_back(as_found(random(below(20), 3), below(2)));
        return documents;
      case 6:
        documents.assign(6, random(length / 6, 4));
        documents.push_back(mutated(documents[0], 2));
        documents.push_back(random(1 + below(3)) + documents[0]);
        return documents;
      default:
        for (std::size_t i = 0; i < 4; ++i) {
          documents.push_back(random(below(9), 3) + periodic(letter(i % 2), length / 4) +
                              random(below(9), 3));
        }
        return documents;
    }
  }

  /// A piece of the documents laid end to end, so that some cross from one into the next.
  std::string cut_from(const Documents& documents, std::size_t length) {
    std::string all;
    for (const std::string& document : documents) all += document;
    if (all.empty()) return random(length);
    return all.substr(below(all.size() / width_) * width_, length * width_);
  }

  /// Patterns of each length up to `longest`, and some longer: present, nearly so, and at random.
  std::vector<std::string> patterns(const Documents& documents, std::size_t longest) {
    std::vector<std::string> found;
    for (std::size_t length = 1; length <= longest; length += 1 + length / 12) {
      found.push_back(cut_from(documents, length));
      found.push_back(length % 2 == 0 ? mutated(cut_from(documents, length), 1) : random(length, 2));
    }
    for (const std::size_t length : {150, 700}) found.push_back(cut_from(documents, length));
    found.push_back(periodic(letter(0), 1 + below(longest)));
    for (const std::string& document : {documents.front(), documents.back()}) {
      if (document.empty()) continue;
      found.push_back(
          document.substr(document.size() - std::min(document.size(), (1 + below(longest)) * width_)));
      found.push_back(found.back() + letter(0));
      found.push_back(document.substr(0, (1 + below(longest)) * width_));
      found.push_back(letter(0) + found.back());
    }
    return found;
  }

 private:
  Alphabet alphabet_;
  std::size_t width_;
  std::mt19937_64 random_;
};

}  // namespace sparsix::testing
