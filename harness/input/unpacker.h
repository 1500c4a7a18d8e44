/* libarchive, at work on a source. */
#ifndef HARNESS_INPUT_UNPACKER_H
#define HARNESS_INPUT_UNPACKER_H

#include <archive.h>
#include <archive_entry.h>

#include "input/source.h"

typedef struct unpacker {
    struct archive *archive;
    source_t *source; /* borrowed */
    /* Until this is set the source is only peeked at, so it is still whole if libarchive does not know it. */
    bool takes_bytes;
    size_t shown;              /* the bytes that libarchive has seen, and the source still holds */
    uint64_t fed;              /* all that it has seen */
    uint64_t padding_start;    /* of the zeros at the end of those */
    sapq_error_t source_error; /* which libarchive cannot carry */
} unpacker_t;

#define AUTO_UNPACKER __attribute__((cleanup(unpacker_free))) unpacker_t

/* Tell its `archive` which filters and formats to know, and then open it. */
unpacker_t *new_unpacker(source_t *source);
void unpacker_free(unpacker_t **unpacker);

/* Reads up to the first entry. Returns libarchive's status. */
int unpacker_open(unpacker_t *unpacker, struct archive_entry **entry);

/* A producer of the entry in hand. */
sapq_status_t unpacker_produce(void *state, const char **data, size_t *length, sapq_error_t *error);

/* libarchive stops without a word at bytes that it does not know, as at a second stream whose magic is
 * damaged. This fails unless all that it has left of the source is zeros. */
sapq_status_t unpacker_finish(unpacker_t *unpacker, sapq_error_t *error);

/* The source's own failure if it had one, and else libarchive's. */
sapq_status_t unpacker_failure(const unpacker_t *unpacker, sapq_error_t *error);

#endif
