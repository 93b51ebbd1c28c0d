/* Equal spans: within the index, and between queries and the index. Include <sparsix/sparsix.h>. */
#ifndef SPARSIX_C_PAIRS_H
#define SPARSIX_C_PAIRS_H

#include <sparsix/c/query.h>

#ifdef __cplusplus
extern "C" {
#endif
#pragma GCC visibility push(default)

enum { SPARSIX_KEEP_FIRST = 1 /**< Only a window that also occurs earlier counts. */ };

typedef struct sparsix_repeat_options {
  size_t struct_size;
  uint32_t flags;   /**< SPARSIX_KEEP_FIRST. */
  uint32_t threads; /**< These four are as in sparsix_search_options. */
  uint64_t timeout_ms;
  uint64_t max_hits;
  const sparsix_stop* stop;
  sparsix_progress_callback on_progress;
  void* context; /**< Passed to `on_progress`. */
} sparsix_repeat_options;

typedef struct sparsix_mem_options {
  size_t struct_size;
  uint64_t min_length; /**< By default 20. */
  uint32_t flags;      /**< SPARSIX_BOTH_STRANDS and SPARSIX_ROUTE_LINKS. */
  uint32_t threads;    /**< These four are as in sparsix_search_options. */
  uint64_t timeout_ms;
  uint64_t max_hits;
  const sparsix_stop* stop;
  sparsix_progress_callback on_progress;
  void* context; /**< Passed to `on_progress`. */
} sparsix_mem_options;

typedef struct sparsix_repeat {
  uint64_t document;
  uint64_t start;
  uint64_t end;
} sparsix_repeat;

/** The query's letters [start, end) equal as many of the document from `position` on. */
typedef struct sparsix_mem {
  uint64_t start;
  uint64_t end;
  uint64_t document;
  uint64_t position;
  char strand; /**< '+' or '-', and '.' outside DNA. */
} sparsix_mem;

/** Each receives some rows, valid during the call. Returns 0 to go on, anything else to end the search. */
typedef int (*sparsix_repeat_callback)(void* context, const sparsix_repeat* spans, size_t size);
typedef int (*sparsix_mem_callback)(void* context, size_t query, const sparsix_mem* mems, size_t size);

/** The spans that windows of `min_length` letters cover, if they occur twice. */
sparsix_status sparsix_repeats(const sparsix_index* index, uint64_t min_length,
                               const sparsix_repeat_options* options, sparsix_results** results);
sparsix_status sparsix_repeats_each(const sparsix_index* index, uint64_t min_length,
                                    const sparsix_repeat_options* options, sparsix_repeat_callback receive,
                                    void* context);

/** The maximal exact matches of each of the `size` queries. */
sparsix_status sparsix_mems(const sparsix_index* index, const sparsix_bytes* queries, size_t size,
                            const sparsix_mem_options* options, sparsix_results** results);
sparsix_status sparsix_mems_each(const sparsix_index* index, const sparsix_bytes* queries, size_t size,
                                 const sparsix_mem_options* options, sparsix_mem_callback receive,
                                 void* context);

sparsix_status sparsix_results_repeats(const sparsix_results* results, const sparsix_repeat** rows,
                                       size_t* size);
sparsix_status sparsix_results_mems(const sparsix_results* results, size_t query, const sparsix_mem** rows,
                                    size_t* size);

#pragma GCC visibility pop
#ifdef __cplusplus
}
#endif

#endif
