/* A stream of bytes: a file, a pipe, a block of memory, or what is unpacked from another stream. */
#ifndef HARNESS_INPUT_SOURCE_H
#define HARNESS_INPUT_SOURCE_H

#include "base/support.h"

typedef struct source source_t;

#define AUTO_SOURCE __attribute__((cleanup(source_close))) source_t

enum { SOURCE_BLOCK = 1 << 17 };

/* The bytes of `path`, which may be "-" for standard input, as they are. Close *out whether or not this
 * succeeds. */
sapq_status_t source_open_bare(const char *path, source_t **out, sapq_error_t *error);

/* Of a copy of `data`. */
source_t *source_from_memory(const char *name, const void *data, size_t length);

/* Where a source gets its bytes. */
typedef struct producer {
    /* Points *data at some more, which last until the next call. There are none only at the end. */
    sapq_status_t (*produce)(void *state, const char **data, size_t *length, sapq_error_t *error);
    void (*release)(void *state); /* may be NULL */
    void *state;
} producer_t;

source_t *source_from_producer(const char *name, producer_t producer);

void source_close(source_t **source);

/* The name for messages. */
const char *source_name(const source_t *source);

/* The length of a regular file, and its descriptor, which is borrowed. Of anything else, 0 and -1. */
uint64_t source_known_length(const source_t *source);
int source_file(const source_t *source);

/* Points *data at the next *length bytes, which last until the next call; 0 of them at the end. It waits for
 * no more input than it must. */
sapq_status_t source_next(source_t *source, const char **data, size_t *length, sapq_error_t *error);

/* The same without taking them: at least `wanted` bytes, unless the source ends first. */
sapq_status_t source_peek(source_t *source, size_t wanted, const char **data, size_t *length,
                          sapq_error_t *error);

/* Takes `count` of the bytes that the last peek showed. */
void source_skip(source_t *source, size_t count);

/* Reads to the end, where a checksum may still find damage. */
sapq_status_t source_drain(source_t *source, sapq_error_t *error);

/* Appends all that is left, up to a sixteenth of the memory. `purpose` is for the message: "too long for
 * ...". */
sapq_status_t source_read_all(source_t *source, const char *purpose, bytes_t *contents, sapq_error_t *error);

/* Moves all that is left into a nameless file in TMPDIR, up to the size of the memory. Close *out whether or
 * not this succeeds. */
sapq_status_t source_copy_to_file(source_t *source, source_t **out, sapq_error_t *error);

/* The failure for a source that is truncated or corrupt. `cause` is NULL if it just ends too soon. */
sapq_status_t source_damaged(const source_t *source, const char *cause, sapq_error_t *error);

#endif
