#pragma once

// Batches on their way in.

#include "support.hpp"

#include <sparsix/discard.hpp>
#include <sparsix/table.hpp>

#include <deque>
#include <string>
#include <vector>

namespace sparsix::python {

/// A batch as Python has it. It is read only inside the query, whose limits then cover that too.
struct PatternSource {
  py::object items;
  py::object encode;  ///< Turns an item into bytes. Those that are bytes already are taken as they are.
  bool text;          ///< Whether a str is taken as UTF-8, also without `encode`.
  std::size_t width;  ///< If not 0, each item holds many patterns, of that many bytes each.
};

/// The patterns of a batch, in memory that other Python threads cannot change. Made and destroyed with the
/// GIL.
class Patterns {
 public:
  Patterns(const PatternSource& source, Pace& pace) {
    discarding_on_failure([&] { read(source, pace); }, blocks_, views_);
  }
  Patterns(const Patterns&) = delete;
  Patterns& operator=(const Patterns&) = delete;
  ~Patterns() {
    if (blocks_.size() * block_bytes + views_.size() * sizeof(std::string_view) >= slow_to_free)
      discard(blocks_, views_);
  }

  [[nodiscard]] std::span<const std::string_view> views() const { return views_; }

 private:
  /// Longer patterns stay in their objects, which are immutable. Shorter ones are copied, so that they lie
  /// together and there is no object to release for each.
  static constexpr std::size_t longest_copied = 1024;
  static constexpr std::size_t block_bytes = 64 * longest_copied;
  /// Returning so many bytes to the system takes about 10 ms.
  static constexpr std::size_t slow_to_free = std::size_t{100} << 20;

  void read(const PatternSource& source, Pace& pace) {
    const bool runs_no_code = PyList_CheckExact(source.items.ptr()) || PyTuple_CheckExact(source.items.ptr());
    if (runs_no_code && source.width == 0) views_.reserve(py::len(source.items));
    const py::object iterator = owned(guarded([&] { return PyObject_GetIter(source.items.ptr()); }));
    while (PyObject* next = guarded([&] { return PyIter_Next(iterator.ptr()); })) {
      py::object item = owned(next);
      std::string_view letters;
      const bool plain = is_plain(item, source.text, letters);
      if (!plain) {
        item = call(source.encode, item);
        letters = item.cast<std::string_view>();
      }
      add(keep(item, letters), source.width, pace);
      if (!plain || !runs_no_code) pace.check();  // Python code may have taken any time.
    }
    if (PyErr_Occurred() != nullptr) throw py::error_already_set();
  }

  static bool is_plain(py::handle item, bool text, std::string_view& letters) {
    if (!py::isinstance<py::bytes>(item) && !(text && py::isinstance<py::str>(item))) return false;
    py::detail::make_caster<std::string_view> caster;
    if (!caster.load(item, false)) return false;
    letters = static_cast<std::string_view&>(caster);
    return true;
  }

  /// Returns the same letters, in a place that lasts.
  std::string_view keep(const py::object& owner, std::string_view letters) {
    if (letters.size() > longest_copied) {
      owners_.push_back(owner);
      return letters;
    }
    if (blocks_.empty() || blocks_.back().size() + letters.size() > block_bytes) {
      blocks_.emplace_back().reserve(block_bytes);
    }
    std::string& block = blocks_.back().append(letters);
    return std::string_view(block).substr(block.size() - letters.size());
  }

  void add(std::string_view letters, std::size_t width, Pace& pace) {
    do {
      if (views_.size() == views_.capacity()) grow(pace);
      views_.push_back(width == 0 ? letters : letters.substr(0, width));
      letters.remove_prefix(views_.back().size());
      pace.step();
    } while (!letters.empty());
  }

  /// As a vector grows by itself, which for many millions of patterns would be too long a step.
  void grow(Pace& pace) {
    std::vector<std::string_view> larger;
    larger.reserve(2 * views_.size() + 1);
    pace.append<std::string_view>(views_, larger);
    views_.swap(larger);
  }

  std::vector<py::object> owners_;
  std::deque<std::string> blocks_;
  std::vector<std::string_view> views_;
};

}  // namespace sparsix::python
