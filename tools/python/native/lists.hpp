#pragma once

// The answer to one pattern, as a list of named tuples. Python gives each query the class of its rows.
//
// Millions of them take seconds to make, and the call must still end within 50 ms when it is told to. So the
// cycle collector, whose passes cannot be interrupted, is not shown them while they are made, and what was
// made of an abandoned answer is freed by another thread.

#include "support.hpp"

#include <sparsix/discard.hpp>
#include <sparsix/grep.hpp>
#include <sparsix/mems.hpp>
#include <sparsix/repeats.hpp>
#include <sparsix/table.hpp>

#include <new>
#include <span>
#include <type_traits>
#include <utility>
#include <vector>

namespace sparsix::python {

inline py::object allocated(PyObject* object) {
  if (object != nullptr) return py::reinterpret_steal<py::object>(object);
  PyErr_Clear();
  throw std::bad_alloc();
}

inline py::object to_field(std::uint64_t number) {
  return allocated(PyLong_FromUnsignedLongLong(number));
}

inline py::object to_field(Strand strand) {
  return allocated(PyUnicode_FromOrdinal(static_cast<char>(strand)));
}

inline py::object to_field(py::object value) {
  return value;
}

/// An instance of a named tuple, unknown to the collector. One of numbers and strings can stay so.
template <class... Fields>
py::object named_tuple(const py::object& type, Fields... fields) {
  auto* const native_type = reinterpret_cast<PyTypeObject*>(type.ptr());
  py::object row = allocated(guarded([&] { return native_type->tp_alloc(native_type, sizeof...(fields)); }));
  PyObject_GC_UnTrack(row.ptr());
  PyObject** slot = PySequence_Fast_ITEMS(row.ptr());
  ((*slot++ = to_field(std::move(fields)).release().ptr()), ...);
  return row;
}

/// Sets `list` to a new list, unknown to the collector, and adds make(row) for each row.
template <class Row, class Make>
void fill_list(py::object& list, std::span<const Row> rows, Pace& pace, const Make& make) {
  list = allocated(guarded([&] { return PyList_New(static_cast<Py_ssize_t>(rows.size())); }));
  PyObject_GC_UnTrack(list.ptr());
  Py_SET_SIZE(list.ptr(), 0);
  for (std::size_t at = 0; at < rows.size(); ++at) {
    PySequence_Fast_ITEMS(list.ptr())[at] = make(rows[at]).release().ptr();
    Py_SET_SIZE(list.ptr(), static_cast<Py_ssize_t>(at + 1));
    pace.step();
  }
}

inline void fill(py::object& list, std::span<const Hit> hits, const py::object& type, Pace& pace) {
  fill_list(list, hits, pace, [&](const Hit& hit) {
    return named_tuple(type, hit.document, hit.position, hit.mismatches, hit.strand);
  });
}

inline void fill(py::object& list, std::span<const DocumentCount> rows, const py::object& type, Pace& pace) {
  fill_list(list, rows, pace,
            [&](const DocumentCount& row) { return named_tuple(type, row.document, row.count); });
}

inline void fill(py::object& list, std::span<const RegexHit> hits, const py::object& type, Pace& pace) {
  fill_list(list, hits, pace, [&](const RegexHit& hit) {
    return named_tuple(type, hit.document, hit.start, hit.end, hit.strand);
  });
}

inline void fill(py::object& list, std::span<const Repeat> spans, const py::object& type, Pace& pace) {
  fill_list(list, spans, pace,
            [&](const Repeat& span) { return named_tuple(type, span.document, span.start, span.end); });
}

inline void fill(py::object& list, std::span<const Mem> mems, const py::object& type, Pace& pace) {
  fill_list(list, mems, pace, [&](const Mem& mem) {
    return named_tuple(type, mem.start, mem.end, mem.document, mem.position, mem.strand);
  });
}

inline void fill(py::object& list, std::span<const Alignment> hits, const py::object& type, Pace& pace) {
  fill_list(list, hits, pace, [&](const Alignment& hit) {
    return named_tuple(type, hit.document, hit.start, hit.end, hit.distance, hit.strand);
  });
}

inline py::object untracked_tuple(std::size_t size) {
  py::object tuple = allocated(guarded([&] { return PyTuple_New(static_cast<Py_ssize_t>(size)); }));
  if (size != 0) PyObject_GC_UnTrack(tuple.ptr());
  return tuple;
}

/// From a Line or a LineView.
template <class AnyLine>
py::object to_line(const AnyLine& line, const py::object& type, Pace& pace) {
  py::object text = allocated(PyBytes_FromStringAndSize(nullptr, static_cast<Py_ssize_t>(line.text.size())));
  pace.copy(line.text, PyBytes_AS_STRING(text.ptr()));
  py::object matches = untracked_tuple(line.matches.size());
  PyObject** slot = PySequence_Fast_ITEMS(matches.ptr());
  for (const Extent match : line.matches) {
    *slot = untracked_tuple(2).release().ptr();
    PyObject** pair = PySequence_Fast_ITEMS(*slot);
    ++slot;
    pair[0] = to_field(match.start).release().ptr();
    pair[1] = to_field(match.end).release().ptr();
    pace.step();
  }
  return named_tuple(type, line.document, line.number, line.offset, std::move(text), std::move(matches),
                     py::object(py::bool_(line.context)));
}

inline void fill(py::object& list, std::span<const Line> lines, const py::object& type, Pace& pace) {
  fill_list(list, lines, pace, [&](const Line& line) { return to_line(line, type, pace); });
}

template <class Row, class Types>
py::object untracked_list(std::span<const Row> rows, const Types& types, Pace& pace);

/// The classes of a match and of its places.
using MatchTypes = std::pair<py::object, py::object>;

/// The places of a match are a list, which a caller could make part of a cycle. So at the end the collector
/// is told of both.
inline void fill(py::object& list, std::span<const Match> matches, const MatchTypes& types, Pace& pace) {
  fill_list(list, matches, pace, [&](const Match& match) {
    return named_tuple(types.first, match.start, match.end, match.count,
                       untracked_list<Hit>(match.places, types.second, pace));
  });
  constexpr Py_ssize_t places_field = 3;
  for (const py::handle match : py::reinterpret_borrow<py::list>(list)) {
    PyObject_GC_Track(PyTuple_GET_ITEM(match.ptr(), places_field));
    PyObject_GC_Track(match.ptr());
  }
}

/// Fewer rows than this are freed at once, in a few milliseconds even if each is a match with 20 places.
inline constexpr std::size_t many_rows = 4096;

template <class Row, class Types>
py::object untracked_list(std::span<const Row> rows, const Types& types, Pace& pace) {
  py::object list;
  try {
    fill(list, rows, types, pace);
    return list;
  } catch (const std::exception&) {
    if (list && py::len(list) >= many_rows)
      call(from_package("sparsix._results", "free_in_background"), list);
    throw;
  }
}

/// Some fill() must take those rows and `types`.
template <class Row, class Types>
py::object to_list(std::vector<Row> rows, const Types& types, Pace& pace) {
  // Even if each row has allocations of its own, fewer than this are freed in some milliseconds.
  constexpr std::size_t slow_to_free = 1 << 16;
  py::object list;
  try {
    list = untracked_list<Row>(rows, types, pace);
  } catch (const std::exception&) {
    if (rows.size() >= many_rows) discard(rows);
    throw;
  }
  if (!std::is_trivially_destructible_v<Row> && rows.size() >= slow_to_free) discard(rows);
  PyObject_GC_Track(list.ptr());
  return list;
}

}  // namespace sparsix::python
