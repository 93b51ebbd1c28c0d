#pragma once

#include <sparsix/error.hpp>

#include <string>

#include "engine/bits/bytes.hpp"
#include "format/section.hpp"

namespace sparsix::detail {

using format::Section;

/// A view met a value that no builder writes. Index adds the file's name.
class Damage : public FormatError {
 public:
  explicit Damage(Section section)
      : FormatError(Kind::damaged,
                    "section " + std::string(format::section_name(section)) + " is inconsistent") {}
};

[[noreturn, gnu::cold, gnu::noinline]] inline void throw_damage(Section section) {
  throw Damage(section);
}

/// Guards every use of a stored value as an index, a size or a step of a loop.
inline void require(bool sound, Section section) {
  if (!sound) [[unlikely]] {
    throw_damage(section);
  }
}

/// Takes a fixed record off the front of `bytes`.
template <class T>
T take_header(Bytes& bytes, Section section) {
  require(bytes.size() >= sizeof(T), section);
  const T header = load<T>(bytes.data());
  bytes = bytes.subspan(sizeof(T));
  return header;
}

/// Takes `count` items of `item_bytes` each off the front of `bytes`.
inline const std::uint8_t* take_array(Bytes& bytes, std::uint64_t count, std::uint64_t item_bytes,
                                      Section section) {
  require(count <= bytes.size() / item_bytes, section);
  const std::uint8_t* items = data_of(bytes);
  bytes = bytes.subspan(count * item_bytes);
  return items;
}

}  // namespace sparsix::detail
