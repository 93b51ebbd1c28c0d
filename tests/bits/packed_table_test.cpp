#include "engine/bits/packed_table.hpp"

#include <gtest/gtest.h>

#include <random>
#include <vector>

namespace sparsix::detail {
namespace {

struct OneSection : format::SectionSink {
  void begin_section(Section /*section*/) override { bytes.clear(); }
  void append(Bytes more) override { bytes.insert(bytes.end(), more.begin(), more.end()); }
  std::vector<std::byte> bytes;
};

TEST(PackedTables, HoldFieldsOfEveryWidth) {
  std::mt19937_64 random(1);
  for (unsigned width = 0; width <= max_field_bits; ++width) {
    std::vector<Row<3>> rows(width % 8 == 1 ? 9001 : 50);
    for (Row<3>& row : rows)
      row = {random() & low_mask(width), random() % 5, random() & low_mask(max_field_bits - width)};
    OneSection sink;
    write_table<3>(sink, Section::sa, rows.size(), [&](std::uint64_t i) { return rows[i]; });
    const std::size_t size = sink.bytes.size();
    sink.bytes.resize(size + read_slack);
    const PackedTable<3> table({sink.bytes.data(), size}, Section::sa);
    for (std::size_t i = 0; i < rows.size(); ++i) {
      ASSERT_EQ((Row<3>{table.get(i, 0), table.get(i, 1), table.get(i, 2)}), rows[i]);
    }
    EXPECT_THROW(static_cast<void>(table.get(rows.size())), Damage);
    EXPECT_THROW(PackedTable<3>({sink.bytes.data(), size - 1}, Section::sa), Damage);
  }
}

}  // namespace
}  // namespace sparsix::detail
