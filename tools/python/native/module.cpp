// The module itself, and how errors, text and progress reach Python.

#include "support.hpp"

#include <chrono>
#include <utility>

namespace sparsix::python {
namespace {

constexpr std::chrono::milliseconds progress_interval{20};

py::str decode(std::string_view bytes, const char* errors) {
  PyObject* text = PyUnicode_DecodeUTF8(bytes.data(), static_cast<Py_ssize_t>(bytes.size()), errors);
  if (text == nullptr) throw py::error_already_set();
  return py::reinterpret_steal<py::str>(text);
}

const char* kind_name(FormatError::Kind kind) {
  switch (kind) {
    case FormatError::Kind::foreign:
      return "foreign";
    case FormatError::Kind::truncated:
      return "truncated";
    case FormatError::Kind::newer:
      return "newer";
    default:
      return "damaged";
  }
}

const char* plain_error_name(const Error& error) {
  if (dynamic_cast<const UsageError*>(&error) != nullptr) return "UsageError";
  if (dynamic_cast<const LookupError*>(&error) != nullptr) return "DocumentError";
  if (dynamic_cast<const InputError*>(&error) != nullptr) return "InputError";
  if (dynamic_cast<const TimeoutError*>(&error) != nullptr) return "TimeoutError";
  if (dynamic_cast<const CancelledError*>(&error) != nullptr) return "CancelledError";
  if (dynamic_cast<const TooManyHitsError*>(&error) != nullptr) return "TooManyHitsError";
  return dynamic_cast<const ResourceError*>(&error) != nullptr ? "ResourceError" : "Error";
}

void raise(const Error& error) {
  const py::object exception = to_exception(error);
  PyErr_SetObject(py::type::handle_of(exception).ptr(), exception.ptr());
}

void translate(std::exception_ptr thrown) {
  try {
    std::rethrow_exception(std::move(thrown));
  } catch (const Error& error) {
    raise(error);
  } catch (const std::bad_alloc&) {
    raise(ResourceError("out of memory"));
  }
}

}  // namespace

py::str to_text(std::string_view bytes) {
  return decode(bytes, "surrogateescape");
}

py::str to_message(std::string_view bytes) {
  return decode(bytes, "backslashreplace");
}

py::object to_exception(const Error& error) {
  const auto maker = [](const char* name) { return from_package("sparsix._errors", name); };
  const py::str message = to_message(error.what());
  if (const auto* io = dynamic_cast<const IoError*>(&error)) {
    return call(maker("io_error"), io->code().value(), message);
  }
  if (const auto* format = dynamic_cast<const FormatError*>(&error)) {
    return call(maker("FormatError"), message, kind_name(format->kind()));
  }
  return call(maker(plain_error_name(error)), message);
}

ProgressCallback watch_progress(py::handle watcher) {
  using Clock = std::chrono::steady_clock;
  return [watcher, due = Clock::time_point(), phase = std::string()](const Progress& progress) mutable {
    if (Clock::now() < due && progress.phase == phase) return;
    phase = progress.phase;
    locked([&] {
      handle_signals();
      if (!watcher.is_none()) call(watcher, phase, progress.done, progress.total, progress.unit);
    });
    due = Clock::now() + progress_interval;
  };
}

}  // namespace sparsix::python

// NOLINTNEXTLINE(readability-identifier-naming): the name is Python's.
PYBIND11_MODULE(_core, module) {
  pybind11::register_local_exception_translator(sparsix::python::translate);
  module.def("version", sparsix::version);
  module.def("kernel_name", sparsix::kernel_name);
  sparsix::python::bind_index(module);
  sparsix::python::bind_queries(module);
  sparsix::python::bind_grep(module);
  sparsix::python::bind_next(module);
  sparsix::python::bind_merging(module);
  sparsix::python::bind_repeats(module);
  sparsix::python::bind_build(module);
}
