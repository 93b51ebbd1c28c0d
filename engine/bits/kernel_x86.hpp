#pragma once

#ifdef __x86_64__

#include <immintrin.h>

#include "engine/bits/kernel_popcount.hpp"

#define SPARSIX_AVX2 gnu::target("popcnt,avx2,bmi,bmi2")
#define SPARSIX_AVX512 \
  gnu::target("popcnt,avx2,bmi,bmi2,avx512f,avx512bw,avx512vl,avx512vbmi2,avx512vpopcntdq")

namespace sparsix::detail {

/// For each set of eight lanes, their numbers in order, a byte each.
inline constexpr auto selected_lanes = [] {
  std::array<std::uint64_t, 256> lanes{};
  for (unsigned set = 1; set < 256; ++set) lanes[set] = (lanes[set & (set - 1)] << 8) | std::countr_zero(set);
  return lanes;
}();

struct Avx2Kernel : PopcountKernel {
  static constexpr std::string_view name = "avx2";
  static bool supported() {
    return PopcountKernel::supported() && __builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi") &&
           __builtin_cpu_supports("bmi2");
  }

  template <class Work>
  [[SPARSIX_AVX2, gnu::flatten]] static void run(Work& work) {
    work(Avx2Kernel{});
  }

  [[SPARSIX_AVX2]] static std::uint32_t match_contexts(const std::uint8_t* contexts, std::uint16_t value,
                                                       std::uint16_t mask) {
    const __m256i values = _mm256_set1_epi16(static_cast<std::int16_t>(value));
    const __m256i masks = _mm256_set1_epi16(static_cast<std::int16_t>(mask));
    const __m256i first = _mm256_cmpeq_epi16(vector_at(contexts) & masks, values);
    const __m256i second = _mm256_cmpeq_epi16(vector_at(contexts + 32) & masks, values);
    return top_bits(_mm256_permute4x64_epi64(_mm256_packs_epi16(first, second), 0xD8));
  }

  [[SPARSIX_AVX2]] static std::uint64_t match_bytes(const std::uint8_t* bytes, std::uint8_t mask,
                                                    std::uint8_t value) {
    const __m256i values = _mm256_set1_epi8(static_cast<char>(value));
    const __m256i masks = _mm256_set1_epi8(static_cast<char>(mask));
    return top_bits(_mm256_cmpeq_epi8(vector_at(bytes) & masks, values)) |
           std::uint64_t{top_bits(_mm256_cmpeq_epi8(vector_at(bytes + 32) & masks, values))} << 32;
  }

  [[SPARSIX_AVX2]] static unsigned match_words(const std::uint8_t* words, std::uint64_t value) {
    return _mm256_movemask_pd(_mm256_castsi256_pd(
        _mm256_cmpeq_epi64(vector_at(words), _mm256_set1_epi64x(static_cast<std::int64_t>(value)))));
  }

  /// AMD's CPUs before Zen 3 take a loop over the mask for this, as the portable form does.
  [[SPARSIX_AVX2]] static std::uint64_t deposit(std::uint64_t bits, std::uint64_t mask) {
    return _pdep_u64(bits, mask);
  }

  [[SPARSIX_AVX2]] static unsigned count_not_above(const std::uint8_t* sorted, unsigned count,
                                                   unsigned value) {
    const __m256i values = _mm256_set1_epi8(static_cast<char>(value));
    for (unsigned done = 0;; done += 32) {
      const __m256i larger = _mm256_max_epu8(vector_at(sorted + done), values);
      const unsigned found = done + _tzcnt_u32(~top_bits(_mm256_cmpeq_epi8(larger, values)));
      if (std::min(found + 1, count) <= done + 32) return std::min(found, count);
    }
  }

  [[SPARSIX_AVX2]] static bool equal_bytes(const std::uint8_t* a, const std::uint8_t* b,
                                           std::uint64_t count) {
    for (;; a += 32, b += 32, count -= 32) {
      const std::uint32_t different = ~top_bits(_mm256_cmpeq_epi8(vector_at(a), vector_at(b)));
      if (count <= 32) return _bzhi_u32(different, count) == 0;
      if (different != 0) return false;
    }
  }

  [[SPARSIX_AVX2]] static std::uint64_t common_bytes(const std::uint8_t* a, const std::uint8_t* b,
                                                     std::uint64_t limit) {
    for (std::uint64_t done = 0;; done += 32) {
      const std::uint32_t different = ~top_bits(_mm256_cmpeq_epi8(vector_at(a + done), vector_at(b + done)));
      if (different != 0 || done + 32 >= limit) return std::min(limit, done + _tzcnt_u32(different));
    }
  }

  [[SPARSIX_AVX2]] static PackedBases pack_bases(const char* letters, unsigned count) {
    if (count == 32) return pack_vector(vector_at(letters));
    std::array<char, 32> padded{};
    std::memcpy(padded.data(), letters, count);
    return pack_vector(vector_at(padded.data()));
  }

  /// A shuffle gives 0 for a byte whose top bit is set, so each half of the rows answers for its own bytes.
  [[SPARSIX_AVX2]] static std::uint64_t find_members(const std::uint8_t* bytes, const ByteSet& set) {
    const __m256i low_rows = _mm256_permute4x64_epi64(vector_at(set.rows.data()), 0x44);
    const __m256i high_rows = _mm256_permute4x64_epi64(vector_at(set.rows.data()), 0xEE);
    std::uint64_t members = 0;
    for (unsigned i = 0; i < 64; i += 32) {
      const __m256i some = vector_at(bytes + i);
      const __m256i rows =
          _mm256_shuffle_epi8(low_rows, some) | _mm256_shuffle_epi8(high_rows, some ^ _mm256_set1_epi8(-128));
      const __m256i bits = _mm256_shuffle_epi8(_mm256_set1_epi64x(single_bits),
                                               _mm256_srli_epi16(some, 4) & _mm256_set1_epi8(7));
      members |= std::uint64_t{top_bits(_mm256_cmpeq_epi8(rows & bits, bits))} << i;
    }
    return members;
  }

  [[SPARSIX_AVX2]] static void select_bytes(const std::uint8_t* bytes, std::uint64_t wanted,
                                            std::uint8_t* out) {
    for (unsigned i = 0; i < 64; i += 8, wanted >>= 8) {
      const __m128i eight = _mm_cvtsi64_si128(load<std::int64_t>(bytes + i));
      const __m128i lanes = _mm_cvtsi64_si128(static_cast<std::int64_t>(selected_lanes[wanted & 0xFF]));
      store(out, _mm_cvtsi128_si64(_mm_shuffle_epi8(eight, lanes)));
      out += __builtin_popcount(wanted & 0xFF);
    }
  }

  [[SPARSIX_AVX2]] static DigitPlanes digit_planes(const std::uint32_t* codes) {
    DigitPlanes planes;
    for (unsigned i = 0; i < 32; i += 8) {
      const __m256i eight = vector_at(codes + i);
      planes.low |= lane_signs(_mm256_slli_epi32(eight, 31)) << i;
      planes.high |= lane_signs(_mm256_slli_epi32(eight, 30)) << i;
    }
    return planes;
  }

  [[SPARSIX_AVX2]] static std::size_t select_codes(const std::uint32_t* codes, std::size_t count,
                                                   unsigned digit, std::uint32_t* out) {
    const __m256i digits = _mm256_set1_epi32(static_cast<int>(digit));
    std::size_t selected = 0;
    for (std::size_t i = 0; i < count; i += 8) {
      const __m256i eight = vector_at(codes + i);
      const std::uint32_t set =
          _bzhi_u32(lane_signs(_mm256_cmpeq_epi32(eight & _mm256_set1_epi32(3), digits)),
                    std::min<std::size_t>(count - i, 8));
      const __m256i lanes =
          _mm256_cvtepu8_epi32(_mm_cvtsi64_si128(static_cast<std::int64_t>(selected_lanes[set])));
      _mm256_storeu_si256(reinterpret_cast<__m256i*>(out + selected),
                          _mm256_permutevar8x32_epi32(_mm256_srli_epi32(eight, 2), lanes));
      selected += __builtin_popcount(set);
    }
    return selected;
  }

 protected:
  /// Its byte i is 1 << i.
  static constexpr auto single_bits = static_cast<std::int64_t>(0x8040201008040201);

  [[SPARSIX_AVX2]] static __m256i vector_at(const void* from) {
    return _mm256_loadu_si256(static_cast<const __m256i*>(from));
  }
  [[SPARSIX_AVX2]] static std::uint32_t top_bits(__m256i bytes) { return _mm256_movemask_epi8(bytes); }
  [[SPARSIX_AVX2]] static std::uint32_t lane_signs(__m256i lanes) {
    return _mm256_movemask_ps(_mm256_castsi256_ps(lanes));
  }

  /// The low nibbles of A, C, T, U and G are 1, 3, 4, 5 and 7, so one shuffle classifies them.
  [[SPARSIX_AVX2]] static PackedBases pack_vector(__m256i letters) {
    const __m256i expected =
        _mm256_broadcastsi128_si256(_mm_setr_epi8(0, 'a', 0, 'c', 't', 'u', 0, 'g', 0, 0, 0, 0, 0, 0, 0, 0));
    const __m256i code_of =
        _mm256_broadcastsi128_si256(_mm_setr_epi8(0, 0, 0, 1, 3, 3, 0, 2, 0, 0, 0, 0, 0, 0, 0, 0));
    const __m256i lowered = letters | _mm256_set1_epi8(0x20);
    const __m256i is_base = _mm256_cmpeq_epi8(_mm256_shuffle_epi8(expected, letters), lowered);
    const __m256i codes = _mm256_shuffle_epi8(code_of, letters) & is_base;
    const __m256i fours = _mm256_madd_epi16(_mm256_maddubs_epi16(codes, _mm256_set1_epi16(0x0104)),
                                            _mm256_set1_epi32(0x00010010));
    const __m256i halves = _mm256_shuffle_epi8(fours, _mm256_set1_epi32(0x0004080C));
    const std::uint64_t first = static_cast<std::uint32_t>(_mm256_extract_epi32(halves, 0));
    const std::uint32_t bases = top_bits(is_base);
    return {.codes = (first << 32) | static_cast<std::uint32_t>(_mm256_extract_epi32(halves, 4)),
            .bases = bases,
            .lower = top_bits(_mm256_slli_epi16(letters, 2)) & bases,
            .thymine = top_bits(_mm256_cmpeq_epi8(lowered, _mm256_set1_epi8('t'))),
            .uracil = top_bits(_mm256_cmpeq_epi8(lowered, _mm256_set1_epi8('u')))};
  }
};

struct Avx512Kernel : Avx2Kernel {
  static constexpr std::string_view name = "avx512";
  static bool supported() {
    return Avx2Kernel::supported() && __builtin_cpu_supports("avx512f") &&
           __builtin_cpu_supports("avx512bw") && __builtin_cpu_supports("avx512vl") &&
           __builtin_cpu_supports("avx512dq") && __builtin_cpu_supports("avx512vbmi2") &&
           __builtin_cpu_supports("avx512vpopcntdq");
  }

  template <class Work>
  [[SPARSIX_AVX512, gnu::flatten]] static void run(Work& work) {
    work(Avx512Kernel{});
  }

  [[SPARSIX_AVX512]] static unsigned count_digit(const std::uint8_t* line, unsigned digit, unsigned count,
                                                 const std::uint8_t* /*table*/) {
    const __m256i low = vector_at(line) ^ _mm256_set1_epi32(static_cast<int>(digit & 1) - 1);
    const __m256i high =
        vector_at(line + line_digits / 8) ^ _mm256_set1_epi32(static_cast<int>(digit >> 1) - 1);
    const __m256i counts = _mm256_popcnt_epi64(low & high & vector_at(plane_masks[count].data()));
    return _mm_cvtsi128_si32(_mm_sad_epu8(_mm256_maskz_cvtepi64_epi8(0xF, counts), _mm_setzero_si128()));
  }

  [[SPARSIX_AVX512]] static std::pair<unsigned, unsigned> count_digit_twice(const std::uint8_t* first,
                                                                            unsigned in_first,
                                                                            const std::uint8_t* last,
                                                                            unsigned in_last, unsigned digit,
                                                                            const std::uint8_t* /*table*/) {
    static constexpr std::array<std::int32_t, 4> low_flips{-1, 0, -1, 0};
    static constexpr std::array<std::int32_t, 4> high_flips{-1, -1, 0, 0};
    const __m256i low = _mm256_set1_epi32(low_flips[digit]);
    const __m256i high = _mm256_set1_epi32(high_flips[digit]);
    const __m256i one =
        _mm256_popcnt_epi64((vector_at(first) ^ low) & (vector_at(first + line_digits / 8) ^ high) &
                            vector_at(plane_masks[in_first].data()));
    const __m256i other =
        _mm256_popcnt_epi64((vector_at(last) ^ low) & (vector_at(last + line_digits / 8) ^ high) &
                            vector_at(plane_masks[in_last].data()));
    // Each sum fits a byte, so one addition makes both.
    const __m256i both = one | _mm256_slli_epi64(other, 8);
    const __m128i halves = _mm_add_epi64(_mm256_castsi256_si128(both), _mm256_extracti128_si256(both, 1));
    const auto sums =
        static_cast<unsigned>(_mm_cvtsi128_si32(_mm_add_epi64(halves, _mm_unpackhi_epi64(halves, halves))));
    return {sums & 0xFF, sums >> 8};
  }

  /// Takes up to 16 runs. A lane of `bits` and `before` stands for 32 places of the window.
  [[SPARSIX_AVX512]] static void step_runs(const RunWindow& window, RunCursor& runs) {
    if (runs.end - runs.next < 16) return Avx2Kernel::step_runs(window, runs);
    const Lanes lows{0, 1, 2, 3, 4, 5, 6, 16, 17, 18, 19, 20, 21, 22};
    const Lanes bits = (pick(window.line, window.next_line, lows) ^ ((window.digit & 1) - 1)) &
                       (pick(window.line, window.next_line, lows + line_words) ^ ((window.digit >> 1) - 1));
    Lanes before = moved_up<1>(popcounts(bits), window.before);
    before += moved_up<1>(before, 0);
    before += moved_up<2>(before, 0);
    before += moved_up<4>(before, 0);
    before += moved_up<8>(before, 0);

    const Lanes evens{0, 2, 4, 6, 8, 10, 12, 14, 16, 18, 20, 22, 24, 26, 28, 30};
    const Lanes places = pick(runs.next, runs.next + 8, evens + 1) - window.start;
    const Lanes earlier = (1U << (places & 31)) - 1;
    const Lanes ends = pick(before, places >> 5) + popcounts(pick(bits, places >> 5) & earlier);
    const __mmask16 inside = _mm512_cmplt_epu32_mask(__m512i(places), _mm512_set1_epi32(2 * line_digits));
    const __mmask16 kept =
        _mm512_mask_cmpneq_epi32_mask(inside, __m512i(ends), __m512i(moved_up<1>(ends, runs.kept_end)));

    const __m512i kept_letters =
        _mm512_maskz_compress_epi32(kept, __m512i(pick(runs.next, runs.next + 8, evens)));
    const __m512i kept_ends = _mm512_maskz_compress_epi32(kept, __m512i(ends));
    const Lanes pairs{0, 16, 1, 17, 2, 18, 3, 19, 4, 20, 5, 21, 6, 22, 7, 23};
    _mm512_storeu_si512(runs.kept, _mm512_permutex2var_epi32(kept_letters, __m512i(pairs), kept_ends));
    _mm512_storeu_si512(runs.kept + 8,
                        _mm512_permutex2var_epi32(kept_letters, __m512i(pairs + 8), kept_ends));
    const unsigned taken = __builtin_popcount(inside);
    runs.kept_end = pick(ends, Lanes{} + (taken - 1))[0];
    runs.next += taken;
    runs.kept += __builtin_popcount(kept);
  }

  [[SPARSIX_AVX512]] static std::uint32_t match_contexts(const std::uint8_t* contexts, std::uint16_t value,
                                                         std::uint16_t mask) {
    return _mm512_testn_epi16_mask(
        _mm512_loadu_si512(contexts) ^ _mm512_set1_epi16(static_cast<std::int16_t>(value)),
        _mm512_set1_epi16(static_cast<std::int16_t>(mask)));
  }

  [[SPARSIX_AVX512]] static std::uint64_t match_bytes(const std::uint8_t* bytes, std::uint8_t mask,
                                                      std::uint8_t value) {
    return _mm512_testn_epi8_mask(_mm512_loadu_si512(bytes) ^ _mm512_set1_epi8(static_cast<char>(value)),
                                  _mm512_set1_epi8(static_cast<char>(mask)));
  }

  [[SPARSIX_AVX512]] static PackedBases pack_bases(const char* letters, unsigned count) {
    if (count == 32) return pack_vector(vector_at(letters));
    return pack_vector(_mm256_maskz_loadu_epi8(_bzhi_u32(~0U, count), letters));
  }

  static constexpr std::size_t few_keys = 48;

  [[SPARSIX_AVX512]] static void sort_few(const std::uint64_t* keys, std::size_t count, std::uint64_t* out) {
    const __m512i ones = _mm512_set1_epi64(1);
    for (std::size_t i = 0; i < count; i += 8) {
      const __m512i eight = _mm512_loadu_si512(keys + i);
      __m512i smaller = _mm512_setzero_si512();
      for (std::size_t j = 0; j < count; ++j) {
        const __m512i key = _mm512_set1_epi64(static_cast<std::int64_t>(keys[j]));
        smaller += _mm512_maskz_mov_epi64(_mm512_cmplt_epu64_mask(key, eight), ones);
      }
      for (std::size_t lane = 0; lane < std::min<std::size_t>(count - i, 8); ++lane)
        out[smaller[lane]] = keys[i + lane];
    }
  }

  [[SPARSIX_AVX512]] static void select_bytes(const std::uint8_t* bytes, std::uint64_t wanted,
                                              std::uint8_t* out) {
    _mm512_storeu_si512(out, _mm512_maskz_compress_epi8(wanted, _mm512_loadu_si512(bytes)));
  }

  [[SPARSIX_AVX512]] static DigitPlanes digit_planes(const std::uint32_t* codes) {
    DigitPlanes planes;
    for (unsigned i = 0; i < 32; i += 16) {
      const __m512i sixteen = _mm512_loadu_si512(codes + i);
      planes.low |= std::uint32_t{_mm512_test_epi32_mask(sixteen, _mm512_set1_epi32(1))} << i;
      planes.high |= std::uint32_t{_mm512_test_epi32_mask(sixteen, _mm512_set1_epi32(2))} << i;
    }
    return planes;
  }

  [[SPARSIX_AVX512]] static std::size_t select_codes(const std::uint32_t* codes, std::size_t count,
                                                     unsigned digit, std::uint32_t* out) {
    const __m512i digits = _mm512_set1_epi32(static_cast<int>(digit));
    std::size_t selected = 0;
    for (std::size_t i = 0; i < count; i += 16) {
      const __m512i sixteen = _mm512_loadu_si512(codes + i);
      const auto present = static_cast<__mmask16>(_bzhi_u32(~0U, std::min<std::size_t>(count - i, 16)));
      const __mmask16 set = _mm512_mask_testn_epi32_mask(present, sixteen ^ digits, _mm512_set1_epi32(3));
      _mm512_storeu_si512(out + selected,
                          _mm512_maskz_compress_epi32(set, _mm512_maskz_srli_epi32(set, sixteen, 2)));
      selected += __builtin_popcount(set);
    }
    return selected;
  }

 private:
  using Lanes [[gnu::vector_size(64)]] = std::uint32_t;

  /// The lanes that `numbers` name: of one vector, or of the two at these addresses.
  [[SPARSIX_AVX512]] static Lanes pick(Lanes from, Lanes numbers) {
    return Lanes(_mm512_maskz_permutexvar_epi32(0xFFFF, __m512i(numbers), __m512i(from)));
  }
  [[SPARSIX_AVX512]] static Lanes pick(const void* first, const void* second, Lanes numbers) {
    return Lanes(
        _mm512_permutex2var_epi32(_mm512_loadu_si512(first), __m512i(numbers), _mm512_loadu_si512(second)));
  }
  /// `filler` takes the lanes that are left empty.
  template <int By>
  [[SPARSIX_AVX512]] static Lanes moved_up(Lanes lanes, std::uint32_t filler) {
    return Lanes(_mm512_maskz_alignr_epi32(0xFFFF, __m512i(lanes), __m512i(Lanes{} + filler), 16 - By));
  }
  [[SPARSIX_AVX512]] static Lanes popcounts(Lanes lanes) {
    return Lanes(_mm512_popcnt_epi32(__m512i(lanes)));
  }
};

}  // namespace sparsix::detail

#endif
