/* One query with its arguments, as a person writes it, and its reply. */
#ifndef HARNESS_INPUT_QUESTION_H
#define HARNESS_INPUT_QUESTION_H

#include "input/data.h"

typedef struct symbols {
    uint16_t *items;
    uint64_t length;
} symbols_t;

typedef struct question {
    sapq_query_t query;
    symbols_t strings[2];
    uint64_t numbers[2];
} question_t;

/* Frees the strings that parse_question made. */
void question_free(question_t *question);

/* Free the question also after a failure. */
sapq_status_t parse_question(const bytes_t *line, sapq_kind_t kind, question_t *question,
                             sapq_error_t *error);

/* Turns a string as it was written into symbols of `data`: letters in upper case if its own were put so, or
 * for tokens the numbers between commas. */
sapq_status_t spell_for(const data_t *data, symbols_t *string, sapq_error_t *error);

void append_question(bytes_t *out, const question_t *question, bool has_tokens);

/* A reply is its numbers, as the bytes of uint64_t: ascending for a report, 0 or 1 for empty, and none where
 * min or select has no answer. That of extract is its symbols, as the bytes of uint16_t. */
void add_to_reply(bytes_t *reply, uint64_t number);

void sort_reply(bytes_t *reply);

/* Appends a reply as `sapq query` prints it. */
void append_reply(bytes_t *out, sapq_query_t query, const bytes_t *reply, bool has_tokens);

/* Replaces `reply` with the structure's. `data` is what it was built over. */
sapq_status_t ask(const sapq_structure_t *structure, const data_t *data, const question_t *question,
                  bytes_t *reply, sapq_error_t *error);

#endif
