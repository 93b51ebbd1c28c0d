/* Opening an index, reading its documents, and following its path. Include <sparsix/sparsix.h>. */
#ifndef SPARSIX_C_INDEX_H
#define SPARSIX_C_INDEX_H

#include <sparsix/c/basics.h>

#ifdef __cplusplus
extern "C" {
#endif
#pragma GCC visibility push(default)

/* ---- Opening ---- */

typedef struct sparsix_index sparsix_index;

enum { SPARSIX_OPEN_PREFAULT = 1, SPARSIX_OPEN_LOCK = 2, SPARSIX_OPEN_VERIFY = 4 };
/** At most one of these. With neither, the choice goes by the memory that the process may use. */
enum { SPARSIX_OPEN_MEMORY = 8, SPARSIX_OPEN_DISK = 16 };

/** Maps an index: one file, or a directory of shards. `flags` is 0 or a sum of SPARSIX_OPEN_*. */
sparsix_status sparsix_open(const char* path, uint32_t flags, sparsix_index** index);
/** Like every function that releases a handle, this accepts NULL. */
void sparsix_close(sparsix_index* index);

typedef struct sparsix_info {
  size_t struct_size;
  const char* alphabet; /**< "dna", "protein", "bytes", "u16" or "u32". Lives as long as the index. */
  uint64_t identity;    /**< A hash of the whole content. */
  uint64_t documents;
  uint64_t letters;
  uint64_t bytes;
  uint64_t shards;
  uint32_t format_version;
  uint32_t letter_bytes; /**< What one letter takes in a pattern or in extracted text. */
  uint32_t block_length;
  uint32_t leaf_size;
  uint32_t ignore_case;
  uint32_t sharded;
  uint64_t deleted_documents; /**< Those whose text is still in some file. No query shows them. */
} sparsix_info;

/** Fills the first `info->struct_size` bytes, with zeros for fields that this library does not know. */
sparsix_status sparsix_get_info(const sparsix_index* index, sparsix_info* info);

enum { SPARSIX_VERIFY_DEEP = 1 };

/** Reads every byte. `threads` of 0 means every available CPU. */
sparsix_status sparsix_verify(const sparsix_index* index, uint32_t flags, uint32_t threads);

/* ---- Documents, numbered from 0 in input order ---- */

/** The name lives as long as the index. */
sparsix_status sparsix_document_name(const sparsix_index* index, uint64_t document, sparsix_bytes* name);
sparsix_status sparsix_document_length(const sparsix_index* index, uint64_t document, uint64_t* letters);
/** The one document of that name. */
sparsix_status sparsix_find_document(const sparsix_index* index, sparsix_bytes name, uint64_t* document);
/** Sets `*found` to how many documents have that name, and stores the first `capacity` of them. */
sparsix_status sparsix_find_documents(const sparsix_index* index, sparsix_bytes name, uint64_t* documents,
                                      size_t capacity, size_t* found);
/** Copies the letters [start, end), which take (end - start) * letter_bytes bytes. Adds no terminator. */
sparsix_status sparsix_extract(const sparsix_index* index, uint64_t document, uint64_t start, uint64_t end,
                               char* buffer, size_t capacity);

/* ---- Reloading ---- */

/** Follows the index that is published at a path. */
typedef struct sparsix_reloader sparsix_reloader;

/** `flags` are those of sparsix_open(): include SPARSIX_OPEN_VERIFY to refuse every damaged replacement.
 *  `on_refused`, which may be NULL, is told once of each that sparsix_reloader_current() refused. */
sparsix_status sparsix_reloader_open(const char* path, uint32_t flags, uint32_t check_interval_ms,
                                     sparsix_message_callback on_refused, void* context,
                                     sparsix_reloader** reloader);
/** The newest good index. Keep it for one request, then close it. It may outlive the reloader. */
sparsix_status sparsix_reloader_current(const sparsix_reloader* reloader, sparsix_index** index);
/** Looks at the path now. If this fails, the old index goes on serving. `switched` may be NULL. */
sparsix_status sparsix_reloader_reload(sparsix_reloader* reloader, int* switched);
void sparsix_reloader_close(sparsix_reloader* reloader);

#pragma GCC visibility pop
#ifdef __cplusplus
}
#endif

#endif
