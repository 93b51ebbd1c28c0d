#pragma once

// What the parts of the module `sparsix._core` share. The package's Python code is its only caller.

#include "gil.hpp"

#include <sparsix/error.hpp>
#include <sparsix/types.hpp>

#include <algorithm>
#include <string>
#include <string_view>
#include <vector>

namespace sparsix::python {

void bind_index(py::module_& module);
void bind_queries(py::module_& module);
void bind_grep(py::module_& module);
void bind_next(py::module_& module);
void bind_merging(py::module_& module);
void bind_repeats(py::module_& module);
void bind_build(py::module_& module);

/// Converts an argument, or throws a UsageError that names it.
template <class T>
T argument(py::handle value, std::string_view name) {
  try {
    return value.cast<T>();
  } catch (const py::cast_error&) {
    throw UsageError(std::string(name) + " cannot be " + std::string(py::repr(value)));
  }
}

/// The one way in which options arrive: as a dict of keyword arguments, each of which must be taken.
class Keywords {
 public:
  /// `given` must outlive this, and not change.
  explicit Keywords(const py::dict& given) {
    left_.reserve(given.size());
    for (const auto& [name, value] : given) left_.push_back({name.cast<std::string_view>(), value});
  }

  /// The value, which may be None, or a null handle if it was not given.
  py::handle take(std::string_view name) {
    const auto found = std::ranges::find(left_, name, &Keyword::name);
    if (found == left_.end()) return {};
    const py::handle value = found->value;
    left_.erase(found);
    return value;
  }

  /// Sets `field`, and returns true, unless the value is missing or None.
  template <class T>
  bool take(std::string_view name, T& field) {
    const py::handle value = take(name);
    if (!value || value.is_none()) return false;
    field = argument<T>(value, name);
    return true;
  }

  void require_none_left() const {
    if (left_.empty()) return;
    throw py::type_error("unexpected keyword argument '" + std::string(left_[0].name) + "'");
  }

 private:
  struct Keyword {
    std::string_view name;
    py::handle value;
  };
  std::vector<Keyword> left_;
};

inline py::bytes to_bytes(std::string_view bytes) {
  return {bytes.data(), bytes.size()};
}

/// Decodes UTF-8, and keeps other bytes as lone surrogates, as Python does with file names.
py::str to_text(std::string_view bytes);

/// Decodes UTF-8, and spells out other bytes, so that the result can always be printed.
py::str to_message(std::string_view bytes);

/// The instance of a class in `sparsix._errors` that stands for `error`.
py::object to_exception(const Error& error);

/// Lets signal handlers run, so that Ctrl-C cancels a job, and calls `watcher` unless it is None.
/// It takes the GIL some 50 times a second at most. `watcher` must outlive the callback.
ProgressCallback watch_progress(py::handle watcher);

}  // namespace sparsix::python
