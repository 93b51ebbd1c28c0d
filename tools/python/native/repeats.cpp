// Index.repeats() and repeats_each(), the queries that take no pattern.

#include "arrays.hpp"
#include "lists.hpp"
#include "query.hpp"

namespace sparsix::python {
namespace {

py::object repeats(const Index& index, py::handle min_length, const py::dict& given, const py::object& type) {
  Query<RepeatOptions> query(Keywords(given), takes_threads);
  const auto length = argument<std::uint64_t>(min_length, "min_length");
  return to_list(unlocked([&] { return index.repeats(length, query.options); }), type, query.watch.pace());
}

void repeats_each(const Index& index, py::handle min_length, py::handle receive, const py::dict& given) {
  Query<RepeatOptions> query(Keywords(given), takes_threads);
  const auto length = argument<std::uint64_t>(min_length, "min_length");
  const auto pass_on = [&](std::span<const Repeat> spans) {
    return send_rows(receive, spans, query.watch.pace());
  };
  unlocked([&] { index.repeats_each(length, pass_on, query.options); });
}

}  // namespace

void bind_repeats(py::module_& module) {
  auto type = py::reinterpret_borrow<py::class_<Index>>(module.attr("Index"));
  type.def("repeats", repeats);
  type.def("repeats_each", repeats_each);
}

}  // namespace sparsix::python
