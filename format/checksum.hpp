#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>

namespace sparsix::format {

/// The 64-bit XXH3, with no seed, of bytes that come in any number of pieces.
class Checksum {
 public:
  Checksum();
  Checksum(Checksum&& other) noexcept;
  Checksum& operator=(Checksum&& other) noexcept;
  ~Checksum();

  void add(std::span<const std::byte> bytes);
  [[nodiscard]] std::uint64_t value() const;

 private:
  struct State;
  std::unique_ptr<State> state_;
};

std::uint64_t checksum_of(std::span<const std::byte> bytes);

/// The bytes of a number or of a structure with no padding.
template <class T>
std::span<const std::byte> bytes_of(const T& value) {
  return std::as_bytes(std::span(&value, 1));
}

}  // namespace sparsix::format
