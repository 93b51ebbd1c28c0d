#pragma once

// Batches on their way out. Arrays cross as plain buffers, so the module fits any NumPy.

#include "support.hpp"

#include <sparsix/discard.hpp>
#include <sparsix/mems.hpp>
#include <sparsix/table.hpp>

#include <cstddef>
#include <cstring>
#include <memory>
#include <span>
#include <vector>

namespace sparsix::python {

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

/// The rows in the layout of their dtype in _results.py. None of these functions needs the GIL.
template <class Row>
Array to_arrays(std::vector<Row> rows, Pace& /*pace*/) {
  return Array(std::move(rows));
}

/// A row's last field is its strand. With the padding after it, that becomes one UCS-4 character, in place.
/// The rows are still valid.
template <class Row>
requires requires(Row row) {
  row.strand;
}
Array to_arrays(std::vector<Row> rows, Pace& pace) {
  static_assert(offsetof(Hit, mismatches) == 16 && offsetof(Hit, strand) == 20 && sizeof(Hit) == 24);
  static_assert(offsetof(Mem, strand) == 32 && sizeof(Mem) == 40);
  pace.for_pieces(std::span(rows), [](std::span<Row> piece) {
    for (Row& row : piece) {
      const auto strand = static_cast<std::uint64_t>(row.strand);
      std::memcpy(reinterpret_cast<std::byte*>(&row) + offsetof(Row, strand), &strand,
                  sizeof(Row) - offsetof(Row, strand));
    }
  });
  return Array(std::move(rows));
}

/// For a streaming query, without the GIL: returns receive(leading..., rows), which says whether it goes on.
template <class Row, class... Leading>
bool send_rows(py::handle receive, std::span<const Row> rows, Pace& pace, Leading... leading) {
  Array array = to_arrays(std::vector<Row>(rows.begin(), rows.end()), pace);
  const bool more = locked([&] { return call(receive, leading..., std::move(array)).template cast<bool>(); });
  if (more) pace.check();  // It may have taken any time.
  return more;
}

/// Offsets and rows, from which Python makes a Batch.
template <class Row>
std::pair<Array, Array> to_arrays(Table<Row> table, Pace& pace) {
  return {Array(std::move(table.offsets)), to_arrays(std::move(table.rows), pace)};
}

inline auto to_arrays(HitLists lists, Pace& pace) {
  return to_arrays(flatten(std::move(lists), pace), pace);
}

inline auto to_arrays(MatchTable table, Pace& pace) {
  return std::pair(to_arrays(std::move(table.spans), pace), to_arrays(std::move(table.places), pace));
}

inline auto to_arrays(NextTable table, Pace& pace) {
  return std::pair(to_arrays(std::move(table.letters), pace), Array(std::move(table.contexts)));
}

}  // namespace sparsix::python
