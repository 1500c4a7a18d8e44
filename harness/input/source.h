/* A stream of bytes: a file, a pipe, a block of memory, or what a decoder makes of another stream. */
#ifndef HARNESS_INPUT_SOURCE_H
#define HARNESS_INPUT_SOURCE_H

#include "base/support.h"

typedef struct source source_t;

#define AUTO_SOURCE __attribute__((cleanup(source_close))) source_t

enum { SOURCE_BLOCK = 1 << 17 };

/* The bytes of `path`, which may be "-" for standard input, as they are. Close *out whether or not this
 * succeeds. */
sapq_status_t source_open_bare(const char *path, source_t **out, sapq_error_t *error);

/* `data` is borrowed. */
source_t *source_from_memory(const char *name, const void *data, size_t length);

/* Where a source gets its bytes. */
typedef struct producer {
    /* Writes up to SOURCE_BLOCK bytes, and 0 only at the end. */
    sapq_status_t (*produce)(void *state, char *block, size_t *length, sapq_error_t *error);
    void (*release)(void *state); /* may be NULL */
    void *state;
} producer_t;

source_t *source_from_producer(const char *name, producer_t producer);

void source_close(source_t **source);

/* The name for messages. */
const char *source_name(const source_t *source);

/* The length, if it is known before reading; else 0. */
uint64_t source_known_length(const source_t *source);

/* Points *data at the next *length bytes, which last until the next call; 0 of them at the end. It waits for
 * no more input than it must. */
sapq_status_t source_next(source_t *source, const char **data, size_t *length, sapq_error_t *error);

/* The same without taking them: at least `wanted` bytes, unless the source ends first. */
sapq_status_t source_peek(source_t *source, size_t wanted, const char **data, size_t *length,
                          sapq_error_t *error);

/* Takes `count` of the bytes that the last peek showed. */
void source_skip(source_t *source, size_t count);

/* Appends all that is left, up to a sixteenth of the memory. `purpose` is for the message: "too long for
 * ...". */
sapq_status_t source_read_all(source_t *source, const char *purpose, bytes_t *contents, sapq_error_t *error);

/* Before anything is taken: keeps all that will be, so that source_rewind can give it again; with `keeps`
 * false, stops. */
void source_keep(source_t *source, bool keeps);

/* Before anything is taken: unless *source is a regular file, copies it to a nameless one in TMPDIR, and
 * replaces it with that. *file is borrowed. Once that has been moved, only source_rewind makes the source
 * usable. */
sapq_status_t source_as_file(source_t **source, int *file, sapq_error_t *error);

/* Returns false if it is no regular file, and there was too much to keep. */
bool source_rewind(source_t *source);

/* In the message of the next. */
#define DAMAGED_ARCHIVE "is a truncated or corrupt archive"

/* The failure for a source that is truncated or corrupt. `cause` is NULL if it just ends too soon. */
sapq_status_t source_damaged(const source_t *source, const char *cause, sapq_error_t *error);

#endif
