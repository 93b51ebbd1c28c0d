// Index and ReloadingIndex.

#include "batch.hpp"
#include "support.hpp"

#include <sparsix/index.hpp>
#include <sparsix/reloading_index.hpp>

namespace sparsix::python {
namespace {

using namespace pybind11::literals;

Route parse_route(py::handle value) {
  const auto name = argument<std::string>(value, "route");
  if (name != "auto" && name != "links") throw UsageError("route must be 'auto' or 'links'");
  return name == "auto" ? Route::automatic : Route::links;
}

/// Reads (both_strands, limit, route, threads), with which every tuple of query options begins.
template <class Options>
Options common_options(const py::tuple& given) {
  Options options;
  options.both_strands = argument<bool>(given[0], "both_strands");
  options.limit = given[1].is_none() ? no_limit : argument<std::uint64_t>(given[1], "limit");
  options.route = parse_route(given[2]);
  options.threads = argument<unsigned>(given[3], "threads");
  return options;
}

SearchOptions search_options(const py::tuple& given) {
  auto options = common_options<SearchOptions>(given);
  options.mismatches = argument<unsigned>(given[4], "mismatches");
  return options;
}

MatchOptions match_options(const py::tuple& given) {
  auto options = common_options<MatchOptions>(given);
  options.min_length = argument<std::uint64_t>(given[4], "min_length");
  return options;
}

template <auto query, auto read_options>
auto batch_query(const Index& index, const Patterns& patterns, const py::tuple& given) {
  const auto options = read_options(given);
  return unlocked([&] { return tabulate((index.*query)(patterns.views(), options)); });
}

HitCallback hit_callback(py::handle receive) {
  return [receive](std::size_t pattern, std::span<const Hit> hits) {
    Array rows = hit_array({hits.begin(), hits.end()});
    const py::gil_scoped_acquire lock;
    return receive(pattern, std::move(rows)).cast<bool>();
  };
}

void bind_queries(py::class_<Index>& type) {
  type.def("count", [](const Index& index, std::string_view pattern, const py::tuple& given) {
    const SearchOptions options = search_options(given);
    return unlocked([&] { return index.count(pattern, options); });
  });
  type.def("locate", [](const Index& index, std::string_view pattern, const py::tuple& given) {
    const SearchOptions options = search_options(given);
    return unlocked([&] { return hit_array(index.locate(pattern, options)); });
  });
  type.def("count_batch", [](const Index& index, const Patterns& patterns, const py::tuple& given) {
    const SearchOptions options = search_options(given);
    return unlocked([&] { return Array(index.count_batch(patterns.views(), options)); });
  });
  type.def("locate_batch", batch_query<&Index::locate_batch, search_options>);
  type.def("documents_batch", batch_query<&Index::documents_batch, search_options>);
  type.def("documents_with_all", batch_query<&Index::documents_with_all, search_options>);
  type.def("matches_batch", batch_query<&Index::matches_batch, match_options>);
  type.def("locate_each",
           [](const Index& index, const Patterns& patterns, py::handle receive, const py::tuple& given) {
             const SearchOptions options = search_options(given);
             unlocked([&] { index.locate_each(patterns.views(), hit_callback(receive), options); });
           });
  type.def("locate_unordered",
           [](const Index& index, std::string_view pattern, py::handle receive, const py::tuple& given) {
             const SearchOptions options = search_options(given);
             unlocked([&] { index.locate_unordered(pattern, hit_callback(receive), options); });
           });
  type.def("has_break", &Index::has_break);
}

void bind_documents(py::class_<Index>& type) {
  type.def("extract", [](const Index& index, std::uint64_t document, py::handle start, py::handle end) {
    const auto first = argument<std::uint64_t>(start, "start");
    const auto last = end.is_none() ? index.document_length(document) : argument<std::uint64_t>(end, "end");
    return to_bytes(unlocked([&] { return index.extract(document, first, last); }));
  });
  type.def("document_count", &Index::document_count);
  type.def("document_length", &Index::document_length);
  type.def("document_name",
           [](const Index& index, std::uint64_t document) { return to_text(index.document_name(document)); });
  type.def("find_document", [](const Index& index, std::string_view name) {
    return unlocked([&] { return index.find_document(name); });
  });
  type.def("find_documents", [](const Index& index, std::string_view name) {
    return unlocked([&] { return Array(index.find_documents(name)); });
  });
}

py::dict describe(const Index& index) {
  const IndexInfo info = index.info();
  py::list shards;
  for (const ShardInfo& shard : info.shards) {
    shards.append(py::make_tuple(to_bytes(shard.path.native()), shard.first_document, shard.documents,
                                 shard.letters, shard.bytes));
  }
  py::list sections;
  for (const SectionInfo& section : info.sections) {
    sections.append(py::make_tuple(section.name, section.offset, section.bytes, section.shard));
  }
  return py::dict("format_version"_a = info.format_version, "alphabet"_a = to_string(info.alphabet),
                  "ignore_case"_a = info.ignore_case, "block_length"_a = info.block_length,
                  "leaf_size"_a = info.leaf_size, "documents"_a = info.documents, "letters"_a = info.letters,
                  "bytes"_a = info.bytes, "sharded"_a = info.sharded, "shards"_a = shards,
                  "sections"_a = sections);
}

void bind_file(py::class_<Index>& type) {
  type.def(py::init([](std::string_view path, bool prefault, bool lock, bool verify) {
    return unlocked([&] { return Index::open(path, {prefault, lock, verify}); });
  }));
  type.def("info", describe);
  type.def("alphabet", [](const Index& index) { return to_string(index.alphabet()); });
  type.def("path", [](const Index& index) { return to_bytes(index.path().native()); });
  type.def("identity", &Index::identity);
  type.def("verify", [](const Index& index, bool deep, py::handle threads, py::handle watcher) {
    const VerifyOptions options{deep, argument<unsigned>(threads, "threads"), watch_progress(watcher)};
    unlocked([&] { index.verify(options); });
  });
}

/// `on_refused` must outlive the result.
ReloadingIndex follow(std::string_view path, bool prefault, bool lock, bool verify, std::int64_t milliseconds,
                      py::handle on_refused) {
  const ReloadOptions options{.open = {prefault, lock, verify},
                              .check_interval = std::chrono::milliseconds(milliseconds),
                              .on_refused = [on_refused](const Error& error) {
                                const py::gil_scoped_acquire locked;
                                on_refused(to_exception(error));
                              }};
  return unlocked([&] { return ReloadingIndex(path, options); });
}

}  // namespace

void bind_index(py::module_& module) {
  py::class_<Array>(module, "Array", py::buffer_protocol()).def_buffer(&Array::buffer);
  py::class_<Patterns>(module, "Patterns")
      .def(py::init<std::string, std::size_t>())
      .def(py::init<py::iterable, bool, py::function>());

  py::class_<Index> type(module, "Index");
  bind_file(type);
  bind_queries(type);
  bind_documents(type);

  py::class_<ReloadingIndex>(module, "ReloadingIndex")
      .def(py::init(&follow))
      .def("current", [](const ReloadingIndex& index) { return unlocked([&] { return index.current(); }); })
      .def("reload", [](ReloadingIndex& index) { return unlocked([&] { return index.reload(); }); });
}

}  // namespace sparsix::python
