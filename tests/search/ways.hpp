#pragma once

// Which way a query takes depends on costs. So here each way of a search is taken by force.

#include <gtest/gtest.h>

#include "engine/bits/kernel_choice.hpp"
#include "engine/index/shard_set.hpp"
#include "engine/search/meter.hpp"
#include "engine/search/shard_search.hpp"
#include "tests/support/memory_index.hpp"
#include "tests/support/naive_align.hpp"

namespace sparsix::testing {

inline auto every_alphabet() {
  return ::testing::Values(Alphabet::dna, Alphabet::protein, Alphabet::bytes, Alphabet::u16, Alphabet::u32);
}

inline std::string alphabet_name(const ::testing::TestParamInfo<Alphabet>& named) {
  return std::string(to_string(named.param));
}

class WaysTest : public ::testing::TestWithParam<Alphabet> {
 protected:
  /// Expects the same hits from the index, in either order, and from a scan, under every kernel.
  template <class Search>
  void expect_ways(const format::IndexFile& file, const std::string& pattern, const SearchOptions& options,
                   const std::vector<Alignment>& expected, const std::function<void(Search&)>& adjust = {}) {
    const detail::ShardFiles files{format::IndexFile::from_bytes(file.bytes())};
    const detail::ShardSet shards({&files, 1});
    const std::string_view view = pattern;
    const detail::Batch batch{{&view, 1}, &options, shards.coding(), detail::Goal::align, 1};
    const detail::Target target{0, 0, shards[0]};
    for (const detail::KernelId kernel : detail::supported_kernels()) {
      SCOPED_TRACE(::testing::PrintToString(pattern) + ", kernel " +
                   std::to_string(static_cast<int>(kernel)));
      Search search(kernel, meter_);
      if (adjust) adjust(search);
      search.begin(batch);
      const auto hits_of = [&](const detail::Buffer<detail::HitKey>& keys) {
        std::vector<Alignment> hits;
        shards.append_alignments(0, {keys.data(), keys.size()}, search.least_length(0), hits);
        return hits;
      };
      const std::optional<std::uint64_t> count = search.count(target);
      ASSERT_EQ(count.value_or(expected.size()), expected.size());
      if (count == 0U) continue;
      for (const detail::Order order : {detail::Order::any, detail::Order::sorted}) {
        const detail::Plan plan = search.plan(target, order);
        if (plan.list_cost > affordable) continue;
        detail::Buffer<detail::HitKey> keys;
        search.list(target, [&](std::span<detail::HitKey> some) {
          keys.append(some);
          return true;
        });
        if (plan.list_order == detail::Order::any) std::sort(keys.begin(), keys.end());
        sorted_lists += plan.list_order == detail::Order::sorted ? 1 : 0;
        ++lists;
        ASSERT_EQ(hits_of(keys), expected) << "by the index";
      }
      ASSERT_EQ(hits_of(scan(search, target)), expected) << "by a scan";
    }
  }

  std::size_t lists = 0;
  int sorted_lists = 0;

 private:
  static constexpr double affordable = 2e6;

  static detail::Buffer<detail::HitKey> scan(detail::ShardSearch& search, const detail::Target& target) {
    constexpr std::uint64_t size = 1408;
    detail::Buffer<detail::HitKey> keys;
    std::uint64_t counted = 0;
    for (std::uint64_t number = 0; number < target.shard.text.segments().size(); ++number) {
      const detail::Segment segment = target.shard.text.segments()[number];
      for (std::uint64_t at = segment.start; at < segment.end(); at += size)
        search.scan(target, {at, std::min(at + size, segment.end()), segment.end()}, &keys);
      counted += search.scan(target, {segment.start, segment.end(), segment.end()}, nullptr);
    }
    EXPECT_EQ(counted, keys.size());
    return keys;
  }

  Limits limits_;
  detail::Watch watch_{limits_};
  detail::Meter meter_{watch_};
};

}  // namespace sparsix::testing
