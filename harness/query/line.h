/* A query with its arguments, as a person writes it on a line. Nothing in it is packed for any structure. */
#ifndef HARNESS_QUERY_LINE_H
#define HARNESS_QUERY_LINE_H

#include "input/symbols.h"

typedef struct query_line {
    sapq_query_t query;
    symbols_t strings[2];
    uint64_t numbers[2];
} query_line_t;

/* Frees the strings that parse_query_line made. */
void query_line_free(query_line_t *question);

/* Free the question also after a failure. */
sapq_status_t parse_query_line(const bytes_t *line, sapq_kind_t kind, query_line_t *question,
                               sapq_error_t *error);

void append_query_line(bytes_t *out, const query_line_t *question, bool has_tokens);

/* Appends a string as a line has it. */
void append_symbols(bytes_t *out, symbols_t string, bool has_tokens);

#endif
