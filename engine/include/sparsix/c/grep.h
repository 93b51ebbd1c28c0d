/* Searching for regular expressions, in RE2's syntax. Include <sparsix/sparsix.h>. */
#ifndef SPARSIX_C_GREP_H
#define SPARSIX_C_GREP_H

#include <sparsix/c/query.h>

#ifdef __cplusplus
extern "C" {
#endif
#pragma GCC visibility push(default)

enum {
  SPARSIX_GREP_FIXED_STRINGS = 1,
  SPARSIX_GREP_IGNORE_CASE = 2,
  SPARSIX_GREP_SMART_CASE = 4,
  SPARSIX_GREP_WHOLE_WORDS = 8,
  SPARSIX_GREP_WHOLE_LINES = 16,
  SPARSIX_GREP_INVERT = 32,
  SPARSIX_GREP_MULTILINE = 64,
  SPARSIX_GREP_NO_NUMBERS = 128,
  SPARSIX_GREP_NO_MATCHES = 256
};

typedef struct sparsix_grep_options {
  size_t struct_size;
  uint64_t limit;     /**< Keeps the first rows (or documents) of the answer. By default, all. */
  uint64_t max_count; /**< Selects the first rows of each document. By default, all. */
  uint64_t before;    /**< Lines of context. */
  uint64_t after;
  const sparsix_bytes* globs;
  size_t glob_count;
  uint32_t flags;
  uint32_t threads; /**< These four are as in sparsix_search_options. */
  uint64_t timeout_ms;
  uint64_t max_hits;
  const sparsix_stop* stop;
  sparsix_message_callback on_explain;
  void* context; /**< Passed to `on_explain`. */
} sparsix_grep_options;

typedef struct sparsix_extent {
  uint64_t start;
  uint64_t end;
} sparsix_extent;

typedef struct sparsix_line {
  uint64_t document;
  uint64_t number; /**< From 1. */
  uint64_t offset;
  sparsix_bytes text;            /**< With its newline, if it has one. */
  const sparsix_extent* matches; /**< In `text`. */
  size_t match_count;
  int context; /**< Whether it is only there for lying beside a selected row. */
} sparsix_line;

typedef struct sparsix_regex_hit {
  uint64_t document;
  uint64_t start;
  uint64_t end;
  char strand;
} sparsix_regex_hit;

/** Each receives a row, valid during the call. Returns 0 to go on, anything else to end the search. */
typedef int (*sparsix_line_callback)(void* context, const sparsix_line* line);
typedef int (*sparsix_regex_hit_callback)(void* context, const sparsix_regex_hit* hit);

/** The lines that match any of the `size` expressions. Read them with sparsix_results_lines(). */
sparsix_status sparsix_grep(const sparsix_index* index, const sparsix_bytes* expressions, size_t size,
                            const sparsix_grep_options* options, sparsix_results** results);
sparsix_status sparsix_grep_each(const sparsix_index* index, const sparsix_bytes* expressions, size_t size,
                                 const sparsix_grep_options* options, sparsix_line_callback receive,
                                 void* context);
/** The documents with such lines, and how many. Read them with sparsix_results_documents(), as pattern 0. */
sparsix_status sparsix_grep_documents(const sparsix_index* index, const sparsix_bytes* expressions,
                                      size_t size, const sparsix_grep_options* options,
                                      sparsix_results** results);

/** The leftmost matches that do not overlap. Read them with sparsix_results_regex_hits(). */
sparsix_status sparsix_locate_regex(const sparsix_index* index, sparsix_bytes expression,
                                    const sparsix_search_options* options, sparsix_results** results);
sparsix_status sparsix_locate_regex_each(const sparsix_index* index, sparsix_bytes expression,
                                         const sparsix_search_options* options,
                                         sparsix_regex_hit_callback receive, void* context);

sparsix_status sparsix_results_lines(const sparsix_results* results, const sparsix_line** rows, size_t* size);
sparsix_status sparsix_results_regex_hits(const sparsix_results* results, const sparsix_regex_hit** rows,
                                          size_t* size);

#pragma GCC visibility pop
#ifdef __cplusplus
}
#endif

#endif
