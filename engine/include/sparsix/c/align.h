/* Hits with their ends and alignments, and counts by distance. Include <sparsix/sparsix.h>. */
#ifndef SPARSIX_C_ALIGN_H
#define SPARSIX_C_ALIGN_H

#include <sparsix/c/query.h>

#ifdef __cplusplus
extern "C" {
#endif
#pragma GCC visibility push(default)

/** The letters [start, end) of a document are `distance` edits, or mismatches, from the pattern. */
typedef struct sparsix_alignment {
  uint64_t document;
  uint64_t start;
  uint64_t end;
  uint32_t distance;
  char strand;
} sparsix_alignment;

/** As sparsix_locate(), with the end of each hit. It takes `edits` too. */
sparsix_status sparsix_align(const sparsix_index* index, const sparsix_bytes* patterns, size_t size,
                             const sparsix_search_options* options, sparsix_results** results);
sparsix_status sparsix_results_alignments(const sparsix_results* results, size_t pattern,
                                          const sparsix_alignment** rows, size_t* size);

/** As sparsix_hit_callback and sparsix_locate_each(). */
typedef int (*sparsix_alignment_callback)(void* context, size_t pattern, const sparsix_alignment* hits,
                                          size_t size);
sparsix_status sparsix_align_each(const sparsix_index* index, const sparsix_bytes* patterns, size_t size,
                                  const sparsix_search_options* options, sparsix_alignment_callback receive,
                                  void* context);

/** Room for any CIGAR string and its terminator. */
enum { SPARSIX_CIGAR_BYTES = 128 };

/** Stores how the pattern lies on each of its `size` hits, in `=`, `X`, `I` and `D`, along the forward
 * strand. That of hit i starts at `cigars` + i * SPARSIX_CIGAR_BYTES. */
sparsix_status sparsix_cigars(const sparsix_index* index, sparsix_bytes pattern,
                              const sparsix_alignment* hits, size_t size,
                              const sparsix_search_options* options, char* cigars);

/** Stores K + 1 counts for each pattern, for the distances from 0 to K, its `mismatches` or `edits`. */
sparsix_status sparsix_count_by_distance(const sparsix_index* index, const sparsix_bytes* patterns,
                                         size_t size, const sparsix_search_options* options,
                                         uint64_t* counts);

#pragma GCC visibility pop
#ifdef __cplusplus
}
#endif

#endif
