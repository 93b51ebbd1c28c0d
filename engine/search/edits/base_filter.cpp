// In a genome nearly every hit of a seed is chance or a distant copy of a repeat, and rejecting those is most
// of the work. Each has a band of its own, of 2K + 1 diagonals, which fits 32 bits. They all take the same
// step at the same time, so the loop over them compiles to vector instructions, 16 lays in each with AVX-512.
//
// The bands run from the pattern's last letter to its first, since a packed word has its last base in its low
// bits. After each word of text, the lays whose every cell is above K are dropped. Segments and PAMs are
// ignored, which only lets more through.

#include "engine/search/edits/base_filter.hpp"

#include "engine/bits/invariant.hpp"
#include "engine/search/edits/band.hpp"
#include "engine/search/reading.hpp"

namespace sparsix::detail {
namespace {

static_assert(2 * max_edits < window_bases);

/// A lay that gets this far is worth the full check.
constexpr std::uint64_t most_letters = 256;
/// Loops run over a multiple of this many lanes, so that none has a scalar tail.
constexpr std::size_t lanes_in_vector = 16;

/// Every other bit of the word, from the lowest.
std::uint32_t even_bits(std::uint64_t word) {
  word &= 0x5555555555555555;
  word = (word | word >> 1) & 0x3333333333333333;
  word = (word | word >> 2) & 0x0F0F0F0F0F0F0F0F;
  word = (word | word >> 4) & 0x00FF00FF00FF00FF;
  word = (word | word >> 8) & 0x0000FFFF0000FFFF;
  return static_cast<std::uint32_t>(word | word >> 16);
}

/// The bands of all lays, field by field.
class Lanes {
 public:
  explicit Lanes(std::span<Lay> lays) : lays_(lays) {
    for (Field* field : {&rises_, &falls_, &first_}) std::fill_n(field->begin(), lanes(), 0);
  }

  [[nodiscard]] std::size_t size() const { return lays_.size(); }

  /// Reads the window_bases letters that end `offset` after each start.
  void read(PackedView text, std::int64_t offset) {
    std::array<std::uint64_t, lays_at_once> words;
    for (std::size_t i = 0; i < size(); ++i)
      words[i] = text.field(lays_[i].start + offset - window_bases, window_bases);
    std::fill(words.begin() + size(), words.begin() + lanes(), 0);
    for (std::size_t i = 0, end = lanes(); i < end; ++i) {
      low_[i] = even_bits(words[i]);
      high_[i] = even_bits(words[i] >> 1);
    }
  }

  /// Takes the step that is so many after the last read.
  void advance(BaseSet set, unsigned steps) {
    const auto all_if = [set](unsigned base) { return -static_cast<std::uint32_t>((set >> base) & 1); };
    const auto pick = [](std::uint32_t bits, std::uint32_t zero, std::uint32_t one) {
      return zero ^ ((zero ^ one) & bits);
    };
    const std::array in_set{all_if(0), all_if(1), all_if(2), all_if(3)};
    for (std::size_t i = 0, end = lanes(); i < end; ++i) {
      BandRow<std::uint32_t> row{rises_[i], falls_[i], first_[i]};
      row.advance(pick(high_[i], pick(low_[i], in_set[0], in_set[1]), pick(low_[i], in_set[2], in_set[3])) >>
                  steps);
      rises_[i] = row.rises;
      falls_[i] = row.falls;
      first_[i] = row.first;
    }
  }

  void keep_within(unsigned edits) {
    Field& cell = low_;
    Field& least = high_;
    for (std::size_t i = 0, end = lanes(); i < end; ++i) cell[i] = least[i] = first_[i];
    for (unsigned diagonal = 0; diagonal < 2 * edits; ++diagonal) {
      for (std::size_t i = 0, end = lanes(); i < end; ++i) {
        cell[i] += ((rises_[i] >> diagonal) & 1) - ((falls_[i] >> diagonal) & 1);
        least[i] = std::min(least[i], cell[i]);
      }
    }
    std::size_t kept = 0;
    for (std::size_t i = 0, end = size(); i < end; ++i) {
      lays_[kept] = lays_[i];
      rises_[kept] = rises_[i];
      falls_[kept] = falls_[i];
      first_[kept] = first_[i];
      kept += least[i] <= edits ? 1 : 0;
    }
    lays_ = lays_.first(kept);
  }

 private:
  using Field = std::array<std::uint32_t, lays_at_once>;

  [[nodiscard]] std::size_t lanes() const { return divide_up(size(), lanes_in_vector) * lanes_in_vector; }

  alignas(line_bytes) Field rises_;
  Field falls_;
  Field first_;
  Field low_;  ///< The two bits of the bases that were read.
  Field high_;
  std::span<Lay> lays_;
};

}  // namespace

std::size_t filter_lays(KernelId kernel, const Shard& shard, const Guide& guide, unsigned edits,
                        std::span<Lay> lays, Meter& meter) {
  SPARSIX_ASSERT(lays.size() <= lays_at_once);
  const PackedView text(shard.text.symbols().data(), 2);
  const auto length = static_cast<std::int64_t>(guide.size());
  // With these gone, no read is further outside the text than its slack allows.
  const auto end = std::remove_if(lays.begin(), lays.end(), [&](const Lay& lay) {
    return lay.start + edits < 0 ||
           lay.start + length - edits > static_cast<std::int64_t>(shard.text.length());
  });
  std::size_t kept = end - lays.begin();
  with_reader(kernel, shard, [&]<class Kernel>(Kernel) {
    for (const Lay& lay : lays.first(kept)) text.prefetch<Kernel>(lay.start + length + edits);
    for (const Lay& lay : lays.first(kept))
      text.prefetch<Kernel>(lay.start + length - std::min<std::uint64_t>(length, most_letters / 2));
    Lanes lanes(lays.first(kept));
    for (std::uint64_t left = guide.size(); left != 0 && guide.size() - left < most_letters && kept != 0;) {
      lanes.read(text, static_cast<std::int64_t>(left + edits));
      for (unsigned step = 0; step < window_bases - 2 * edits && left != 0; ++step)
        lanes.advance(guide[--left], step);
      meter.spend(1 + kept / 2);
      lanes.keep_within(edits);
      kept = lanes.size();
    }
  });
  return kept;
}

}  // namespace sparsix::detail
