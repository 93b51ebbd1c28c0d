/* The C interface of sparsix: link with libsparsix_c. The headers in c/ declare it, one for each job.
 * They mirror the C++ headers beside this one, which state the meaning and the cost of each call.
 *
 * Errors. A call that can fail returns a status and leaves its message for sparsix_last_error().
 * A handle that it would have returned is set to NULL. A required pointer that is NULL is a usage error.
 *
 * Structs that begin with `struct_size` may gain fields at their end. Zero the struct, then set
 * `struct_size` to its sizeof. A zero field, or NULL in place of the options, asks for the default.
 * Setting a field that the library at run time is too old to know is a usage error.
 *
 * Threads. Every handle but a builder may be used by many threads at once, and after fork().
 * Callbacks run on the calling thread, and must return: no longjmp. */
#ifndef SPARSIX_SPARSIX_H
#define SPARSIX_SPARSIX_H

#include <sparsix/c/align.h>
#include <sparsix/c/basics.h>
#include <sparsix/c/build.h>
#include <sparsix/c/grep.h>
#include <sparsix/c/index.h>
#include <sparsix/c/next.h>
#include <sparsix/c/pairs.h>
#include <sparsix/c/query.h>

#endif
