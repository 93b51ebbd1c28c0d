#pragma once

#include <iconv.h>

#include <span>
#include <string>
#include <string_view>

#include "engine/input/stream.hpp"

namespace sparsix::detail {

/// An iconv conversion to UTF-8.
class Converter {
 public:
  /// Throws UsageError if iconv does not know the encoding.
  explicit Converter(const std::string& encoding);
  Converter(const Converter&) = delete;
  Converter& operator=(const Converter&) = delete;
  ~Converter();

  /// Converts what it can and shortens both views. Returns 0, or the errno of iconv.
  /// An empty `in` is the end of the text, and releases a character that was held back.
  int convert(std::string_view& in, std::span<char>& out);

 private:
  iconv_t handle_;
};

/// Whether the encoding takes several bytes even for ASCII, so that zero bytes are ordinary in it.
[[nodiscard]] bool is_wide_encoding(const std::string& encoding);

/// A stream in some encoding, as UTF-8.
class Transcoder final : public Stream {
 public:
  Transcoder(Stream& encoded, const std::string& encoding, StreamBuffer& buffer);

 private:
  std::size_t produce(std::span<char> out) override;
  [[noreturn]] void fail(int error) const;

  Stream& encoded_;
  std::string encoding_;
  Converter converter_;
  std::uint64_t offset_ = 0;
  std::uint64_t line_feeds_ = 0;
  std::uint64_t returns_ = 0;
};

}  // namespace sparsix::detail
