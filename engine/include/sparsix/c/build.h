/* Building and changing an index, and reading files of patterns. Include <sparsix/sparsix.h>. */
#ifndef SPARSIX_C_BUILD_H
#define SPARSIX_C_BUILD_H

#include <sparsix/c/basics.h>

#ifdef __cplusplus
extern "C" {
#endif
#pragma GCC visibility push(default)

enum {
  SPARSIX_BUILD_IGNORE_CASE = 1,
  SPARSIX_BUILD_SKIP_BAD = 2,
  SPARSIX_BUILD_APPEND = 4,
  SPARSIX_BUILD_FORCE = 8,
  SPARSIX_BUILD_SEPARATOR = 16, /**< Use `separator` even if it is 0. */
  SPARSIX_BUILD_GITIGNORE = 32,
  SPARSIX_BUILD_UNPACK = 64,
  SPARSIX_BUILD_QUALIFY_NAMES = 128,
  SPARSIX_BUILD_DROP_GAPS = 256,
  SPARSIX_PATTERNS_HEX = 512,         /**< Only for sparsix_read_patterns(), as is the next. */
  SPARSIX_PATTERNS_KEEP_EMPTY = 1024, /**< Pass on a record with no letters, which is otherwise a bad one. */
  SPARSIX_BUILD_UPDATE = 2048
};

/** The fields are those of idxbuild. The strings are copied. */
typedef struct sparsix_build_options {
  size_t struct_size;
  const char* format;
  const char* alphabet;
  const char* text_field;
  const char* name_field;
  const char* encoding;
  uint64_t memory;
  uint64_t shard_size;
  uint64_t separator;
  uint32_t flags;
  uint32_t block_length;
  uint32_t leaf_size;
  uint32_t threads; /**< By default, every available CPU. */
  sparsix_progress_callback on_progress;
  sparsix_message_callback on_warning;
  void* context; /**< Passed to both callbacks. */
  /* The next four are lists that end with NULL. */
  const char* const* text_fields; /**< More fields, after `text_field` if that is given. */
  const char* const* include;
  const char* const* exclude;
  const char* const* forget;
  const char* files_from; /**< Its inputs are read after all others. */
  const char* batch;
} sparsix_build_options;

/** Filled as sparsix_info is. The first four describe the whole index as published. */
typedef struct sparsix_build_report {
  size_t struct_size;
  uint64_t documents;
  uint64_t letters;
  uint64_t bytes;
  uint64_t shards;
  uint64_t reused_shards;
  uint64_t files;
  uint64_t skipped_files;
  uint64_t skipped_records;
  uint64_t side_files;
  uint64_t added_documents;
  uint64_t deleted_documents;
  uint32_t unchanged;      /**< 1 if there was nothing to change, and nothing was written. */
  uint32_t repeated_batch; /**< 1 if that is because the batch was appended before. */
} sparsix_build_report;

/** Indexes files, directories and "-" (standard input). Here and below, `report` may be NULL. */
sparsix_status sparsix_build(const char* const* inputs, size_t size, const char* output,
                             const sparsix_build_options* options, sparsix_build_report* report);

/** Publishes indexes built with the same settings as one sharded index. `flags` is 0 or
 *  SPARSIX_BUILD_FORCE. */
sparsix_status sparsix_join(const char* const* indexes, size_t size, const char* output, uint32_t flags,
                            sparsix_build_report* report);

/** Deletes every document that has one of the names, or none if a name is unknown. Here and in the next, only
 *  `memory`, `shard_size`, `threads` and the callbacks of the options may be set. */
sparsix_status sparsix_delete(const char* index, const sparsix_bytes* names, size_t size,
                              const sparsix_build_options* options, sparsix_build_report* report);

/** Rewrites an index from its own text into as few shards as the budget allows, without deleted documents. */
sparsix_status sparsix_compact(const char* index, const sparsix_build_options* options,
                               sparsix_build_report* report);

/** Collects documents. Whatever is at the output path stays whole until finishing succeeds.
 *  A failure to add documents abandons the build. */
typedef struct sparsix_builder sparsix_builder;

sparsix_status sparsix_builder_new(const char* output, const sparsix_build_options* options,
                                   sparsix_builder** builder);
sparsix_status sparsix_builder_add(sparsix_builder* builder, sparsix_bytes name, sparsix_bytes letters);
sparsix_status sparsix_builder_add_inputs(sparsix_builder* builder, const char* const* inputs, size_t size);
sparsix_status sparsix_builder_finish(sparsix_builder* builder, sparsix_build_report* report);
/** Abandons the build unless it has finished. */
void sparsix_builder_free(sparsix_builder* builder);

/** Receives one pattern of a file, valid during the call. Returns 0 to go on, anything else to cancel. */
typedef int (*sparsix_pattern_callback)(void* context, sparsix_bytes name, sparsix_bytes letters);

/** Streams the patterns of a file, or of standard input for "-", as `idxquery -f` reads them. Of the options,
 * those for reading count, with `on_warning` and `context`; `alphabet` is that of the index to be searched.
 */
sparsix_status sparsix_read_patterns(const char* file, const sparsix_build_options* options,
                                     sparsix_pattern_callback receive);

#pragma GCC visibility pop
#ifdef __cplusplus
}
#endif

#endif
