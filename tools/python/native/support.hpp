#pragma once

// What the parts of the module `sparsix._core` share. The package's Python code is its only caller.

#include <sparsix/error.hpp>
#include <sparsix/types.hpp>

#include <pybind11/pybind11.h>

#include <string>
#include <string_view>

namespace sparsix::python {

namespace py = pybind11;

void bind_index(py::module_& module);
void bind_build(py::module_& module);

/// Runs `work` without the GIL.
template <class Work>
auto unlocked(const Work& work) {
  // Python ends a daemon thread at exit by unwinding it from here, which a noexcept destructor such as
  // that of py::gil_scoped_release would turn into an abort.
  struct Relock {
    PyThreadState* state;
    ~Relock() noexcept(false) { PyEval_RestoreThread(state); }
  };
  const Relock relock{PyEval_SaveThread()};
  return work();
}

/// Converts an argument, or throws a UsageError that names it.
template <class T>
T argument(py::handle value, std::string_view name) {
  try {
    return value.cast<T>();
  } catch (const py::cast_error&) {
    throw UsageError(std::string(name) + " cannot be " + std::string(py::repr(value)));
  }
}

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
/// It takes the GIL some 20 times a second at most. `watcher` must outlive the callback.
ProgressCallback watch_progress(py::handle watcher);

}  // namespace sparsix::python
