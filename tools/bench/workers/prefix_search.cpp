#include "prefix_search.hpp"

#include <algorithm>
#include <bit>
#include <string>

namespace bench {
namespace {

int compare_suffix(const SuffixArray& array, std::int32_t position, std::string_view pattern) {
  return array.text.substr(position, pattern.size()).compare(pattern);
}

/// Fills the entries of `part`, which all lie within `ranks`.
void fill_table(const SuffixArray& array, const PrefixKeys& keys, Ranks part, Ranks ranks,
                std::vector<std::uint32_t>& table) {
  if (part.begin == part.end || ranks.begin == ranks.end) {
    std::fill(table.begin() + part.begin, table.begin() + part.end, ranks.begin);
    return;
  }
  const std::uint32_t key = (part.begin + part.end) / 2;
  const std::string prefix = keys.spell(key);
  const auto all = array.suffixes.begin();
  const auto is_below = [&](std::int32_t position) { return compare_suffix(array, position, prefix) < 0; };
  table[key] = std::partition_point(all + ranks.begin, all + ranks.end, is_below) - all;
  fill_table(array, keys, {part.begin, key}, {ranks.begin, table[key]}, table);
  fill_table(array, keys, {key + 1, part.end}, {table[key], ranks.end}, table);
}

}  // namespace

// The table has at most 2^24 entries, and no more than the text has letters.
PrefixKeys::PrefixKeys(bool dna, std::size_t text_length)
    : bits_(dna ? 2 : 8), letters_(std::clamp<unsigned>(std::bit_width(text_length / 2), 8, 24) / bits_) {}

std::string PrefixKeys::spell(std::uint32_t key) const {
  std::string prefix(letters_, '\0');
  for (unsigned i = letters_; i-- > 0; key >>= bits_) {
    prefix[i] = bits_ == 2 ? "ACGT"[key & 3] : static_cast<char>(key);
  }
  return prefix;
}

Ranks PrefixKeys::of(std::string_view pattern) const {
  const std::string_view known = pattern.substr(0, letters_);
  std::uint32_t key = 0;
  for (const unsigned char letter : known) {
    key = key << bits_ | (bits_ == 2 ? ((letter >> 1) ^ (letter >> 2)) & 3 : letter);
  }
  const std::size_t free_bits = bits_ * (letters_ - known.size());
  return {key << free_bits, (key + 1) << free_bits};
}

std::vector<std::uint32_t> build_prefix_table(const SuffixArray& array, const PrefixKeys& keys) {
  const auto size = static_cast<std::uint32_t>(array.suffixes.size());
  std::vector<std::uint32_t> table(keys.size() + 1, size);
  fill_table(array, keys, {0, keys.size()}, {0, size}, table);
  return table;
}

PrefixSearch::Bounds PrefixSearch::start(std::string_view pattern) const {
  const Ranks keys = keys_.of(pattern);
  const Ranks last{table_[keys.end - 1], table_[keys.end]};
  if (pattern.size() >= keys_.letters()) return {last, last};
  // A short pattern followed by a separator may sort below its first key.
  return {{keys.begin == 0 ? 0 : table_[keys.begin - 1], table_[keys.begin]}, last};
}

std::uint32_t PrefixSearch::next_rank(const Bounds& bounds) {
  const Ranks open = bounds.first.begin < bounds.first.end ? bounds.first : bounds.past;
  return open.begin + (open.end - open.begin) / 2;
}

// Each comparison narrows both bounds, so a rare pattern costs one binary search and not two.
void PrefixSearch::probe(std::string_view pattern, Bounds& bounds) const {
  const std::uint32_t rank = next_rank(bounds);
  const int order = compare_suffix(array_, array_.suffixes[rank], pattern);
  const auto narrow = [rank](Ranks& range, bool is_above) {
    range.begin = is_above ? std::max(range.begin, rank + 1) : range.begin;
    range.end = is_above ? range.end : std::min(range.end, rank);
  };
  narrow(bounds.first, order < 0);
  narrow(bounds.past, order <= 0);
}

void PrefixSearch::enqueue(std::uint32_t i, std::size_t& waiting) {
  const Bounds& bounds = bounds_[i];
  if (bounds.first.begin >= bounds.first.end && bounds.past.begin >= bounds.past.end) return;
  __builtin_prefetch(&array_.suffixes[next_rank(bounds)]);
  active_[waiting++] = i;
}

void PrefixSearch::find(Patterns patterns, std::span<Ranks> ranks) {
  bounds_.resize(patterns.size());
  active_.resize(patterns.size());
  for (const std::string_view pattern : patterns) __builtin_prefetch(&table_[keys_.of(pattern).end - 1]);
  std::size_t waiting = 0;
  for (std::uint32_t i = 0; i < patterns.size(); ++i) {
    bounds_[i] = start(patterns[i]);
    enqueue(i, waiting);
  }
  while (waiting > 0) {
    const auto round = std::span(active_).first(waiting);
    for (const std::uint32_t i : round) {
      const char* suffix = &array_.text[array_.suffixes[next_rank(bounds_[i])]];
      __builtin_prefetch(suffix);
      __builtin_prefetch(suffix + std::min<std::size_t>(patterns[i].size() - 1, 63));
    }
    waiting = 0;
    for (const std::uint32_t i : round) {
      probe(patterns[i], bounds_[i]);
      enqueue(i, waiting);
    }
  }
  for (std::size_t i = 0; i < patterns.size(); ++i)
    ranks[i] = {bounds_[i].first.begin, bounds_[i].past.begin};
}

}  // namespace bench
