#pragma once

// A set of letters that is a union of long spans, in at most a bit a letter.
//
// The text is cut into cells that are no longer than any span. So a span never lies strictly inside a cell,
// and what a cell has of the set is some letters at its head and some at its tail. Two small counts say all:
// for spans of 100 letters, two bytes for every 100.

#include <algorithm>
#include <atomic>
#include <cstdint>

#include "engine/bits/buffer.hpp"
#include "engine/bits/invariant.hpp"
#include "engine/search/meter.hpp"

namespace sparsix::detail {

class Cover {
 public:
  /// An empty set of the letters below `size`, for spans of at least `shortest`.
  Cover(std::uint64_t size, std::uint64_t shortest)
      : count_bits_(count_bits_for(shortest)),
        cell_(std::min(shortest, low_mask(count_bits_))),
        counts_a_cell_(cell_ == 1 ? 1 : 2),
        bytes_(divide_up(divide_up(size, cell_) * counts_a_cell_ * count_bits_, 8)) {}

  [[nodiscard]] std::uint64_t bytes() const { return bytes_.size(); }

  /// Adds the letters [begin, end). Many threads may do so at once.
  void add(std::uint64_t begin, std::uint64_t end, Meter& meter) {
    SPARSIX_ASSERT(end - begin >= cell_);
    std::uint64_t cell = divide_up(begin, cell_);
    if (cell * cell_ != begin) raise(tail_of(cell - 1), cell * cell_ - begin);
    for (; cell * cell_ < end; ++cell) {
      raise(head_of(cell), std::min(cell_, end - cell * cell_));
      meter.spend(1);
    }
  }

  /// Calls visit(begin, end) for each longest span of the set within [from, to), in order.
  template <class Visit>
  void for_each_span(std::uint64_t from, std::uint64_t to, Meter& meter, Visit visit) const {
    std::uint64_t begin = from;
    std::uint64_t end = from;
    const auto extend = [&](std::uint64_t part_begin, std::uint64_t part_end) {
      if (part_begin >= std::min(part_end, to)) return;
      if (part_begin > end) {
        if (begin != end) visit(begin, end);
        begin = part_begin;
      }
      end = std::max(end, std::min(part_end, to));
    };
    for (std::uint64_t cell = from / cell_; cell * cell_ < to; ++cell) {
      extend(cell * cell_, cell * cell_ + count(head_of(cell)));
      extend((cell + 1) * cell_ - count(tail_of(cell)), (cell + 1) * cell_);
      meter.spend(1);
    }
    if (begin != end) visit(begin, end);
  }

 private:
  /// The width, of those that divide a byte, that takes the least memory.
  static unsigned count_bits_for(std::uint64_t shortest) {
    if (shortest < 8) return 1;
    return shortest < 30 ? 4 : 8;
  }

  /// The first bits of a cell's counts. A cell of one letter has one count for both.
  [[nodiscard]] std::uint64_t head_of(std::uint64_t cell) const {
    return cell * counts_a_cell_ * count_bits_;
  }
  [[nodiscard]] std::uint64_t tail_of(std::uint64_t cell) const { return head_of(cell + 1) - count_bits_; }

  [[nodiscard]] std::uint64_t count(std::uint64_t bit) const {
    return (bytes_[bit / 8] >> (bit % 8)) & low_mask(count_bits_);
  }

  void raise(std::uint64_t bit, std::uint64_t letters) {
    const std::atomic_ref byte(bytes_[bit / 8]);
    const std::uint64_t mask = low_mask(count_bits_) << (bit % 8);
    const std::uint64_t raised = letters << (bit % 8);
    for (std::uint8_t old = byte.load(std::memory_order_relaxed); (old & mask) < raised;) {
      if (byte.compare_exchange_weak(old, (old & ~mask) | raised, std::memory_order_relaxed)) return;
    }
  }

  unsigned count_bits_;
  std::uint64_t cell_;  ///< In letters.
  unsigned counts_a_cell_;
  Buffer<std::uint8_t> bytes_;
};

}  // namespace sparsix::detail
