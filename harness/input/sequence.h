/* Reads a text from raw bytes, FASTA, FASTQ or 16-bit tokens. */
#ifndef HARNESS_INPUT_SEQUENCE_H
#define HARNESS_INPUT_SEQUENCE_H

#include "input/format.h"
#include "input/layout.h"

/* The symbols read so far, from one source or several. */
typedef struct sequence {
    bytes_t symbols;
    const char *keep;     /* the only symbols to keep, or NULL */
    uint64_t wanted;      /* reading stops at this length */
    uint64_t limit;       /* and fails past this one */
    bool folded;          /* set once records are read, whose letters are put in upper case */
    layout_t *layout;     /* if not NULL, gets the records. */
    const char *raw_name; /* of the one record that all raw bytes make */
    bool is_joined; /* else `separator` parts the records, and stands for each stretch that was dropped */
    uint8_t separator;
    bool has_line_end, has_lines; /* of raw bytes: the second if more than line ends follows the first */
    bool is_at_break;      /* a record has ended, or a symbol was dropped, since the last that was kept */
    uint64_t breaks;       /* between two symbols that were kept */
    uint64_t dropped[256]; /* by `keep` */
} sequence_t;

/* Appends the text in `source`. A format without records is read as raw bytes. */
sapq_status_t read_sequence(source_t *source, format_t format, sequence_t *sequence, sapq_error_t *error);

/* Makes a text of up to `wanted` little-endian symbols of 16 bits, and fails past `limit`. */
sapq_status_t read_tokens(source_t *source, uint64_t wanted, uint64_t limit, sapq_text_t **text,
                          sapq_error_t *error);

#endif
