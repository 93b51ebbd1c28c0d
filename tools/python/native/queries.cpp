// The queries. Each takes its options as a dict, reads them first, and searches without the GIL.

#include "arrays.hpp"
#include "lists.hpp"
#include "patterns.hpp"
#include "query.hpp"

namespace sparsix::python {
namespace {

std::uint64_t count(const Index& index, std::string_view pattern, const py::dict& given) {
  const Query<SearchOptions> query(Keywords(given), takes_neither);
  return unlocked([&] { return index.count(pattern, query.options); });
}

Array count_batch(const Index& index, const PatternSource& source, const py::dict& given) {
  Query<SearchOptions> query(Keywords(given), takes_threads);
  const Patterns patterns(source, query.watch.pace());
  return unlocked([&] { return Array(index.count_batch(patterns.views(), query.options)); });
}

/// `method` answers one pattern with a vector of rows.
template <auto method, class Options, Takes takes = takes_limit, class Types = py::object>
py::object list_query(const Index& index, std::string_view pattern, const py::dict& given,
                      const Types& types) {
  Query<Options> query(Keywords(given), takes);
  return to_list(unlocked([&] { return (index.*method)(pattern, query.options); }), types,
                 query.watch.pace());
}

/// `method` answers a batch with whatever to_arrays() takes.
template <auto method, class Options, Takes takes = takes_both>
auto batch_query(const Index& index, const PatternSource& source, const py::dict& given) {
  Query<Options> query(Keywords(given), takes);
  Pace& pace = query.watch.pace();
  const Patterns patterns(source, pace);
  return unlocked([&] { return to_arrays((index.*method)(patterns.views(), query.options), pace); });
}

auto row_callback(py::handle receive, Pace& pace) {
  return [receive, &pace]<class Row>(std::size_t pattern, std::span<const Row> rows) {
    return send_rows(receive, rows, pace, pattern);
  };
}

template <auto method, class Options = SearchOptions, Takes takes = takes_limit>
void stream_query(const Index& index, const PatternSource& source, py::handle receive,
                  const py::dict& given) {
  Query<Options> query(Keywords(given), takes);
  const Patterns patterns(source, query.watch.pace());
  unlocked(
      [&] { (index.*method)(patterns.views(), row_callback(receive, query.watch.pace()), query.options); });
}

void locate_unordered(const Index& index, std::string_view pattern, py::handle receive,
                      const py::dict& given) {
  Query<SearchOptions> query(Keywords(given), takes_limit);
  unlocked(
      [&] { index.locate_unordered(pattern, row_callback(receive, query.watch.pace()), query.options); });
}

/// `places` holds the document and the position of each hit in turn.
Array hit_lengths(const Index& index, std::string_view pattern, std::string_view places,
                  const py::dict& given) {
  const Query<SearchOptions> query(Keywords(given), takes_limit);
  constexpr std::size_t place_bytes = offsetof(Hit, mismatches);
  std::vector<Hit> hits(places.size() / place_bytes);
  for (std::size_t i = 0; i < hits.size(); ++i)
    std::memcpy(static_cast<void*>(&hits[i]), &places[i * place_bytes], place_bytes);
  return unlocked([&] { return Array(index.hit_lengths(pattern, hits, query.options)); });
}

/// `rows` holds Alignments.
py::list cigars(const Index& index, std::string_view pattern, std::string_view rows, const py::dict& given) {
  Query<SearchOptions> query(Keywords(given), takes_limit);
  std::vector<Alignment> hits(rows.size() / sizeof(Alignment));
  std::copy_n(rows.data(), hits.size() * sizeof(Alignment), reinterpret_cast<char*>(hits.data()));
  py::list found;
  for (const std::string& cigar : unlocked([&] { return index.cigars(pattern, hits, query.options); })) {
    found.append(cigar);
    query.watch.pace().step();
  }
  return found;
}

py::object extract(const Index& index, std::uint64_t document, py::handle start, py::handle end,
                   const py::dict& given) {
  Keywords keywords(given);
  Watch watch(keywords);
  keywords.require_none_left();
  const auto first = argument<std::uint64_t>(start, "start");
  const auto last = end.is_none() ? index.document_length(document) : argument<std::uint64_t>(end, "end");
  const std::string letters = unlocked([&] { return index.extract(document, first, last, watch.limits()); });
  py::object bytes = allocated(PyBytes_FromStringAndSize(nullptr, static_cast<Py_ssize_t>(letters.size())));
  watch.pace().copy(letters, PyBytes_AS_STRING(bytes.ptr()));
  return bytes;
}

}  // namespace

void bind_queries(py::module_& module) {
  py::class_<PatternSource>(module, "Patterns").def(py::init<py::object, py::object, bool, std::size_t>());
  py::class_<StopSource>(module, "StopSource")
      .def(py::init<>())
      .def("stop", [](StopSource& source) { source.request_stop(); })
      .def_property_readonly("stopped", [](const StopSource& source) { return source.stop_requested(); });

  auto type = py::reinterpret_borrow<py::class_<Index>>(module.attr("Index"));
  type.def("count", count);
  type.def("locate", list_query<&Index::locate, SearchOptions>);
  type.def("documents", list_query<&Index::documents, SearchOptions>);
  type.def("matches", list_query<&Index::matches, MatchOptions, takes_limit, MatchTypes>);
  type.def("count_batch", count_batch);
  type.def("locate_batch", batch_query<&Index::locate_batch, SearchOptions>);
  type.def("documents_batch", batch_query<&Index::documents_table, SearchOptions>);
  type.def("documents_with_all", batch_query<&Index::documents_with_all_table, SearchOptions>);
  type.def("matches_batch", batch_query<&Index::matches_table, MatchOptions>);
  type.def("count_by_distance", batch_query<&Index::count_by_distance, SearchOptions, takes_threads>);
  type.def("align", list_query<&Index::align, SearchOptions>);
  type.def("align_batch", batch_query<&Index::align_batch, SearchOptions>);
  type.def("align_each", stream_query<&Index::align_each>);
  type.def("cigars", cigars);
  type.def("locate_each", stream_query<&Index::locate_each>);
  type.def("locate_unordered", locate_unordered);
  type.def("locate_regex", list_query<&Index::locate_regex, SearchOptions, takes_both>);
  type.def("hit_lengths", hit_lengths);
  type.def("next_batch", batch_query<&Index::next_batch, NextOptions>);
  type.def("mems", list_query<&Index::mems, MemOptions, takes_threads>);
  type.def("mems_batch", batch_query<&Index::mems_batch, MemOptions, takes_threads>);
  type.def("mems_each", stream_query<&Index::mems_each, MemOptions, takes_threads>);
  type.def("has_break", &Index::has_break);
  type.def("extract", extract);
}

}  // namespace sparsix::python
