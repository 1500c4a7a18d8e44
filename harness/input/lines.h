/* The lines of a source. LF, CRLF and CR end a line, and a byte-order mark is dropped. UTF-16, which is known
 * by that mark, becomes UTF-8. */
#ifndef HARNESS_INPUT_LINES_H
#define HARNESS_INPUT_LINES_H

#include <iconv.h>

#include "input/source.h"

#define MAX_LINE_BYTES (UINT64_C(1) << 28)

/* Start one as {.source = source}. */
typedef struct lines {
    source_t *source;
    uint64_t number; /* of the line last read, from 1 */
    bool has_begun, has_ended;
    iconv_t decoder; /* NULL unless the source is UTF-16 */
    bytes_t decoded, line;
    const char *next, *end; /* the part of `decoded` that is still to be read */
    const char *feed;       /* a line feed that was found ahead, or `end` if there is none; or NULL */
    bool after_cr, inside_line;
} lines_t;

#define AUTO_LINES __attribute__((cleanup(lines_free))) lines_t
void lines_free(lines_t *lines);

typedef struct piece {
    const char *data; /* NULL at the end of the source */
    size_t length;
    bool ends_line;
} piece_t;

/* Reads some more of the current line, so that a line of any length takes no memory. A line of up to
 * three bytes comes in one piece. */
sapq_status_t next_piece(lines_t *lines, piece_t *piece, sapq_error_t *error);

/* Sets *line to the next whole line, or to NULL at the end. It lasts until the next call. */
sapq_status_t next_line(lines_t *lines, bytes_t **line, sapq_error_t *error);

/* Whether another line is already in memory, so that reading it will not wait. */
bool line_is_ready(const lines_t *lines);

/* Puts the source's name and the line's number in front of a failure's message. */
sapq_status_t at_line(const lines_t *lines, sapq_status_t status, sapq_error_t *error);

#endif
