#include "engine/search/edits/passage.hpp"

namespace sparsix::detail {
namespace {

/// Bases are unpacked four at a time, and so may spill over either end.
constexpr Place spare_letters = 4;

}  // namespace

void Passage::make_room(Place begin, Place end, Place length, unsigned planes) {
  origin_ = begin - spare_letters;
  plane_size_ = end + spare_letters - origin_;
  planes_ = planes;
  bytes_.resize(plane_size_ * planes);
  begin_ = std::clamp<Place>(0, begin, end);
  end_ = std::clamp(length, begin_, end);
}

void Passage::load(const Shard& shard, const Segment& segment, Direction direction, Place begin, Place end,
                   Meter& meter) {
  const Coding& coding = shard.coding;
  make_room(begin, end, static_cast<Place>(coding.letters_in(segment.length)), coding.stride);
  const std::uint8_t* text = shard.text.symbols().data();
  if (begin_ == end_) return;
  if (coding.dna) return load_bases(text, segment, direction, meter);
  text += segment.start + begin_ * planes_;
  meter.in_pieces(end_ - begin_, Meter::symbols_a_step, [&](std::uint64_t from, std::uint64_t to) {
    if (planes_ == 1) return static_cast<void>(std::copy(text + from, text + to, room_at(begin_) + from));
    for (unsigned plane = 0; plane < planes_; ++plane) {
      std::uint8_t* out = room_at(begin_, plane);
      for (std::uint64_t i = from; i < to; ++i) out[i] = text[i * planes_ + plane];
    }
  });
}

void Passage::load_bases(const std::uint8_t* text, const Segment& segment, Direction direction,
                         Meter& meter) {
  const bool backward = direction == Direction::backward;
  const std::uint64_t first = backward ? segment.end() - 1 - begin_ : segment.start + begin_;
  const std::uint64_t spilt = backward ? 3 - first % 4 : first % 4;
  const auto& sets = sets_of_packed[backward ? 1 : 0];
  const std::ptrdiff_t step = backward ? -1 : 1;
  const std::uint8_t* packed = text + first / 4;
  std::uint8_t* out = room_at(begin_) - spilt;
  meter.in_pieces(divide_up(end_ - begin_ + spilt, 4), Meter::symbols_a_step, [=, &sets](auto from, auto to) {
    for (std::uint64_t i = from; i < to; ++i) store(out + 4 * i, sets[packed[step * static_cast<Place>(i)]]);
  });
}

void Passage::assign(std::string_view letters, const Coding& coding, Meter& meter) {
  const auto length = static_cast<Place>(coding.letters_in(letters.size()));
  make_room(0, length, length, coding.stride);
  meter.in_pieces(letters.size(), Guide::letters_a_step, [&](std::uint64_t from, std::uint64_t to) {
    constexpr std::uint8_t no_base = 0xFF;
    for (std::uint64_t i = from; i < to; ++i) {
      const auto byte = static_cast<std::uint8_t>(letters[i]);
      std::uint8_t& symbol = *room_at(static_cast<Place>(coding.letters_in(i)), i & (planes_ - 1));
      if (coding.dna) {
        symbol = is_break(byte) ? no_base : set_of_letter(byte, false);
      } else {
        symbol = coding.fold_case ? to_upper(byte) : byte;
      }
    }
  });
}

bool Passage::is_ascii() const {
  std::uint8_t bits = 0;
  for (const std::uint8_t byte : std::span(at(begin_), at(end_))) bits |= byte;
  return bits < 0x80;
}

}  // namespace sparsix::detail
