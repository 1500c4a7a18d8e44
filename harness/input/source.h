/* The bytes of a file, a pipe or a block of memory, decompressed if they are gzip, xz, bzip2 or zstd. */
#ifndef HARNESS_INPUT_SOURCE_H
#define HARNESS_INPUT_SOURCE_H

#include "base/support.h"

typedef struct source source_t;

#define AUTO_SOURCE __attribute__((cleanup(source_close))) source_t

/* `path` may be "-" for standard input. Close *out whether or not this succeeds. */
sapq_status_t source_open(const char *path, source_t **out, sapq_error_t *error);

/* `data` is borrowed, and never decompressed. */
source_t *source_from_memory(const char *name, const void *data, size_t length);

void source_close(source_t **source);

/* The length of the ending, such as ".gz", that calls `path` an archive; else 0. */
size_t archive_ending(const char *path);

/* The name for messages. */
const char *source_name(const source_t *source);

/* The length, if it is known before reading; else 0. */
uint64_t source_known_length(const source_t *source);

/* Points *data at the next *length bytes, which last until the next call; 0 of them at the end. It waits for
 * no more input than it must. An archive that is truncated or corrupt is an error. */
sapq_status_t source_next(source_t *source, const char **data, size_t *length, sapq_error_t *error);

#endif
