#pragma once

#include <cstdint>
#include <string_view>

#include "engine/bits/buffer.hpp"

namespace sparsix::detail {

/// The documents of one index file, as they were read.
struct Collection {
  Buffer<char> letters;               ///< All documents, end to end. Tokens are little-endian.
  Buffer<char> names;                 ///< All names, end to end.
  Buffer<std::uint64_t> letter_ends;  ///< Where each document ends in `letters`.
  Buffer<std::uint64_t> name_ends;    ///< Where each name ends in `names`.

  /// Makes a document of the letters appended since the last one.
  void end_document(std::string_view name) {
    names.append(name);
    letter_ends.push_back(letters.size());
    name_ends.push_back(names.size());
  }

  [[nodiscard]] std::uint64_t size() const { return letter_ends.size(); }
  [[nodiscard]] std::string_view text(std::uint64_t document) const {
    return piece(letters, letter_ends, document);
  }
  [[nodiscard]] std::string_view name(std::uint64_t document) const {
    return piece(names, name_ends, document);
  }

 private:
  static std::string_view piece(const Buffer<char>& all, const Buffer<std::uint64_t>& ends, std::uint64_t i) {
    const std::uint64_t begin = i == 0 ? 0 : ends[i - 1];
    return {all.data() + begin, ends[i] - begin};
  }
};

}  // namespace sparsix::detail
