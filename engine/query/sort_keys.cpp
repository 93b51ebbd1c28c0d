#include "engine/query/sort_keys.hpp"

#include <boost/sort/pdqsort/pdqsort.hpp>

#include <array>

namespace sparsix::detail {
namespace {

constexpr std::size_t few_keys = 12;
constexpr unsigned most_bucket_bits = 11;

/// No branch depends on the keys, and mispredictions are all that sorting so few would cost.
void sort_few(std::span<HitKey> keys) {
  for (std::size_t size = 1; size < keys.size(); ++size) {
    HitKey larger = keys[size];
    for (std::size_t i = 0; i < size; ++i) {
      const HitKey key = keys[i];
      keys[i] = std::min(key, larger);
      larger ^= key ^ keys[i];
    }
    keys[size] = larger;
  }
}

/// Deals the keys into about as many equal ranges, which leaves hits that are spread over the text all
/// but sorted. Crowded ranges go to the general sort, and an insertion pass settles the rest.
void sort_by_ranges(std::span<HitKey> keys, Buffer<HitKey>& scratch) {
  HitKey least = keys[0];
  HitKey most = keys[0];
  for (const HitKey key : keys) {
    least = std::min(least, key);
    most = std::max(most, key);
  }
  const unsigned bucket_bits = std::min(bits_for(keys.size()) + 1, most_bucket_bits);
  const unsigned shift = std::max(bits_for(most - least), bucket_bits) - bucket_bits;
  std::array<std::uint16_t, 1 << most_bucket_bits> places;
  const std::span buckets(places.data(), ((most - least) >> shift) + 1);
  std::fill(buckets.begin(), buckets.end(), 0);
  for (const HitKey key : keys) ++buckets[(key - least) >> shift];
  std::uint16_t largest = 0;
  for (std::uint16_t before = 0; std::uint16_t & bucket : buckets) {
    largest = std::max(largest, bucket);
    before += std::exchange(bucket, before);
  }
  scratch.resize(keys.size());
  for (const HitKey key : keys) scratch[buckets[(key - least) >> shift]++] = key;
  for (std::size_t i = 0, begin = 0; largest > 2 * few_keys && i < buckets.size(); begin = buckets[i++]) {
    if (buckets[i] - begin > 2 * few_keys)
      boost::sort::pdqsort_branchless(&scratch[begin], scratch.data() + buckets[i]);
  }
  for (std::size_t size = 0; size < keys.size(); ++size) {
    std::size_t place = size;
    for (; place != 0 && keys[place - 1] > scratch[size]; --place) keys[place] = keys[place - 1];
    keys[place] = scratch[size];
  }
}

}  // namespace

void sort_keys(std::span<HitKey> keys, Buffer<HitKey>& scratch) {
  if (keys.size() <= few_keys) return sort_few(keys);
  if (keys.size() <= 1 << 14) return sort_by_ranges(keys, scratch);
  boost::sort::pdqsort_branchless(keys.begin(), keys.end());
}

}  // namespace sparsix::detail
