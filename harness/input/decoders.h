/* Each makes a source of what `packed` holds, and takes `packed` over. */
#ifndef HARNESS_INPUT_DECODERS_H
#define HARNESS_INPUT_DECODERS_H

#include <archive.h>

#include "input/source.h"

source_t *gzip_decoder(source_t *packed);
source_t *zstd_decoder(source_t *packed);

/* `support` is one of libarchive's archive_read_support_filter functions. */
source_t *filter_decoder(source_t *packed, int (*support)(struct archive *archive));

/* Hands a source to libarchive, and keeps its failure, which libarchive cannot carry. */
typedef struct feeder {
    source_t *source;
    struct archive *archive;
    uint64_t fed;
    sapq_error_t error;
} feeder_t;

/* Returns whether libarchive took it. */
bool feeder_open(feeder_t *feeder);

/* The source's own failure if it had one, and else libarchive's. */
sapq_status_t feeder_failure(const feeder_t *feeder, sapq_error_t *error);

#endif
