/* The records of FASTA or FASTQ, a piece at a time, so that a record of any length takes no memory. */
#ifndef HARNESS_INPUT_RECORDS_H
#define HARNESS_INPUT_RECORDS_H

#include "input/lines.h"
#include "input/nucleotides.h"

typedef enum line_kind { BLANK_LINE, IGNORED_LINE, HEADER_LINE, SEQUENCE_LINE, QUALITY_LINE } line_kind_t;

/* Start one as {.lines = {.source = source}, .is_fastq = ...}, and free its lines and its name. */
typedef struct record_reader {
    lines_t lines;
    bool is_fastq;
    bytes_t name; /* the first word of the last header */
    enum { BETWEEN_RECORDS, IN_SEQUENCE, IN_QUALITY } stage;
    line_kind_t line;
    bool name_ended;
    bool has_gaps;     /* the record in hand has a '-' */
    uint64_t unscored; /* FASTQ: the record's symbols that have no quality yet */
} record_reader_t;

#define AUTO_RECORDS __attribute__((cleanup(record_reader_free))) record_reader_t
void record_reader_free(record_reader_t *reader);

typedef struct record_piece {
    enum { END_OF_RECORDS, NEW_RECORD, MORE_SYMBOLS } kind;
    const char *data; /* of the symbols, as they were written and perhaps with blanks; until the next call */
    size_t length;
    bool has_blanks;
} record_piece_t;

/* Whether `data` holds nothing but letters. */
bool are_letters(const char *data, size_t length);

/* A failure's message names the line. */
sapq_status_t next_record_piece(record_reader_t *reader, record_piece_t *piece, sapq_error_t *error);

#endif
