#pragma once

#include <cstdint>
#include <string_view>

#include "engine/search/edits/edit_pattern.hpp"
#include "engine/shard/shard.hpp"

namespace sparsix::detail {

/// A number of letters from the start of a segment, as it is read in some direction. It may lie outside.
using Place = std::int64_t;

/// A copy of some letters of one segment, as SymbolTest takes them. Each byte of a token lies in a plane of
/// its own, so that consecutive letters are consecutive bytes whatever the alphabet.
class Passage {
 public:
  /// Copies the letters [begin, end). Those outside the segment can be read too, but mean nothing.
  void load(const Shard& shard, const Segment& segment, Direction direction, Place begin, Place end,
            Meter& meter);
  /// Copies letters as Index::extract() gives them, as a segment of their own.
  void assign(std::string_view letters, const Coding& coding, Meter& meter);

  /// The letters that were copied and are in the segment.
  [[nodiscard]] Place begin() const { return begin_; }
  [[nodiscard]] Place end() const { return end_; }
  [[nodiscard]] unsigned planes() const { return planes_; }
  [[nodiscard]] bool is_ascii() const;

  [[nodiscard]] const std::uint8_t* at(Place place, unsigned plane = 0) const {
    return bytes_.data() + plane * plane_size_ + (place - origin_);
  }

  /// Bit i says whether `place` + i is one of those letters.
  [[nodiscard]] std::uint64_t inside(Place place) const {
    const auto from = [place](Place first) {
      return first - place >= 64 ? 0 : ~std::uint64_t{0} << std::max<Place>(first - place, 0);
    };
    return from(begin_) & ~from(end_);
  }

  void trim() { bytes_.recycle(); }

 private:
  void make_room(Place begin, Place end, Place length, unsigned planes);
  std::uint8_t* room_at(Place place, unsigned plane = 0) {
    return bytes_.data() + plane * plane_size_ + (place - origin_);
  }
  void load_bases(const std::uint8_t* text, const Segment& segment, Direction direction, Meter& meter);

  Buffer<std::uint8_t> bytes_;
  std::uint64_t plane_size_ = 0;
  unsigned planes_ = 1;
  Place origin_ = 0;  ///< Of the first byte of a plane.
  Place begin_ = 0;
  Place end_ = 0;
};

}  // namespace sparsix::detail
