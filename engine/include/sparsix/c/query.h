/* Searching for patterns. Include <sparsix/sparsix.h>. */
#ifndef SPARSIX_C_QUERY_H
#define SPARSIX_C_QUERY_H

#include <sparsix/c/index.h>

#ifdef __cplusplus
extern "C" {
#endif
#pragma GCC visibility push(default)

/* Each query takes a batch of `size` patterns; one pattern is a batch of one. */

enum {
  SPARSIX_BOTH_STRANDS = 1,
  SPARSIX_ROUTE_LINKS = 2,
  SPARSIX_NO_PLACES = 4, /**< For sparsix_matches() only: spans and counts alone. */
  /* The rest are for all but sparsix_matches(). */
  SPARSIX_IUPAC = 8,        /**< An IUPAC code in a DNA pattern matches any of its bases. */
  SPARSIX_IGNORE_CASE = 16, /**< Letters match in any case, in UTF-8 too. */
  SPARSIX_HEX = 32,         /**< Patterns are hexadecimal digits, and `?` is any half byte. */
  SPARSIX_BEST = 64         /**< Only a pattern's hits of the least distance. */
};

/** Lets any thread end the queries that were given it. They, and all later ones, fail as cancelled. */
typedef struct sparsix_stop sparsix_stop;

sparsix_status sparsix_stop_new(sparsix_stop** stop);
/** Accepts NULL. */
void sparsix_stop_request(sparsix_stop* stop);
/** Only once no query is using it. */
void sparsix_stop_free(sparsix_stop* stop);

/** A query that meets `timeout_ms`, `max_hits` or `stop` fails within 50 ms, and the index stays usable. */
typedef struct sparsix_search_options {
  size_t struct_size;
  uint64_t limit; /**< Keeps the first hits (or documents) of each pattern. By default, all. */
  uint64_t mismatches;
  uint32_t flags;
  uint32_t threads;    /**< By default 1. */
  uint64_t timeout_ms; /**< From the start of the call. By default, none. */
  uint64_t max_hits;   /**< The most rows that the call may hold, after `limit`. By default, any number. */
  const sparsix_stop* stop;
  uint64_t edits; /**< Not with `mismatches`. sparsix_align() lists the hits, and sparsix_locate() refuses. */
  const char* pam;    /**< DNA: IUPAC codes that must follow the pattern exactly. The hit covers them too. */
  const char* pam5;   /**< The same before it. */
  const char* equate; /**< Protein: groups of letters that match one another, such as "IL,KQ". */
} sparsix_search_options;

typedef struct sparsix_match_options {
  size_t struct_size;
  uint64_t limit;      /**< Keeps the first places of each match. By default 20. */
  uint64_t min_length; /**< By default 19. */
  uint32_t flags;
  uint32_t threads;    /**< By default 1. */
  uint64_t timeout_ms; /**< These three are as in sparsix_search_options. Matches and places are both rows. */
  uint64_t max_hits;
  const sparsix_stop* stop;
} sparsix_match_options;

typedef struct sparsix_hit {
  uint64_t document;
  uint64_t position;
  uint32_t mismatches;
  char strand; /**< '+' or '-', and '.' outside DNA. */
} sparsix_hit;

typedef struct sparsix_document_count {
  uint64_t document;
  uint64_t count;
} sparsix_document_count;

typedef struct sparsix_match {
  uint64_t start;
  uint64_t end;
  uint64_t count;
  const sparsix_hit* places;
  size_t place_count;
} sparsix_match;

/** The answers to one batch. They do not depend on the index staying open. */
typedef struct sparsix_results sparsix_results;

/** Stores `size` counts. */
sparsix_status sparsix_count(const sparsix_index* index, const sparsix_bytes* patterns, size_t size,
                             const sparsix_search_options* options, uint64_t* counts);
sparsix_status sparsix_locate(const sparsix_index* index, const sparsix_bytes* patterns, size_t size,
                              const sparsix_search_options* options, sparsix_results** results);
sparsix_status sparsix_documents(const sparsix_index* index, const sparsix_bytes* patterns, size_t size,
                                 const sparsix_search_options* options, sparsix_results** results);
/** As sparsix_documents(), but keeps only the documents that hold every pattern. */
sparsix_status sparsix_documents_with_all(const sparsix_index* index, const sparsix_bytes* patterns,
                                          size_t size, const sparsix_search_options* options,
                                          sparsix_results** results);
/** The super-maximal exact matches of each query. */
sparsix_status sparsix_matches(const sparsix_index* index, const sparsix_bytes* queries, size_t size,
                               const sparsix_match_options* options, sparsix_results** results);

/** As sparsix_extract(), within the `timeout_ms` and `stop` of the options. */
sparsix_status sparsix_extract_within(const sparsix_index* index, uint64_t document, uint64_t start,
                                      uint64_t end, const sparsix_search_options* options, char* buffer,
                                      size_t capacity);

/** The rows of the pattern with that place in the batch, which live as long as `results`.
 *  Asking for another kind of row than the query gave is a usage error. */
sparsix_status sparsix_results_hits(const sparsix_results* results, size_t pattern, const sparsix_hit** rows,
                                    size_t* size);
sparsix_status sparsix_results_documents(const sparsix_results* results, size_t pattern,
                                         const sparsix_document_count** rows, size_t* size);
sparsix_status sparsix_results_matches(const sparsix_results* results, size_t pattern,
                                       const sparsix_match** rows, size_t* size);
void sparsix_results_free(sparsix_results* results);

/** Receives some hits of one pattern, valid during the call. Returns 0 to go on, anything else to end the
 *  search, which then succeeds. */
typedef int (*sparsix_hit_callback)(void* context, size_t pattern, const sparsix_hit* hits, size_t size);

/** Streams what sparsix_locate() returns, in that order. */
sparsix_status sparsix_locate_each(const sparsix_index* index, const sparsix_bytes* patterns, size_t size,
                                   const sparsix_search_options* options, sparsix_hit_callback receive,
                                   void* context);
/** Streams the hits of one pattern in no particular order and in constant memory. */
sparsix_status sparsix_locate_unordered(const sparsix_index* index, sparsix_bytes pattern,
                                        const sparsix_search_options* options, sparsix_hit_callback receive,
                                        void* context);

/** Stores how many letters each of a pattern's `size` hits covers. Only SPARSIX_IGNORE_CASE makes them
 * differ. */
sparsix_status sparsix_hit_lengths(const sparsix_index* index, sparsix_bytes pattern, const sparsix_hit* hits,
                                   size_t size, const sparsix_search_options* options, uint64_t* lengths);

#pragma GCC visibility pop
#ifdef __cplusplus
}
#endif

#endif
