// Next letters. The caller reads the rows where they lie, since C's have the same layout.

#include "engine/c_api/query.hpp"

using namespace sparsix::c_api;

static_assert(sizeof(sparsix_next_letter) == sizeof(sparsix::NextLetter) &&
              offsetof(sparsix_next_letter, count) == offsetof(sparsix::NextLetter, count) &&
              SPARSIX_NO_LETTER == sparsix::no_letter);

sparsix_status sparsix_next(const sparsix_index* index, const sparsix_bytes* contexts, size_t size,
                            const sparsix_next_options* options, sparsix_results** results) {
  return create(results, "results", [&] {
    const sparsix_next_options given = read_options(options);
    Flags flags(given.flags);
    sparsix::NextOptions next{.backoff = flags.take(SPARSIX_NEXT_BACKOFF)};
    if (flags.take(SPARSIX_ROUTE_LINKS)) next.route = sparsix::Route::links;
    flags.require_none_left();
    read_common_fields(given, next);
    sparsix::NextTable table = index_of(index).next_batch(views(contexts, size, next.limits), next);
    return NextRows{std::move(table.letters), std::move(table.contexts)};
  });
}

sparsix_status sparsix_results_next(const sparsix_results* results, size_t context,
                                    const sparsix_next_letter** rows, size_t* size,
                                    sparsix_next_context* about) {
  const sparsix_status status = rows_of<NextRows>(results, context, rows, size);
  if (status == SPARSIX_OK && about != nullptr) {
    const sparsix::NextContext found = std::get_if<NextRows>(&results->table)->contexts[context];
    *about = {found.length, found.total};
  }
  return status;
}
