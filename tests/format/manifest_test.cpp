#include "format/manifest.hpp"

#include "tests/support/scratch.hpp"

namespace sparsix::format {
namespace {

Manifest sample_manifest() {
  return {{.identity = 0x0123456789abcdef, .bytes = 1ULL << 33}, {.identity = 5, .bytes = 4096}};
}

TEST(Manifest, RoundTrips) {
  const auto bytes = encode_manifest(sample_manifest());
  EXPECT_EQ(bytes.size(), 20 + 2 * 16 + 8);
  EXPECT_EQ(decode_manifest(bytes, "m"), sample_manifest());
}

TEST(Manifest, RefusesEveryCutAndEveryChangedBit) {
  const auto bytes = encode_manifest(sample_manifest());
  for (std::size_t at = 0; at < bytes.size(); ++at) {
    EXPECT_TRUE(testing::fails_with<FormatError>([&] { decode_manifest(std::span(bytes).first(at), "m"); },
                                                 "truncated"));
    for (unsigned bit = 0; bit < 8; ++bit) {
      auto changed = bytes;
      changed[at] ^= std::byte{1} << bit;
      EXPECT_THROW(decode_manifest(changed, "m"), FormatError);
    }
  }
}

TEST(Manifest, BoundsTheNumberOfShards) {
  EXPECT_THROW(decode_manifest(encode_manifest({}), "m"), FormatError);
  EXPECT_THROW(decode_manifest(encode_manifest(Manifest(max_shards + 1)), "m"), FormatError);
}

TEST(Manifest, KnowsTheNamesOfShards) {
  EXPECT_EQ(shard_name(3, 0xabc), "00003-0000000000000abc.idx");
  EXPECT_TRUE(is_shard_name(shard_name(max_shards, ~0ULL)));
  EXPECT_FALSE(is_shard_name("00003-0000000000000abc.idx.bak"));
  EXPECT_FALSE(is_shard_name("notes-0000000000000abc.idx"));
}

}  // namespace
}  // namespace sparsix::format
