#pragma once

#include <bit>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <span>

namespace sparsix::detail {

inline constexpr std::uint64_t mebibyte = std::uint64_t{1} << 20;

static_assert(std::endian::native == std::endian::little, "index files are used in place");

using Bytes = std::span<const std::byte>;

/// Every array that a view reads is followed by this many readable bytes, so that loads may be whole words.
inline constexpr std::size_t read_slack = 64;

template <class T>
T load(const void* from) {
  T value;
  std::memcpy(&value, from, sizeof value);
  return value;
}

template <class T>
void store(void* to, T value) {
  std::memcpy(to, &value, sizeof value);
}

template <class T>
Bytes bytes_of(const T& value) {
  return std::as_bytes(std::span(&value, 1));
}

inline const std::uint8_t* data_of(Bytes bytes) {
  return reinterpret_cast<const std::uint8_t*>(bytes.data());
}

/// Requires bits < 64.
constexpr std::uint64_t low_mask(unsigned bits) {
  return (std::uint64_t{1} << bits) - 1;
}

constexpr unsigned bits_for(std::uint64_t value) {
  return static_cast<unsigned>(std::bit_width(value));
}

constexpr unsigned bytes_for(std::uint64_t value) {
  return (bits_for(value) + 7) / 8;
}

constexpr std::uint64_t divide_up(std::uint64_t value, std::uint64_t divisor) {
  return (value + divisor - 1) / divisor;
}

/// `first` ? `a` : `b`, in a form that compilers do not turn into a branch.
constexpr std::uint64_t choose(bool first, std::uint64_t a, std::uint64_t b) {
  return b ^ ((a ^ b) & -static_cast<std::uint64_t>(first));
}

inline constexpr unsigned line_bytes = 64;

/// Starts to load the cache line at base + offset, which need not be a valid address.
[[gnu::always_inline]] inline void prefetch(const void* base, std::uint64_t offset = 0) {
  // As integers, because pointer arithmetic would be undefined out of bounds.
  __builtin_prefetch(reinterpret_cast<const void*>(reinterpret_cast<std::uintptr_t>(base) + offset));
  asm volatile("");  // Or GCC takes a function that only prefetches for one without effect, and drops it.
}

/// How a view's prefetch() asks for what it will read. Every kernel is one of these.
struct CacheFetch {
  [[gnu::always_inline]] static void fetch(const void* base, std::uint64_t offset) { prefetch(base, offset); }
  /// For bytes that will be read in order, which the CPU follows by itself once it has begun.
  static void fetch_stream(const void* /*base*/, std::uint64_t /*offset*/, std::uint64_t /*size*/) {}
};

}  // namespace sparsix::detail
