// Repeats and maximal exact matches. Their rows have the same layout in C, and are read where they lie.

#include "engine/c_api/query.hpp"

using namespace sparsix::c_api;

namespace {

static_assert(sizeof(sparsix_repeat) == sizeof(sparsix::Repeat) &&
              offsetof(sparsix_repeat, end) == offsetof(sparsix::Repeat, end));
static_assert(sizeof(sparsix_mem) == sizeof(sparsix::Mem) &&
              offsetof(sparsix_mem, document) == offsetof(sparsix::Mem, document) &&
              offsetof(sparsix_mem, strand) == offsetof(sparsix::Mem, strand));

sparsix::RepeatOptions repeat_options(const sparsix_repeat_options* theirs) {
  const sparsix_repeat_options given = read_options(theirs);
  sparsix::RepeatOptions options{.keep_first = only_flag(given.flags, SPARSIX_KEEP_FIRST),
                                 .on_progress = progress_to(given.on_progress, given.context)};
  read_common_fields(given, options);
  return options;
}

sparsix::MemOptions mem_options(const sparsix_mem_options* theirs) {
  const sparsix_mem_options given = read_options(theirs);
  Flags flags(given.flags);
  auto options = common_options<sparsix::MemOptions>(given, flags);
  flags.require_none_left();
  if (given.min_length != 0) options.min_length = given.min_length;
  options.on_progress = progress_to(given.on_progress, given.context);
  return options;
}

}  // namespace

sparsix_status sparsix_repeats(const sparsix_index* index, uint64_t min_length,
                               const sparsix_repeat_options* options, sparsix_results** results) {
  return create(results, "results",
                [&] { return one_list(index_of(index).repeats(min_length, repeat_options(options))); });
}

sparsix_status sparsix_repeats_each(const sparsix_index* index, uint64_t min_length,
                                    const sparsix_repeat_options* options, sparsix_repeat_callback receive,
                                    void* context) {
  return guarded([&] {
    required(receive, "receive");
    const auto pass_on = [&](std::span<const sparsix::Repeat> spans) {
      return receive(context, reinterpret_cast<const sparsix_repeat*>(spans.data()), spans.size()) == 0;
    };
    index_of(index).repeats_each(min_length, pass_on, repeat_options(options));
  });
}

sparsix_status sparsix_mems(const sparsix_index* index, const sparsix_bytes* queries, size_t size,
                            const sparsix_mem_options* options, sparsix_results** results) {
  return create(results, "results", [&] {
    const sparsix::MemOptions search = mem_options(options);
    return index_of(index).mems_batch(views(queries, size, search.limits), search);
  });
}

sparsix_status sparsix_mems_each(const sparsix_index* index, const sparsix_bytes* queries, size_t size,
                                 const sparsix_mem_options* options, sparsix_mem_callback receive,
                                 void* context) {
  return guarded([&] {
    const sparsix::MemOptions search = mem_options(options);
    index_of(index).mems_each(views(queries, size, search.limits),
                              row_callback<sparsix::Mem>(receive, context), search);
  });
}

sparsix_status sparsix_results_repeats(const sparsix_results* results, const sparsix_repeat** rows,
                                       size_t* size) {
  return rows_of<sparsix::Table<sparsix::Repeat>>(results, 0, rows, size);
}

sparsix_status sparsix_results_mems(const sparsix_results* results, size_t query, const sparsix_mem** rows,
                                    size_t* size) {
  return rows_of<sparsix::Table<sparsix::Mem>>(results, query, rows, size);
}
