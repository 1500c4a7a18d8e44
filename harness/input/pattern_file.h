/* The user's own patterns: one a line, FASTA, FASTQ, or Pizza&Chili's format. */
#ifndef HARNESS_INPUT_PATTERN_FILE_H
#define HARNESS_INPUT_PATTERN_FILE_H

#include "base/lists.h"

typedef struct pattern_file {
    const char *name; /* for results and messages */
    const uint8_t *symbols;
    const uint64_t *starts; /* of each pattern, and then their end */
    uint64_t count;         /* at least 1 */
    uint64_t hash;
} pattern_file_t;

/* Reads `path`, which may be compressed or "-". *file lasts. */
sapq_status_t read_pattern_file(const char *path, pattern_file_t **file, sapq_error_t *error);

/* Fails if the data's `format`, which may be NULL, is u16 and a pattern is not numbers between commas. */
sapq_status_t check_patterns_for(const pattern_file_t *file, const char *format, sapq_error_t *error);

#endif
