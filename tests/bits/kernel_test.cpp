#include "engine/bits/kernel.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <random>
#include <vector>

namespace sparsix::detail {
namespace {

/// A kernel's operations, callable from code that is compiled for any CPU.
struct Operations {
  decltype(&PortableKernel::count_digit) count_digit;
  decltype(&PortableKernel::count_digits) count_digits;
  decltype(&PortableKernel::match_contexts) match_contexts;
  decltype(&PortableKernel::count_not_above) count_not_above;
  decltype(&PortableKernel::equal_bytes) equal_bytes;
  decltype(&PortableKernel::pack_bases) pack_bases;
  decltype(&PortableKernel::digit_planes) digit_planes;
  decltype(&PortableKernel::select_codes) select_codes;
  decltype(&PortableKernel::count_digit_twice) count_digit_twice;
  decltype(&PortableKernel::match_bytes) match_bytes;
  decltype(&PortableKernel::match_words) match_words;
  decltype(&PortableKernel::deposit) deposit;
  decltype(&PortableKernel::step_runs) step_runs;
};

class Kernels : public ::testing::TestWithParam<KernelId> {
 protected:
  Kernels() {
    with_kernel(GetParam(), [&]<class K>(K) {
      kernel = {K::count_digit, K::count_digits, K::match_contexts, K::count_not_above,   K::equal_bytes,
                K::pack_bases,  K::digit_planes, K::select_codes,   K::count_digit_twice, K::match_bytes,
                K::match_words, K::deposit,      K::step_runs};
    });
  }

  template <class T>
  std::vector<T> random_array(std::size_t size, std::uint64_t mask = ~std::uint64_t{0}) {
    std::vector<T> values(size + read_slack);
    for (T& value : values) value = static_cast<T>(random() & mask);
    return values;
  }

  Operations kernel{};
  std::mt19937_64 random{1};
};

TEST_P(Kernels, CountDigits) {
  for (int round = 0; round < 20; ++round) {
    const auto line = random_array<std::uint8_t>(sizeof(RankLine), round == 0 ? 0 : 255);
    DigitCounts counts{};
    for (unsigned count = 0; count <= line_digits; ++count) {
      ASSERT_EQ(kernel.count_digits(line.data(), count, four_russians_table.data()), counts);
      for (unsigned digit = 0; digit < 4; ++digit) {
        ASSERT_EQ(kernel.count_digit(line.data(), digit, count, four_russians_table.data()), counts[digit]);
      }
      ++counts[((line[count / 8] >> (count % 8)) & 1) + 2 * ((line[28 + count / 8] >> (count % 8)) & 1)];
    }
  }
}

TEST_P(Kernels, StepRuns) {
  constexpr unsigned lines = 6;
  for (unsigned round = 0; round < 400; ++round) {
    const auto bytes = random_array<std::uint8_t>((lines + 1) * sizeof(RankLine), round % 7 == 0 ? 0 : 255);
    const unsigned digit = round % 4;
    std::vector<std::uint32_t> ranks{0};
    for (unsigned place = 0; place < lines * line_digits; ++place) {
      const std::uint8_t* low = &bytes[place / line_digits * sizeof(RankLine) + place % line_digits / 8];
      const unsigned found = ((low[0] >> (place % 8)) & 1) + 2 * ((low[line_digits / 8] >> (place % 8)) & 1);
      ranks.push_back(ranks.back() + (found == digit ? 1 : 0));
    }
    const unsigned origin = random() % line_digits;
    std::vector<LetterRun> runs;
    std::vector<LetterRun> expected;
    for (unsigned begin = origin, end = 0;; begin = end) {
      end = begin + 1 + random() % (random() % 20 == 0 ? 3 * line_digits : 1 + round % 40);
      if (end >= lines * line_digits) break;
      runs.push_back({static_cast<std::uint32_t>(random()), end - origin});
      if (ranks[end] != ranks[begin]) expected.push_back({runs.back().letter, ranks[end] - ranks[origin]});
    }
    std::vector<LetterRun> kept(runs.size());
    RunCursor cursor{runs.data(), runs.data() + runs.size(), kept.data()};
    while (cursor.next != cursor.end) {
      const LetterRun* first = cursor.next;
      const unsigned line = (origin + first->end) / line_digits;
      const unsigned start = line * line_digits;
      const std::uint8_t* window = &bytes[line * sizeof(RankLine)];
      kernel.step_runs(
          {window, window + sizeof(RankLine), digit, start - origin, ranks[start] - ranks[origin]}, cursor);
      ASSERT_GT(cursor.next, first);
    }
    kept.resize(cursor.kept - kept.data());
    ASSERT_EQ(kept, expected) << "round " << round;
  }
}

TEST_P(Kernels, CountADigitInTwoLines) {
  const std::uint8_t* table = four_russians_table.data();
  for (unsigned round = 0; round < 2000; ++round) {
    const auto first = random_array<std::uint8_t>(sizeof(RankLine), round % 3 == 0 ? 0 : 255);
    const auto last = random_array<std::uint8_t>(sizeof(RankLine), round % 5 == 0 ? 0 : 255);
    const unsigned in_first = round % line_digits;
    const unsigned in_last = random() % line_digits;
    const unsigned digit = random() % 4;
    ASSERT_EQ(kernel.count_digit_twice(first.data(), in_first, last.data(), in_last, digit, table),
              std::pair(PortableKernel::count_digit(first.data(), digit, in_first, table),
                        PortableKernel::count_digit(last.data(), digit, in_last, table)));
  }
}

TEST_P(Kernels, MatchBytesAndWords) {
  for (int round = 0; round < 500; ++round) {
    const auto bytes = random_array<std::uint8_t>(64, round % 3 == 0 ? 0x81 : 0xFF);
    const auto mask = static_cast<std::uint8_t>(round % 2 == 0 ? 0xFF : random());
    const auto value = static_cast<std::uint8_t>(bytes[round % 64] & mask);
    std::uint64_t expected = 0;
    for (unsigned i = 0; i < 64; ++i) expected |= static_cast<std::uint64_t>((bytes[i] & mask) == value) << i;
    ASSERT_EQ(kernel.match_bytes(bytes.data(), mask, value), expected);

    const auto words = random_array<std::uint64_t>(5, 0x8000000000000001);
    expected = 0;
    for (unsigned i = 0; i < 4; ++i) expected |= static_cast<unsigned>(words[i] == words[4]) << i;
    ASSERT_EQ(kernel.match_words(reinterpret_cast<const std::uint8_t*>(words.data()), words[4]), expected);
  }
}

TEST_P(Kernels, Deposit) {
  for (int round = 0; round < 500; ++round) {
    const std::uint64_t bits = random() >> (round % 64);
    const std::uint64_t mask = round < 2 ? -std::uint64_t(round) : random();
    std::uint64_t expected = 0;
    for (unsigned i = 0, used = 0; i < 64; ++i) {
      if (((mask >> i) & 1) != 0) expected |= ((bits >> used++) & 1) << i;
    }
    ASSERT_EQ(kernel.deposit(bits, mask), expected);
  }
}

TEST_P(Kernels, MatchContexts) {
  for (int round = 0; round < 500; ++round) {
    const auto contexts = random_array<std::uint16_t>(32);
    const auto mask = static_cast<std::uint16_t>(random() & (round % 2 == 0 ? 0x8101 : 0xFFFF));
    const auto value = static_cast<std::uint16_t>(contexts[round % 32] & mask);
    std::uint32_t expected = 0;
    for (unsigned i = 0; i < 32; ++i)
      expected |= static_cast<std::uint32_t>((contexts[i] & mask) == value) << i;
    ASSERT_EQ(kernel.match_contexts(reinterpret_cast<const std::uint8_t*>(contexts.data()), value, mask),
              expected);
  }
}

TEST_P(Kernels, CountNotAbove) {
  for (unsigned count = 0; count <= 257; ++count) {
    auto bytes = random_array<std::uint8_t>(count);
    std::sort(bytes.begin(), bytes.begin() + count);
    for (unsigned value = 0; value < 256; value += 5) {
      ASSERT_EQ(kernel.count_not_above(bytes.data(), count, value),
                std::upper_bound(bytes.begin(), bytes.begin() + count, value) - bytes.begin());
    }
  }
}

TEST_P(Kernels, EqualBytes) {
  for (std::size_t count = 0; count < 100; ++count) {
    const auto a = random_array<std::uint8_t>(count);
    for (std::size_t changed = 0; changed <= count; ++changed) {
      auto b = a;
      b[changed] ^= 0x80;
      ASSERT_EQ(kernel.equal_bytes(a.data(), b.data(), count), changed == count);
    }
  }
}

TEST_P(Kernels, CommonBytes) {
  decltype(&PortableKernel::common_bytes) common_bytes = nullptr;
  with_kernel(GetParam(), [&]<class K>(K) { common_bytes = K::common_bytes; });
  for (std::size_t limit = 0; limit < 100; ++limit) {
    const auto a = random_array<std::uint8_t>(limit);
    for (std::size_t changed = 0; changed <= limit + 1; ++changed) {
      auto b = a;
      b[changed] ^= 0x80;
      ASSERT_EQ(common_bytes(a.data(), b.data(), limit), std::min(changed, limit));
    }
  }
}

TEST_P(Kernels, FindAndSelectBytes) {
  for (int round = 0; round < 200; ++round) {
    const auto bytes = random_array<std::uint8_t>(64);
    const auto chosen = random_array<std::uint8_t>(256, 1);
    ByteSet set;
    for (unsigned byte = 0; byte < 256; ++byte) {
      if (chosen[byte] != 0) set.insert(byte);
    }
    std::vector<std::uint8_t> expected;
    std::copy_if(bytes.begin(), bytes.begin() + 64, std::back_inserter(expected),
                 [&](unsigned byte) { return chosen[byte] != 0; });
    std::vector<std::uint8_t> selected(64);
    with_kernel(GetParam(), [&]<class K>(K) {
      const std::uint64_t members = K::find_members(bytes.data(), set);
      K::select_bytes(bytes.data(), members, selected.data());
      selected.resize(std::popcount(members));
    });
    ASSERT_EQ(selected, expected);
  }
}

TEST_P(Kernels, SortFew) {
  decltype(&PortableKernel::sort_few) sort_few = nullptr;
  std::size_t few_keys = 0;
  with_kernel(GetParam(), [&]<class K>(K) {
    sort_few = K::sort_few;
    few_keys = K::few_keys;
  });
  for (std::size_t count = 0; count <= few_keys; ++count) {
    auto keys = random_array<std::uint64_t>(count);
    std::vector<std::uint64_t> sorted(count);
    sort_few(keys.data(), count, sorted.data());
    keys.resize(count);
    std::ranges::sort(keys);
    ASSERT_EQ(sorted, keys);
  }
}

TEST_P(Kernels, PackBases) {
  EXPECT_EQ(kernel.pack_bases("CgNTuA", 6),
            (PackedBases{std::uint64_t{0b011000111100} << 52, 0b111011, 0b010010, 0b001000, 0b010000}));
  for (unsigned byte = 0; byte < 256; ++byte) {
    for (unsigned count = 1; count <= 32; ++count) {
      std::vector<char> letters(count);
      for (char& letter : letters) letter = "ACGTUacgtu"[random() % 10];
      letters[random() % count] = static_cast<char>(byte);
      ASSERT_EQ(kernel.pack_bases(letters.data(), count), PortableKernel::pack_bases(letters.data(), count));
    }
  }
}

TEST_P(Kernels, SplitCodes) {
  for (std::size_t count = 0; count < 200; ++count) {
    const auto codes = random_array<std::uint32_t>(count);
    ASSERT_EQ(kernel.digit_planes(codes.data()), PortableKernel::digit_planes(codes.data()));
    std::vector<std::uint32_t> expected;
    for (std::size_t i = 0; i < count; ++i) {
      if (codes[i] % 4 == count % 4) expected.push_back(codes[i] / 4);
    }
    std::vector<std::uint32_t> selected(codes.size());
    selected.resize(kernel.select_codes(codes.data(), count, count % 4, selected.data()));
    ASSERT_EQ(selected, expected);
  }
}

INSTANTIATE_TEST_SUITE_P(Supported, Kernels, ::testing::ValuesIn(supported_kernels()),
                         [](const auto& named) { return std::to_string(static_cast<int>(named.param)); });

}  // namespace
}  // namespace sparsix::detail
