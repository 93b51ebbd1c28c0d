// Building, joining and changing indexes, and reading patterns.

#include "support.hpp"

#include <sparsix/build.hpp>
#include <sparsix/input.hpp>

#include <vector>

namespace sparsix::python {
namespace {

using namespace pybind11::literals;

/// One string, or any number of them.
void take_texts(Keywords& keywords, std::string_view name, std::vector<std::string>& texts) {
  const py::handle value = keywords.take(name);
  if (!value || value.is_none()) return;
  if (py::isinstance<py::str>(value) || !py::isinstance<py::iterable>(value) ||
      py::isinstance<py::bytes>(value)) {
    texts.push_back(argument<std::string>(value, name));
    return;
  }
  for (const py::handle item : value) texts.push_back(argument<std::string>(item, name));
}

py::list to_texts(const std::vector<std::string>& texts) {
  py::list list;
  for (const std::string& text : texts) list.append(to_bytes(text));
  return list;
}

InputOptions input_options(Keywords& keywords) {
  InputOptions options;
  if (std::string name; keywords.take("format", name)) options.format = parse_input_format(name);
  if (std::uint32_t id = 0; keywords.take("separator", id)) options.separator = id;
  take_texts(keywords, "text_field", options.text_fields);
  keywords.take("name_field", options.name_field);
  keywords.take("encoding", options.encoding);
  keywords.take("skip_bad", options.skip_bad);
  take_texts(keywords, "include", options.include);
  take_texts(keywords, "exclude", options.exclude);
  keywords.take("gitignore", options.gitignore);
  keywords.take("unpack", options.unpack);
  keywords.take("qualify_names", options.qualify_names);
  keywords.take("drop_gaps", options.drop_gaps);
  return options;
}

/// `warn` must outlive the callback.
WarningCallback forward_warnings(py::handle warn) {
  return [warn](std::string_view line) { locked([&] { call(warn, to_message(line)); }); };
}

/// `watcher` and `warn` must outlive the result.
BuildOptions build_options(const py::dict& given, py::handle watcher, py::handle warn) {
  Keywords keywords(given);
  BuildOptions options{.input = input_options(keywords),
                       .on_progress = watch_progress(watcher),
                       .on_warning = forward_warnings(warn)};
  if (std::string name; keywords.take("alphabet", name)) options.alphabet = parse_alphabet(name);
  keywords.take("ignore_case", options.ignore_case);
  keywords.take("block_length", options.block_length);
  keywords.take("leaf_size", options.leaf_size);
  keywords.take("threads", options.threads);
  keywords.take("memory", options.memory);
  keywords.take("shard_size", options.shard_size);
  keywords.take("append", options.append);
  keywords.take("force", options.force);
  keywords.take("update", options.update);
  if (keywords.take("batch", options.batch) && options.batch.empty()) throw UsageError("the batch is empty");
  if (std::string path; keywords.take("files_from", path)) options.files_from = path;
  take_texts(keywords, "forget", options.forget);
  const bool format_given = given.contains("format") && !given["format"].is_none();
  if (format_given && (options.append || options.update))
    options.forget.emplace_back("format");  // Even if it is "auto".
  keywords.require_none_left();
  return options;
}

Builder start_build(std::string_view output, const py::dict& given, py::handle watcher, py::handle warn) {
  const BuildOptions options = build_options(given, watcher, warn);
  return unlocked([&] { return Builder(output, options); });
}

/// The keywords with which `given` would read inputs that it adds to `index`.
py::dict remembered_keywords(std::string_view index, const py::dict& given, py::handle warn) {
  const BuildOptions options = build_options(given, Py_None, warn);
  const InputOptions input = unlocked([&] { return remembered_input(index, options); });
  return py::dict("format"_a = to_string(input.format), "text_field"_a = to_texts(input.text_fields),
                  "name_field"_a = to_bytes(input.name_field), "encoding"_a = to_bytes(input.encoding),
                  "separator"_a = input.separator ? py::object(py::int_(*input.separator)) : py::none(),
                  "include"_a = to_texts(input.include), "exclude"_a = to_texts(input.exclude),
                  "gitignore"_a = input.gitignore, "unpack"_a = input.unpack,
                  "qualify_names"_a = input.qualify_names, "drop_gaps"_a = input.drop_gaps);
}

std::vector<std::filesystem::path> to_paths(const py::list& names) {
  std::vector<std::filesystem::path> paths;
  for (const py::handle name : names) paths.emplace_back(name.cast<std::string>());
  return paths;
}

py::dict describe_report(const BuildReport& report) {
  py::list formats;
  for (const InputFormat format : report.input.formats) formats.append(to_string(format));
  py::list compressions;
  for (const std::string& compression : report.input.compressions) compressions.append(compression);
  return py::dict(
      "alphabet"_a = to_string(report.alphabet), "block_length"_a = report.block_length,
      "documents"_a = report.documents, "letters"_a = report.letters, "bytes"_a = report.bytes,
      "shards"_a = report.shards, "reused_shards"_a = report.reused_shards, "files"_a = report.input.files,
      "skipped_files"_a = report.input.skipped_files, "skipped_records"_a = report.input.skipped_records,
      "formats"_a = formats, "compressions"_a = compressions, "side_files"_a = report.input.side_files,
      "added_documents"_a = report.added_documents, "deleted_documents"_a = report.deleted_documents,
      "unchanged"_a = report.unchanged, "repeated_batch"_a = report.repeated_batch);
}

py::dict join_indexes(const py::list& indexes, std::string_view output, const py::dict& given,
                      py::handle watcher, py::handle warn) {
  const auto paths = to_paths(indexes);
  Keywords keywords(given);
  JoinOptions options{.on_progress = watch_progress(watcher), .on_warning = forward_warnings(warn)};
  keywords.take("force", options.force);
  keywords.take("append", options.append);
  keywords.take("batch", options.batch);
  keywords.require_none_left();
  return describe_report(unlocked([&] { return join(paths, output, options); }));
}

/// `watcher` must outlive the result.
ChangeOptions change_options(const py::dict& given, py::handle watcher) {
  Keywords keywords(given);
  ChangeOptions options{.on_progress = watch_progress(watcher)};
  keywords.take("threads", options.threads);
  keywords.take("memory", options.memory);
  keywords.take("shard_size", options.shard_size);
  keywords.require_none_left();
  return options;
}

py::dict delete_named(std::string_view index, const py::list& given_names, const py::dict& given,
                      py::handle watcher) {
  std::vector<std::string> names;
  for (const py::handle name : given_names) names.push_back(name.cast<std::string>());
  const ChangeOptions options = change_options(given, watcher);
  return describe_report(unlocked([&] { return delete_documents(index, names, options); }));
}

py::dict compact_index(std::string_view index, const py::dict& given, py::handle watcher) {
  const ChangeOptions options = change_options(given, watcher);
  return describe_report(unlocked([&] { return compact(index, options); }));
}

py::list read_pattern_file(std::string_view file, std::string_view alphabet, const py::dict& given,
                           py::handle warn) {
  Keywords keywords(given);
  PatternOptions options{.alphabet = parse_alphabet(alphabet),
                         .input = input_options(keywords),
                         .on_warning = forward_warnings(warn)};
  keywords.take("hex", options.hex);
  keywords.take("keep_empty", options.keep_empty);
  keywords.require_none_left();
  std::vector<std::pair<std::string, std::string>> records;
  unlocked([&] {
    const ProgressCallback check_signals = watch_progress(Py_None);
    read_patterns(file, options, [&](auto name, auto letters) {
      check_signals({});
      records.emplace_back(name, letters);
    });
  });
  py::list result;
  for (const auto& [name, letters] : records) {
    handle_signals();
    result.append(py::make_tuple(to_text(name), to_bytes(letters)));
  }
  return result;
}

py::list to_names(const std::vector<std::filesystem::path>& paths) {
  py::list names;
  for (const std::filesystem::path& path : paths) names.append(to_bytes(path.native()));
  return names;
}

/// The files that a build with the keywords `given` would read in `directory`, in its order.
py::list list_files(std::string_view directory, const py::dict& given, py::handle warn) {
  const BuildOptions options = build_options(given, Py_None, warn);
  std::vector<std::filesystem::path> files;
  const auto note_file = [&](const std::filesystem::path& path) {
    options.on_progress({});
    files.push_back(path);
  };
  unlocked([&] {
    list_inputs(std::vector<std::filesystem::path>{directory}, options.input, note_file,
                {.on_warning = options.on_warning});
  });
  return to_names(files);
}

}  // namespace

void bind_build(py::module_& module) {
  py::class_<Builder>(module, "Builder")
      .def(py::init(&start_build))
      .def("add", [](Builder& builder, std::string_view name,
                     std::string_view letters) { unlocked([&] { builder.add(name, letters); }); })
      .def("add_inputs",
           [](Builder& builder, const py::list& inputs) {
             const auto paths = to_paths(inputs);
             unlocked([&] { builder.add_inputs(paths); });
           })
      .def("finish",
           [](Builder& builder) { return describe_report(unlocked([&] { return builder.finish(); })); })
      .def("abandon", [](Builder& builder) { unlocked([&] { const Builder gone(std::move(builder)); }); });
  module.def("join", join_indexes);
  module.def("delete_documents", delete_named);
  module.def("compact", compact_index);
  module.def("list_files", list_files);
  module.def("read_input_list",
             [](std::string_view file) { return to_names(unlocked([&] { return read_input_list(file); })); });
  module.def("remembered_input", remembered_keywords);
  module.def("read_patterns", read_pattern_file);
  module.def("parse_pattern", [](std::string_view written, std::string_view alphabet) {
    return to_bytes(parse_pattern(written, {.alphabet = parse_alphabet(alphabet)}));
  });
}

}  // namespace sparsix::python
