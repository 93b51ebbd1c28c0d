// Building, joining and changing indexes, and reading patterns.

#include "engine/c_api/boundary.hpp"

#include <sparsix/build.hpp>

#include <algorithm>

struct sparsix_builder {
  sparsix::Builder builder;
};

using namespace sparsix::c_api;

namespace {

std::vector<std::filesystem::path> paths(const char* const* names, std::size_t size, const char* argument) {
  std::vector<std::filesystem::path> result;
  for (const char* name : array(names, size, argument)) result.emplace_back(required(name, argument));
  return result;
}

std::vector<std::string> listed(const char* const* list) {
  std::vector<std::string> texts;
  for (; list != nullptr && *list != nullptr; ++list) texts.emplace_back(*list);
  return texts;
}

sparsix::InputOptions input_options(const sparsix_build_options& given, Flags& flags) {
  sparsix::InputOptions options;
  if (given.format != nullptr) options.format = sparsix::parse_input_format(given.format);
  options.text_fields = listed(given.text_fields);
  if (given.text_field != nullptr) options.text_fields.emplace(options.text_fields.begin(), given.text_field);
  if (given.name_field != nullptr) options.name_field = given.name_field;
  if (given.encoding != nullptr) options.encoding = given.encoding;
  if (flags.take(SPARSIX_BUILD_SEPARATOR) || given.separator != 0) {
    options.separator = narrow(given.separator, "separator");
  }
  options.skip_bad = flags.take(SPARSIX_BUILD_SKIP_BAD);
  options.include = listed(given.include);
  options.exclude = listed(given.exclude);
  options.gitignore = flags.take(SPARSIX_BUILD_GITIGNORE);
  options.unpack = flags.take(SPARSIX_BUILD_UNPACK);
  options.qualify_names = flags.take(SPARSIX_BUILD_QUALIFY_NAMES);
  options.drop_gaps = flags.take(SPARSIX_BUILD_DROP_GAPS);
  return options;
}

sparsix::WarningCallback warnings_to(const sparsix_build_options& given) {
  if (given.on_warning == nullptr) return {};
  return [given](std::string_view line) { given.on_warning(given.context, std::string(line).c_str()); };
}

sparsix::BuildOptions build_options(const sparsix_build_options* theirs) {
  const sparsix_build_options given = read_options(theirs);
  Flags flags(given.flags);
  sparsix::BuildOptions options{.input = input_options(given, flags),
                                .ignore_case = flags.take(SPARSIX_BUILD_IGNORE_CASE),
                                .block_length = given.block_length,
                                .leaf_size = given.leaf_size,
                                .threads = given.threads,
                                .memory = given.memory,
                                .shard_size = given.shard_size,
                                .append = flags.take(SPARSIX_BUILD_APPEND),
                                .force = flags.take(SPARSIX_BUILD_FORCE)};
  options.update = flags.take(SPARSIX_BUILD_UPDATE);
  flags.require_none_left();
  if (given.batch != nullptr) options.batch = given.batch;
  if (given.batch != nullptr && options.batch.empty()) throw sparsix::UsageError("the batch is empty");
  options.forget = listed(given.forget);
  if (given.format != nullptr && (options.append || options.update))
    options.forget.emplace_back("format");  // Even if it is "auto".
  if (given.files_from != nullptr) options.files_from = given.files_from;
  if (given.alphabet != nullptr) options.alphabet = sparsix::parse_alphabet(given.alphabet);
  options.on_progress = progress_to(given.on_progress, given.context);
  options.on_warning = warnings_to(given);
  return options;
}

sparsix::ChangeOptions change_options(const sparsix_build_options* theirs) {
  const sparsix_build_options given = read_options(theirs);
  const std::initializer_list<const void*> others{
      given.format,  given.alphabet, given.text_field, given.name_field, given.encoding, given.text_fields,
      given.include, given.exclude,  given.forget,     given.files_from, given.batch};
  if (std::ranges::any_of(others, [](const void* other) { return other != nullptr; }) || given.flags != 0 ||
      given.separator != 0 || given.block_length != 0 || given.leaf_size != 0) {
    throw sparsix::UsageError(
        "only memory, shard_size, threads and the callbacks apply to deleting and compacting");
  }
  return {given.threads, given.memory, given.shard_size, build_options(theirs).on_progress};
}

/// Checks `report` first, so that a call never fails after it has published.
template <class Action>
sparsix_status publish(sparsix_build_report* report, const Action& action) {
  return guarded([&] {
    if (report != nullptr) checked_struct_size(report);
    const sparsix::BuildReport built = action();
    if (report == nullptr) return;
    write_output(sparsix_build_report{.struct_size = sizeof(sparsix_build_report),
                                      .documents = built.documents,
                                      .letters = built.letters,
                                      .bytes = built.bytes,
                                      .shards = built.shards,
                                      .reused_shards = built.reused_shards,
                                      .files = built.input.files,
                                      .skipped_files = built.input.skipped_files,
                                      .skipped_records = built.input.skipped_records,
                                      .side_files = built.input.side_files,
                                      .added_documents = built.added_documents,
                                      .deleted_documents = built.deleted_documents,
                                      .unchanged = built.unchanged ? 1U : 0U,
                                      .repeated_batch = built.repeated_batch ? 1U : 0U},
                 report);
  });
}

/// Gives the builder back only on success, so that a wrong argument too abandons the build.
template <class Action>
sparsix_status add_to(sparsix_builder* handle, const Action& action) {
  return guarded([&] {
    sparsix::Builder taken = std::move(required(handle, "builder")->builder);
    action(taken);
    handle->builder = std::move(taken);
  });
}

}  // namespace

sparsix_status sparsix_build(const char* const* inputs, size_t size, const char* output,
                             const sparsix_build_options* options, sparsix_build_report* report) {
  return publish(report, [&] {
    return sparsix::build(paths(inputs, size, "inputs"), required(output, "output"), build_options(options));
  });
}

sparsix_status sparsix_join(const char* const* indexes, size_t size, const char* output, uint32_t flags,
                            sparsix_build_report* report) {
  return publish(report, [&] {
    const sparsix::JoinOptions options{.force = only_flag(flags, SPARSIX_BUILD_FORCE)};
    return sparsix::join(paths(indexes, size, "indexes"), required(output, "output"), options);
  });
}

sparsix_status sparsix_delete(const char* index, const sparsix_bytes* names, size_t size,
                              const sparsix_build_options* options, sparsix_build_report* report) {
  return publish(report, [&] {
    std::vector<std::string> doomed;
    for (const sparsix_bytes name : array(names, size, "names")) doomed.emplace_back(view(name, "names"));
    return sparsix::delete_documents(required(index, "index"), doomed, change_options(options));
  });
}

sparsix_status sparsix_compact(const char* index, const sparsix_build_options* options,
                               sparsix_build_report* report) {
  return publish(report, [&] { return sparsix::compact(required(index, "index"), change_options(options)); });
}

sparsix_status sparsix_builder_new(const char* output, const sparsix_build_options* options,
                                   sparsix_builder** builder) {
  return create(builder, "builder",
                [&] { return sparsix::Builder(required(output, "output"), build_options(options)); });
}

sparsix_status sparsix_builder_add(sparsix_builder* builder, sparsix_bytes name, sparsix_bytes letters) {
  return add_to(builder, [&](auto& taken) { taken.add(view(name, "name"), view(letters, "letters")); });
}

sparsix_status sparsix_builder_add_inputs(sparsix_builder* builder, const char* const* inputs, size_t size) {
  return add_to(builder, [&](auto& taken) { taken.add_inputs(paths(inputs, size, "inputs")); });
}

sparsix_status sparsix_builder_finish(sparsix_builder* builder, sparsix_build_report* report) {
  return publish(report, [&] { return required(builder, "builder")->builder.finish(); });
}

void sparsix_builder_free(sparsix_builder* builder) {
  delete builder;
}

sparsix_status sparsix_read_patterns(const char* file, const sparsix_build_options* options,
                                     sparsix_pattern_callback receive) {
  return guarded([&] {
    const sparsix_build_options given = read_options(options);
    Flags flags(given.flags);
    const sparsix::PatternOptions reading{.alphabet = given.alphabet != nullptr
                                                          ? sparsix::parse_alphabet(given.alphabet)
                                                          : sparsix::Alphabet::bytes,
                                          .hex = flags.take(SPARSIX_PATTERNS_HEX),
                                          .input = input_options(given, flags),
                                          .on_warning = warnings_to(given),
                                          .keep_empty = flags.take(SPARSIX_PATTERNS_KEEP_EMPTY)};
    flags.require_none_left();
    required(receive, "receive");
    sparsix::read_patterns(
        required(file, "file"), reading, [&](std::string_view name, std::string_view letters) {
          if (receive(given.context, {name.data(), name.size()}, {letters.data(), letters.size()}) != 0) {
            throw sparsix::CancelledError("cancelled by the callback");
          }
        });
  });
}
