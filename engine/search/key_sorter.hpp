#pragma once

#include <cstdint>
#include <span>

#include "engine/bits/buffer.hpp"
#include "engine/bits/kernel_choice.hpp"
#include "engine/search/hit_key.hpp"
#include "engine/search/meter.hpp"

namespace sparsix::detail {

/// What the keys of a search may hold.
struct KeyRange {
  std::uint64_t text_length = 0;  ///< No position is higher.
  bool strands = false;
  bool distances = false;
  bool lengths = false;  ///< Without it they may hold those all the same, and lose them.
};

/// Collects keys, and gives the first of them back in order. Sorting is the largest part of what a frequent
/// pattern costs, so where keys fit 32 bits without their unused fields, they are held and sorted so.
class KeySorter {
 public:
  KeySorter(KernelId kernel, Meter& meter) : kernel_(kernel), meter_(meter) {}

  /// Empties it. From now on it holds little more than twice the `wanted` keys.
  void reset(const KeyRange& range, std::uint64_t wanted);
  void add(std::span<const HitKey> keys);

  /// How many drain() would give.
  [[nodiscard]] std::uint64_t size() const { return std::min(narrow_.size() + wide_.size(), wanted_); }

  /// Gives `sink` the wanted keys in order. Returns false if it wanted no more.
  bool drain(KeySink sink);

  /// Frees what an unusually long list took.
  void trim();

 private:
  template <class Word>
  void add_to(Buffer<Word>& words, std::span<const HitKey> keys);
  template <class Word>
  bool drain_from(Buffer<Word>& words, KeySink sink);
  template <class Word>
  void sort(std::span<Word> words, std::uint64_t wanted);
  template <class Word>
  void split_and_sort(std::span<Word> words, std::uint64_t wanted);

  KernelId kernel_;
  Meter& meter_;
  std::uint64_t wanted_ = 0;
  unsigned unused_bits_ = 0;  ///< The low bits that are 0 in every key.
  bool fits_narrow_ = false;
  Buffer<std::uint32_t> narrow_;
  Buffer<std::uint64_t> wide_;
  Buffer<std::uint64_t> scratch_;
  Buffer<HitKey> piece_;
};

}  // namespace sparsix::detail
