/* Patterns, one at a time: the records of FASTA or FASTQ, lines, or Pizza&Chili's format. */
#ifndef HARNESS_INPUT_PATTERNS_H
#define HARNESS_INPUT_PATTERNS_H

#include "input/format.h"
#include "input/records.h"

typedef struct pattern_reader {
    record_reader_t records; /* of which the other formats use only the lines */
    format_t format;
    bool is_literal; /* the user has said that each line is a pattern, whatever it looks like */
    bool has_next;   /* the header of the next record has been read */
    uint64_t count;
    uint64_t promised, length; /* of the patterns, by Pizza&Chili's header */
    bytes_t name, symbols;     /* of the last pattern. It is named by its header, or else by the number of its
                                  line or record. */
    bool is_bare_line;         /* the last pattern was a line without quotes */
} pattern_reader_t;

#define AUTO_PATTERNS __attribute__((cleanup(pattern_reader_free))) pattern_reader_t
void pattern_reader_free(pattern_reader_t *reader);

/* FORMAT_RAW stands for lines. A line is its pattern, blanks included, unless the whole of it is a string in
 * double quotes. Blank lines are skipped. */
pattern_reader_t pattern_reader(source_t *source, format_t format);

/* Reads the next, in the letter case that it was written in, unless *found comes back false. A record may be
 * empty. */
sapq_status_t next_pattern(pattern_reader_t *reader, bool *found, sapq_error_t *error);

/* For a text of sequences: fails if the last pattern is a line that holds more than one, as a table's does.
 */
sapq_status_t check_is_sequence(const pattern_reader_t *reader, sapq_error_t *error);

#endif
