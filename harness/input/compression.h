/* Unpacks gzip, bgzip, bzip2, xz and zstd. A stream that is truncated or corrupt is an error. */
#ifndef HARNESS_INPUT_COMPRESSION_H
#define HARNESS_INPUT_COMPRESSION_H

#include "input/source.h"

/* If *source is compressed, replaces it with a source of what it holds. */
sapq_status_t unpack_source(source_t **source, sapq_error_t *error);

/* source_open_bare, and then that. */
sapq_status_t source_open(const char *path, source_t **out, sapq_error_t *error);

#endif
