#pragma once

#include <bzlib.h>
#include <gtest/gtest.h>
#include <lzma.h>
#include <zlib.h>
#include <zstd.h>

#include <string>

namespace sparsix::testing {

inline std::string room_for(const std::string& text) {
  return std::string(text.size() + text.size() / 8 + 1024, '\0');
}

/// One gzip member, with `extra` as its extra field unless that is empty.
inline std::string gzip_with(std::string text, std::string extra) {
  std::string packed = room_for(text);
  z_stream state{};
  deflateInit2(&state, 1, Z_DEFLATED, MAX_WBITS + 16, 8, Z_DEFAULT_STRATEGY);
  gz_header header{};
  header.extra = extra.empty() ? nullptr : reinterpret_cast<Bytef*>(extra.data());
  header.extra_len = static_cast<uInt>(extra.size());
  deflateSetHeader(&state, &header);
  state.next_in = reinterpret_cast<Bytef*>(text.data());
  state.avail_in = static_cast<uInt>(text.size());
  state.next_out = reinterpret_cast<Bytef*>(packed.data());
  state.avail_out = static_cast<uInt>(packed.size());
  EXPECT_EQ(deflate(&state, Z_FINISH), Z_STREAM_END);
  packed.resize(state.total_out);
  deflateEnd(&state);
  return packed;
}

inline std::string gzip(const std::string& text) {
  return gzip_with(text, "");
}

inline std::string zstd(const std::string& text) {
  std::string packed = room_for(text);
  ZSTD_CCtx* state = ZSTD_createCCtx();
  ZSTD_CCtx_setParameter(state, ZSTD_c_checksumFlag, 1);
  packed.resize(ZSTD_compress2(state, packed.data(), packed.size(), text.data(), text.size()));
  ZSTD_freeCCtx(state);
  return packed;
}

inline std::string xz(const std::string& text) {
  std::string packed = room_for(text);
  std::size_t size = 0;
  EXPECT_EQ(
      lzma_easy_buffer_encode(0, LZMA_CHECK_CRC32, nullptr, reinterpret_cast<const uint8_t*>(text.data()),
                              text.size(), reinterpret_cast<uint8_t*>(packed.data()), &size, packed.size()),
      LZMA_OK);
  return packed.substr(0, size);
}

inline std::string bzip2(const std::string& text) {
  std::string source = text;
  std::string packed = room_for(text);
  auto size = static_cast<unsigned>(packed.size());
  EXPECT_EQ(BZ2_bzBuffToBuffCompress(packed.data(), &size, source.data(),
                                     static_cast<unsigned>(source.size()), 1, 0, 0),
            BZ_OK);
  return packed.substr(0, size);
}

}  // namespace sparsix::testing
