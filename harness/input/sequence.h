/* Reads a text from raw bytes, FASTA, FASTQ or 16-bit tokens. */
#ifndef HARNESS_INPUT_SEQUENCE_H
#define HARNESS_INPUT_SEQUENCE_H

#include "input/layout.h"
#include "input/source.h"

typedef enum format { FORMAT_RAW, FORMAT_FASTA, FORMAT_FASTQ, FORMAT_U16 } format_t;

/* The symbols read so far, from one source or several. */
typedef struct sequence {
    bytes_t symbols;
    const char *keep;     /* the only symbols to keep, or NULL */
    uint64_t wanted;      /* reading stops at this length */
    uint64_t limit;       /* and fails past this one */
    bool folded;          /* set once records are read, whose letters are put in upper case */
    layout_t *layout;     /* if not NULL, gets the records. */
    const char *raw_name; /* of the one record that all raw bytes make */
    bool separates;       /* puts `separator` between records */
    uint8_t separator;
    uint64_t records;      /* that have given symbols */
    uint64_t dropped[256]; /* by `keep` */
} sequence_t;

/* Ends the name of a format that unpacks nothing. */
#define AS_IS "-as-is"

sapq_status_t parse_format(const char *name, format_t *format, sapq_error_t *error);

/* The format that the ending of `path` stands for, beneath any ending of an archive. */
format_t format_of_path(const char *path);

/* Appends the text in `source`, whose format is not u16. If `looks_like_records` is not NULL, it is set when
 * raw bytes begin as FASTA or FASTQ does. */
sapq_status_t read_sequence(source_t *source, format_t format, sequence_t *sequence, bool *looks_like_records,
                            sapq_error_t *error);

/* Makes a text of up to `wanted` little-endian symbols of 16 bits, and fails past `limit`. */
sapq_status_t read_tokens(source_t *source, uint64_t wanted, uint64_t limit, sapq_text_t **text,
                          sapq_error_t *error);

/* Whether bytes begin as FASTA or FASTQ does, and as which; else FORMAT_RAW. */
format_t format_of_start(const char *data, size_t length);

/* The failure for an input of more than `limit` symbols. */
sapq_status_t too_long(const char *name, uint64_t limit, sapq_error_t *error);

#endif
