// The peer SA+: a full suffix array behind a prefix table, with a batch's binary searches run in lockstep.
#pragma once

#include <cstdint>
#include <span>
#include <string_view>
#include <vector>

#include "worker.hpp"

namespace bench {

struct SuffixArray {
  std::string_view text;
  std::span<const std::int32_t> suffixes;
};

/// The ranks [begin, end) of a suffix array.
struct Ranks {
  std::uint32_t begin = 0;
  std::uint32_t end = 0;
};

/// Numbers the strings of a few letters, in sorted order: over ACGT for DNA, else over all bytes.
class PrefixKeys {
 public:
  PrefixKeys(bool dna, std::size_t text_length);

  [[nodiscard]] std::uint32_t size() const { return std::uint32_t{1} << (bits_ * letters_); }
  [[nodiscard]] std::string spell(std::uint32_t key) const;
  /// The keys that agree with `pattern` as far as both go. A DNA pattern must be over ACGT.
  [[nodiscard]] Ranks of(std::string_view pattern) const;
  [[nodiscard]] std::size_t letters() const { return letters_; }

 private:
  unsigned bits_;
  unsigned letters_;
};

/// For each key, the number of suffixes below it; then the number of all suffixes.
std::vector<std::uint32_t> build_prefix_table(const SuffixArray& array, const PrefixKeys& keys);

class PrefixSearch {
 public:
  PrefixSearch(SuffixArray array, PrefixKeys keys, std::span<const std::uint32_t> table)
      : array_(array), keys_(keys), table_(table) {}

  /// Sets ranks[i] to the suffixes that start with patterns[i].
  void find(Patterns patterns, std::span<Ranks> ranks);

 private:
  /// What is known of one pattern: the ranges in which its first hit, and the end of its hits, lie.
  struct Bounds {
    Ranks first;
    Ranks past;
  };

  [[nodiscard]] Bounds start(std::string_view pattern) const;
  void probe(std::string_view pattern, Bounds& bounds) const;
  [[nodiscard]] static std::uint32_t next_rank(const Bounds& bounds);
  /// Keeps search `i` for another round, unless it is over.
  void enqueue(std::uint32_t i, std::size_t& waiting);

  SuffixArray array_;
  PrefixKeys keys_;
  std::span<const std::uint32_t> table_;
  std::vector<Bounds> bounds_;
  std::vector<std::uint32_t> active_;
};

}  // namespace bench
