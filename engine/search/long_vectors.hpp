#pragma once

// Results are std::vectors, and may take gigabytes. These grow them in pieces, so that a query can stop.

#include <sparsix/discard.hpp>

#include <algorithm>
#include <iterator>
#include <span>
#include <vector>

#include "engine/bits/buffer.hpp"
#include "engine/search/meter.hpp"

namespace sparsix::detail {

/// So many items are moved or cleared in a step.
inline constexpr std::uint64_t items_a_step = 8;

/// Makes room for `size` items in all, at least doubling it if there was too little.
template <class T>
void reserve_metered(std::vector<T>& items, std::size_t size, Meter& meter) {
  if (size <= items.capacity()) return;
  std::vector<T> larger;
  larger.reserve(std::max(size, 2 * items.capacity()));
  prefer_huge_pages(larger.data(), larger.capacity() * sizeof(T));
  const auto move = [&](std::uint64_t begin, std::uint64_t end) {
    std::move(items.begin() + begin, items.begin() + end, std::back_inserter(larger));
  };
  if (!items.empty())
    discarding_on_failure([&] { meter.in_pieces(items.size(), items_a_step, move); }, larger);
  items.swap(larger);
}

/// Requires size >= items.size().
template <class T>
void resize_metered(std::vector<T>& items, std::size_t size, Meter& meter) {
  reserve_metered(items, size, meter);
  meter.in_pieces(size - items.size(), items_a_step,
                  [&](std::uint64_t begin, std::uint64_t end) { items.resize(items.size() + end - begin); });
}

/// Leaves the items in no order, and perhaps not all there, if the query stops.
template <class T>
void sort_metered(std::span<T> items, Meter& meter) {
  std::sort(items.begin(), items.end(), [&meter](const T& a, const T& b) {
    meter.spend(1);
    return a < b;
  });
}

template <class T>
void append_metered(std::vector<T>& items, T item, Meter& meter) {
  reserve_metered(items, items.size() + 1, meter);
  items.push_back(std::move(item));
  meter.spend(1);
}

template <class T>
void extend_metered(std::vector<T>& items, std::span<const T> more, Meter& meter) {
  reserve_metered(items, items.size() + more.size(), meter);
  meter.in_pieces(more.size(), items_a_step, [&](std::uint64_t begin, std::uint64_t end) {
    items.insert(items.end(), more.begin() + begin, more.begin() + end);
  });
  meter.spend(1);
}

/// Turns a 0 and then the size of each list into the offsets of a Table.
inline void sizes_to_offsets(std::span<std::uint64_t> offsets, Meter& meter) {
  meter.in_pieces(offsets.size() - 1, items_a_step, [&](std::uint64_t begin, std::uint64_t end) {
    for (std::uint64_t i = begin; i < end; ++i) offsets[i + 1] += offsets[i];
  });
}

/// As Table::end_list().
template <class Table>
void end_list_metered(Table& table, Meter& meter) {
  append_metered<std::uint64_t>(table.offsets, table.rows.size(), meter);
}

}  // namespace sparsix::detail
