/* Patterns, one at a time: the records of FASTA or FASTQ, or lines. */
#ifndef HARNESS_INPUT_PATTERNS_H
#define HARNESS_INPUT_PATTERNS_H

#include "input/records.h"
#include "input/sequence.h"

typedef struct pattern_reader {
    record_reader_t records; /* of which lines use only the lines */
    bool has_records;
    bool has_next; /* the header of the next record has been read */
    bool warned;
    uint64_t count;
    bytes_t name, symbols; /* of the last pattern. It is named by its header, or else by the number of its
                              line or record. */
} pattern_reader_t;

#define AUTO_PATTERNS __attribute__((cleanup(pattern_reader_free))) pattern_reader_t
void pattern_reader_free(pattern_reader_t *reader);

/* FORMAT_RAW stands for lines. A line is its pattern, blanks included, unless the whole of it is a string in
 * double quotes. Blank lines are skipped. */
pattern_reader_t pattern_reader(source_t *source, format_t format);

/* Reads the next, in the letter case that it was written in, unless *found comes back false. A record may be
 * empty. */
sapq_status_t next_pattern(pattern_reader_t *reader, bool *found, sapq_error_t *error);

#endif
