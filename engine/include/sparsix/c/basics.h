/* Errors, and the types that every call shares. Include <sparsix/sparsix.h>. */
#ifndef SPARSIX_C_BASICS_H
#define SPARSIX_C_BASICS_H

#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif
#pragma GCC visibility push(default)

/** Later releases may add errors. */
typedef enum sparsix_status {
  SPARSIX_OK = 0,
  SPARSIX_ERROR_USAGE = 1,     /**< An empty pattern, an option out of range, a NULL pointer. */
  SPARSIX_ERROR_LOOKUP = 2,    /**< No such document, an ambiguous name, a range past the end. */
  SPARSIX_ERROR_IO = 3,        /**< The operating system refused something; errno says what. */
  SPARSIX_ERROR_INPUT = 4,     /**< A file of documents is malformed. */
  SPARSIX_ERROR_MEMORY = 5,    /**< Memory ran out, or the work does not fit the budget. */
  SPARSIX_ERROR_FOREIGN = 6,   /**< The file is not an index. */
  SPARSIX_ERROR_TRUNCATED = 7, /**< The index is cut short. */
  SPARSIX_ERROR_NEWER = 8,     /**< The index needs a later release. */
  SPARSIX_ERROR_DAMAGED = 9,
  SPARSIX_ERROR_CANCELLED = 10, /**< A progress callback or a sparsix_stop asked to stop. */
  SPARSIX_ERROR_OTHER = 11,
  SPARSIX_ERROR_TIMEOUT = 12,      /**< A query took longer than `timeout_ms`. */
  SPARSIX_ERROR_TOO_MANY_HITS = 13 /**< The answer has more than `max_hits` rows. */
} sparsix_status;

/** One line about this thread's latest failure, valid until its next one. Never NULL. */
const char* sparsix_last_error(void);

/** MAJOR.MINOR.PATCH of the library at run time. */
const char* sparsix_version(void);

/** Any bytes, with no terminator. Tokens are little-endian ids of 2 or 4 bytes. */
typedef struct sparsix_bytes {
  const char* data;
  size_t size;
} sparsix_bytes;

/** A `total` of 0 is unknown. Returns 0 to go on, anything else to cancel. */
typedef int (*sparsix_progress_callback)(void* context, const char* phase, uint64_t done, uint64_t total);
typedef void (*sparsix_message_callback)(void* context, const char* message);

#pragma GCC visibility pop
#ifdef __cplusplus
}
#endif

#endif
