/* Knows a compressed stream by its contents, and unpacks it. One that is truncated or corrupt is an error. */
#ifndef HARNESS_INPUT_COMPRESSION_H
#define HARNESS_INPUT_COMPRESSION_H

#include "input/source.h"

typedef enum unpacking {
    UNPACK_ALL,
    UNPACK_FOR_RAW, /* gzip, xz, bzip2 and zstd alone */
    UNPACK_NOTHING
} unpacking_t;

enum { MOST_LAYERS = 4 };

/* If *source is compressed, once or several times over, replaces it with a source of what it holds. */
sapq_status_t unpack_source(source_t **source, unpacking_t unpacking, sapq_error_t *error);

/* source_open_bare, and then that. */
sapq_status_t source_open(const char *path, source_t **out, sapq_error_t *error);

/* The length of the endings, such as ".gz", that call `path` compressed; else 0. */
size_t compression_ending(const char *path);

/* `path` without those endings. The caller frees it. */
char *unpacked_name(const char *path);

#endif
