#include "engine/search/key_sorter.hpp"

#include <gtest/gtest.h>

#include <random>
#include <vector>

namespace sparsix::detail {
namespace {

std::vector<HitKey> sorted_by(KernelId kernel, std::span<const HitKey> keys, const KeyRange& range,
                              std::uint64_t wanted) {
  const Limits limits;
  Watch watch(limits);
  Meter meter(watch);
  KeySorter sorter(kernel, meter);
  sorter.reset(range, wanted);
  for (std::size_t done = 0; done < keys.size(); done += keys_in_piece)
    sorter.add(keys.subspan(done, std::min<std::size_t>(keys_in_piece, keys.size() - done)));
  std::vector<HitKey> sorted;
  sorter.drain([&](std::span<HitKey> piece) {
    sorted.insert(sorted.end(), piece.begin(), piece.end());
    return true;
  });
  return sorted;
}

void expect_standard_order(std::size_t size, unsigned position_bits, unsigned fields) {
  std::mt19937_64 random(size + position_bits);
  const KeyRange range{low_mask(position_bits), fields >= 1, fields >= 2, fields >= 3};
  const bool clustered = size % 2 != 0;
  std::vector<HitKey> keys(size);
  for (HitKey& key : keys) {
    key = HitKey((random() & range.text_length) >> (clustered ? random() % 40 : 0),
                 range.strands && random() % 2 == 0, range.distances ? random() % 9 : 0)
              .longer_by(range.lengths ? random() % 17 : 0);
  }
  std::vector<HitKey> expected = keys;
  std::sort(expected.begin(), expected.end());
  for (const std::uint64_t wanted : {no_limit, std::uint64_t{size / 5 + 1}}) {
    expected.resize(std::min<std::uint64_t>(size, wanted));
    for (const KernelId kernel : {KernelId::portable, supported_kernels().back()})
      ASSERT_TRUE(sorted_by(kernel, keys, range, wanted) == expected) << size << " of " << position_bits;
  }
}

TEST(KeySorter, EqualsTheStandardSort) {
  for (const std::size_t size : {0, 1, 2, 8, 9, 100, 255, 256, 8193, 20000}) {
    for (const unsigned bits : {0, 3, 26, 27, 31, 32, 33, 38}) {
      for (const unsigned fields : {0, 1, 2, 3}) expect_standard_order(size, bits, fields);
    }
  }
}

TEST(KeySorter, SplitsLongListsFirst) {
  expect_standard_order(1'100'000, 30, 0);
  expect_standard_order(1'100'001, 38, 3);
}

}  // namespace
}  // namespace sparsix::detail
