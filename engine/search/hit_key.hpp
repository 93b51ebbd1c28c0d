#pragma once

#include <sparsix/error.hpp>
#include <sparsix/query.hpp>

#include <algorithm>
#include <compare>
#include <cstdint>
#include <span>

#include "engine/bits/function_ref.hpp"

namespace sparsix::detail {

/// A hit in one shard, in one word that sorts in the order of output: by its position in the packed text,
/// then forward before reverse.
class HitKey {
 public:
  /// Below the position lies the strand's bit, then the distance, and then by how many letters the hit is
  /// longer than its pattern's shortest. That leaves 39 bits, enough for 2^32 blocks of 128 symbols.
  static constexpr unsigned distance_shift = 20;
  static constexpr unsigned strand_shift = distance_shift + 4;
  static constexpr unsigned position_shift = strand_shift + 1;
  static constexpr std::uint64_t most_excess = (1U << distance_shift) - 1;
  static_assert(std::max(max_mismatches, max_edits) < 1U << (strand_shift - distance_shift));

  HitKey() = default;
  explicit HitKey(std::uint64_t position, bool reverse = false, unsigned distance = 0)
      : bits_((position << position_shift) | (static_cast<unsigned>(reverse) << strand_shift) |
              (distance << distance_shift)) {}

  [[nodiscard]] constexpr std::uint64_t position() const { return bits_ >> position_shift; }
  [[nodiscard]] constexpr bool reverse() const { return ((bits_ >> strand_shift) & 1) != 0; }
  [[nodiscard]] constexpr unsigned distance() const { return bits_ % (1U << strand_shift) >> distance_shift; }
  [[nodiscard]] constexpr std::uint64_t excess() const { return bits_ & most_excess; }

  /// Throws UsageError past most_excess, which takes half a million letters in their longest cases.
  [[nodiscard]] HitKey longer_by(std::uint64_t letters) const {
    if (letters > most_excess)
      throw UsageError("the cases of the pattern differ in length by over a megabyte");
    return from_bits(bits_ + letters);
  }

  /// The like hit, that many symbols further on.
  [[nodiscard]] constexpr HitKey moved_by(std::uint64_t symbols) const {
    return from_bits(bits_ + (symbols << position_shift));
  }

  /// For sorting, and for tables by the bits below the position.
  [[nodiscard]] constexpr std::uint64_t bits() const { return bits_; }
  static constexpr HitKey from_bits(std::uint64_t bits) {
    HitKey key{};
    key.bits_ = bits;
    return key;
  }

  friend bool operator==(HitKey, HitKey) = default;
  friend auto operator<=>(HitKey a, HitKey b) { return a.bits_ <=> b.bits_; }

 private:
  std::uint64_t bits_;
};

/// Whether keys come in rising order, within a piece and from each piece to the next.
enum class Order : std::uint8_t { sorted, any };

/// Takes some keys, never none, which it may overwrite. Returns whether it wants more.
using KeySink = FunctionRef<bool(std::span<HitKey>)>;

/// Keys travel in pieces of about this many, which stay in the CPU's second-level cache.
inline constexpr std::uint64_t keys_in_piece = 8192;

}  // namespace sparsix::detail
