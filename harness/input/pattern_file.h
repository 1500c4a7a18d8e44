/* The user's own patterns: one a line, FASTA, FASTQ, or Pizza&Chili's format. */
#ifndef HARNESS_INPUT_PATTERN_FILE_H
#define HARNESS_INPUT_PATTERN_FILE_H

#include "base/lists.h"
#include "input/data.h"

typedef struct pattern_file {
    const char *name; /* for results and messages */
    const uint8_t *symbols;
    const uint64_t *starts; /* of each pattern, and then their end */
    uint64_t count;         /* at least 1 */
    uint64_t hash;
    const char *not_sequences; /* why they do not suit a text of sequences, or NULL */
} pattern_file_t;

/* Reads `path`, which may be compressed or "-". *file lasts. */
sapq_status_t read_pattern_file(const char *path, pattern_file_t **file, sapq_error_t *error);

/* Fails if the patterns cannot be meant for `data`: if they are no sequences, or no tokens, and it is. */
sapq_status_t check_patterns_for(const pattern_file_t *file, const data_t *data, sapq_error_t *error);

#endif
