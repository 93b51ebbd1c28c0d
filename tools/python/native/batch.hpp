#pragma once

// Batches on their way in and out. Arrays cross as plain buffers, so the module fits any NumPy.

#include "support.hpp"

#include <sparsix/query.hpp>

#include <cstddef>
#include <cstring>
#include <memory>
#include <span>
#include <vector>

namespace sparsix::python {

/// A copy of the patterns of a batch, which other Python threads cannot change.
class Patterns {
 public:
  /// Takes bytes as they are, and str as UTF-8 if `text` is set. `encode` turns all else into bytes.
  Patterns(const py::iterable& items, bool text, const py::function& encode) {
    for (const py::handle item : items) {
      if (!append_plain(item, text)) letters_ += encode(item).cast<std::string_view>();
      ends_.push_back(letters_.size());
    }
  }

  /// Cuts `letters` into `count` patterns of one length.
  Patterns(std::string letters, std::size_t count) : letters_(std::move(letters)) {
    for (std::size_t row = 1; row <= count; ++row) ends_.push_back(row * (letters_.size() / count));
  }

  [[nodiscard]] std::vector<std::string_view> views() const {
    std::vector<std::string_view> result;
    result.reserve(ends_.size());
    std::size_t start = 0;
    for (const std::size_t end : ends_) {
      result.emplace_back(letters_.data() + start, end - start);
      start = end;
    }
    return result;
  }

 private:
  bool append_plain(py::handle item, bool text) {
    if (!py::isinstance<py::bytes>(item) && !(text && py::isinstance<py::str>(item))) return false;
    py::detail::make_caster<std::string_view> caster;
    if (!caster.load(item, false)) return false;
    letters_ += static_cast<std::string_view&>(caster);
    return true;
  }

  std::string letters_;
  std::vector<std::size_t> ends_;
};

/// Owns a vector and lends its bytes to numpy.frombuffer().
class Array {
 public:
  template <class T>
  explicit Array(std::vector<T> values) {
    values.reserve(1);  // A buffer needs an address even when it is empty.
    const auto owner = std::make_shared<std::vector<T>>(std::move(values));
    bytes_ = std::as_writable_bytes(std::span(*owner));
    owner_ = owner;
  }

  [[nodiscard]] std::span<std::byte> bytes() const { return bytes_; }

  [[nodiscard]] py::buffer_info buffer() const {
    return {bytes_.data(), 1, "B", static_cast<py::ssize_t>(bytes_.size())};
  }

 private:
  std::shared_ptr<void> owner_;
  std::span<std::byte> bytes_;
};

/// Rows of the dtype HIT. The strand and the padding after it become one UCS-4 character, in place.
inline Array hit_array(std::vector<Hit> hits) {
  static_assert(offsetof(Hit, mismatches) == 16 && offsetof(Hit, strand) == 20 && sizeof(Hit) == 24);
  Array array(std::move(hits));
  const std::span<std::byte> bytes = array.bytes();
  for (std::size_t at = offsetof(Hit, strand); at < bytes.size(); at += sizeof(Hit)) {
    const auto strand = static_cast<char32_t>(bytes[at]);
    std::memcpy(&bytes[at], &strand, sizeof strand);
  }
  return array;
}

/// Offsets and rows, from which Python makes a Batch.
using Table = std::pair<Array, Array>;

inline Table tabulate(HitLists lists) {
  return {Array(std::move(lists.offsets)), hit_array(std::move(lists.hits))};
}

inline Table tabulate(const std::vector<std::vector<DocumentCount>>& lists) {
  std::vector<std::uint64_t> offsets{0};
  std::vector<DocumentCount> rows;
  for (const auto& list : lists) {
    rows.insert(rows.end(), list.begin(), list.end());
    offsets.push_back(rows.size());
  }
  return {Array(std::move(offsets)), Array(std::move(rows))};
}

/// The matches of each query, and the places of each match.
inline std::pair<Table, Table> tabulate(const std::vector<std::vector<Match>>& lists) {
  struct Row {
    std::uint64_t start, end, count;
  };
  std::vector<std::uint64_t> offsets{0};
  std::vector<Row> rows;
  HitLists places;
  for (const auto& list : lists) {
    for (const Match& match : list) {
      rows.push_back({match.start, match.end, match.count});
      places.hits.insert(places.hits.end(), match.places.begin(), match.places.end());
      places.offsets.push_back(places.hits.size());
    }
    offsets.push_back(rows.size());
  }
  return {{Array(std::move(offsets)), Array(std::move(rows))}, tabulate(std::move(places))};
}

}  // namespace sparsix::python
