// Index.repeats(), Index.mems() and their kin. To add an option, give it a line here and one in _options.py.

#include "arrays.hpp"
#include "lists.hpp"
#include "patterns.hpp"
#include "watch.hpp"

#include <sparsix/index.hpp>

namespace sparsix::python {
namespace {

void read_own_options(Keywords& keywords, RepeatOptions& options) {
  keywords.take("keep_first", options.keep_first);
}

void read_own_options(Keywords& keywords, MemOptions& options) {
  keywords.take("min_length", options.min_length);
  keywords.take("both_strands", options.both_strands);
  take_route(keywords, options.route);
}

/// The options of one call, and the limits that they point to.
template <class Options>
struct LongQuery {
  explicit LongQuery(Keywords keywords) : watch(keywords) {
    read_own_options(keywords, options);
    keywords.take("threads", options.threads);
    if (const py::handle watcher = keywords.take("on_progress"); watcher && !watcher.is_none())
      options.on_progress = watch_progress(watcher);
    keywords.require_none_left();
    options.limits = watch.limits();
  }

  Watch watch;
  Options options;
};

py::object repeats(const Index& index, py::handle min_length, const py::dict& given, const py::object& type) {
  LongQuery<RepeatOptions> query{Keywords(given)};
  const auto length = argument<std::uint64_t>(min_length, "min_length");
  return to_list(unlocked([&] { return index.repeats(length, query.options); }), type, query.watch.pace());
}

void repeats_each(const Index& index, py::handle min_length, py::handle receive, const py::dict& given) {
  LongQuery<RepeatOptions> query{Keywords(given)};
  const auto length = argument<std::uint64_t>(min_length, "min_length");
  const auto pass_on = [&](std::span<const Repeat> spans) {
    return send_rows(receive, spans, query.watch.pace());
  };
  unlocked([&] { index.repeats_each(length, pass_on, query.options); });
}

py::object mems(const Index& index, std::string_view letters, const py::dict& given, const py::object& type) {
  LongQuery<MemOptions> query{Keywords(given)};
  return to_list(unlocked([&] { return index.mems(letters, query.options); }), type, query.watch.pace());
}

auto mems_batch(const Index& index, const PatternSource& source, const py::dict& given) {
  LongQuery<MemOptions> query{Keywords(given)};
  Pace& pace = query.watch.pace();
  const Patterns queries(source, pace);
  return unlocked([&] { return to_arrays(index.mems_batch(queries.views(), query.options), pace); });
}

void mems_each(const Index& index, const PatternSource& source, py::handle receive, const py::dict& given) {
  LongQuery<MemOptions> query{Keywords(given)};
  const Patterns queries(source, query.watch.pace());
  const auto pass_on = [&](std::size_t number, std::span<const Mem> rows) {
    return send_rows(receive, rows, query.watch.pace(), number);
  };
  unlocked([&] { index.mems_each(queries.views(), pass_on, query.options); });
}

}  // namespace

void bind_pairs(py::module_& module) {
  auto type = py::reinterpret_borrow<py::class_<Index>>(module.attr("Index"));
  type.def("repeats", repeats);
  type.def("repeats_each", repeats_each);
  type.def("mems", mems);
  type.def("mems_batch", mems_batch);
  type.def("mems_each", mems_each);
}

}  // namespace sparsix::python
