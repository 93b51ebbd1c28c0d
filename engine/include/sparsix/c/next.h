/* What follows a context. Include <sparsix/sparsix.h>. */
#ifndef SPARSIX_C_NEXT_H
#define SPARSIX_C_NEXT_H

#include <sparsix/c/query.h>

#ifdef __cplusplus
extern "C" {
#endif
#pragma GCC visibility push(default)

enum {
  SPARSIX_NO_LETTER = -1,    /**< In place of a letter: the end of a document, or a break. */
  SPARSIX_NEXT_BACKOFF = 256 /**< A flag: use the longest suffix of the context that occurs. */
};

typedef struct sparsix_next_options {
  size_t struct_size;
  uint64_t limit;      /**< Keeps the first rows of each context. By default, all. */
  uint32_t flags;      /**< SPARSIX_NEXT_BACKOFF and SPARSIX_ROUTE_LINKS. */
  uint32_t threads;    /**< By default 1. */
  uint64_t timeout_ms; /**< These three are as in sparsix_search_options. */
  uint64_t max_hits;
  const sparsix_stop* stop;
} sparsix_next_options;

typedef struct sparsix_next_letter {
  int64_t letter; /**< A byte from 0 to 255, a token id, or SPARSIX_NO_LETTER. */
  uint64_t count;
} sparsix_next_letter;

typedef struct sparsix_next_context {
  uint64_t length; /**< Of the context or, after backing off, of its suffix; in letters. */
  uint64_t total;  /**< Its occurrences, which is the sum of its rows' counts before `limit`. */
} sparsix_next_context;

/** The letters that follow each context, by falling count and then by letter. A context may be empty. */
sparsix_status sparsix_next(const sparsix_index* index, const sparsix_bytes* contexts, size_t size,
                            const sparsix_next_options* options, sparsix_results** results);

/** The rows of the context with that place in the batch, which live as long as `results`. It also fills
 *  `about`, unless that is NULL. */
sparsix_status sparsix_results_next(const sparsix_results* results, size_t context,
                                    const sparsix_next_letter** rows, size_t* size,
                                    sparsix_next_context* about);

#pragma GCC visibility pop
#ifdef __cplusplus
}
#endif

#endif
