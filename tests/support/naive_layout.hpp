#pragma once

#include <gtest/gtest.h>

#include <algorithm>
#include <string>
#include <vector>

#include "tests/support/memory_index.hpp"

namespace sparsix::testing {

/// A block boundary inside a segment or at its end, with the symbols on either side, a byte each.
struct Boundary {
  std::uint64_t ordinal;
  std::string block_before;  ///< Empty at the start of a segment.
  std::string_view suffix;   ///< Empty at its end.
};

/// The segments of some documents and their boundaries, from the definitions.
class NaiveLayout {
 public:
  NaiveLayout(const Documents& documents, const detail::ShardSettings& settings) {
    for (const std::string& document : documents) {
      segments_.emplace_back();
      for (const char letter : document) {
        const std::size_t base = std::string_view("ACGTUacgtu").find(letter);
        if (settings.alphabet != Alphabet::dna) {
          segments_.back() += letter;
        } else if (base == std::string_view::npos) {
          segments_.emplace_back();
        } else {
          segments_.back() += static_cast<char>(std::min<std::size_t>(base % 5, 3));
        }
      }
    }
    const std::size_t block = settings.block_length * letter_bytes(settings.alphabet);
    std::uint64_t first = 0;
    for (const std::string_view segment : segments_) {
      for (std::size_t at = 0; at <= segment.size() && !segment.empty(); at += block) {
        boundaries.push_back({first + at / block,
                              std::string(at == 0 ? "" : segment.substr(at - block, block)),
                              segment.substr(at)});
      }
      first += (segment.size() + block - 1) / block;
    }
    std::stable_sort(boundaries.begin(), boundaries.end(),
                     [](const auto& a, const auto& b) { return a.suffix < b.suffix; });
    std::copy_if(boundaries.begin(), boundaries.end(), std::back_inserter(samples),
                 [](const auto& b) { return !b.suffix.empty(); });
  }
  NaiveLayout(const NaiveLayout&) = delete;
  NaiveLayout& operator=(const NaiveLayout&) = delete;
  ~NaiveLayout() = default;

  std::vector<Boundary> boundaries;  ///< By suffix, then by segment.
  std::vector<Boundary> samples;     ///< Those with a suffix: SA_r.

 private:
  std::vector<std::string> segments_;
};

/// Calls check(layout, shard) on an index of each kind of text, for each alphabet and several block lengths.
template <class Check>
void for_each_small_index(unsigned leaf_size, std::size_t length, Check check) {
  for (const Alphabet alphabet : {Alphabet::dna, Alphabet::bytes, Alphabet::u16}) {
    for (const unsigned r : {1, 2, 3, 4, 7, 8, 17, 32}) {
      for (unsigned kind = 0; kind < TextMaker::kinds && !::testing::Test::HasFailure(); ++kind) {
        SCOPED_TRACE(::testing::Message() << to_string(alphabet) << ", r " << r << ", kind " << kind);
        TextMaker maker(alphabet, r * 10 + kind);
        const Documents documents =
            maker.collection(kind, std::min<std::size_t>(length, 150 * r) + maker.below(r));
        const detail::ShardSettings settings = settings_for(alphabet, r, leaf_size);
        const format::IndexFile file = MemoryIndex(documents, settings).map();
        check(NaiveLayout(documents, settings), detail::Shard(file));
      }
    }
  }
}

}  // namespace sparsix::testing
