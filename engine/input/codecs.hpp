#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <string_view>

namespace sparsix::detail {

enum class Compression : std::uint8_t { none, gzip, zstd, xz, bzip2 };

/// One interface over the streaming decoders of zlib, libzstd, liblzma and libbz2.
class Codec {
 public:
  struct Step {
    std::size_t consumed = 0;
    std::size_t produced = 0;
    bool member_ended = false;
    const char* error = nullptr;  ///< The library's words for what is wrong with the data.
  };

  Codec() = default;
  Codec(const Codec&) = delete;
  Codec& operator=(const Codec&) = delete;
  virtual ~Codec() = default;

  /// Prepares for a member (a frame, a stream), the first included.
  virtual void begin_member() = 0;
  /// Decodes as much of the member as `in` holds and `out` takes. Throws only std::bad_alloc.
  virtual Step decode(std::string_view in, std::span<char> out) = 0;
  /// The bytes that the library has allocated.
  [[nodiscard]] virtual std::uint64_t allocated() const = 0;
};

/// Requires a compression other than `none`.
[[nodiscard]] std::unique_ptr<Codec> make_codec(Compression compression);

}  // namespace sparsix::detail
