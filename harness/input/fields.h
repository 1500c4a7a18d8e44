/* The blank-separated fields of a query line or a word list. */
#ifndef HARNESS_INPUT_FIELDS_H
#define HARNESS_INPUT_FIELDS_H

#include "base/support.h"

typedef struct fields {
    const char *next, *end;
    bool oddly_quoted; /* a string was in single or curly quotes */
} fields_t;

static inline fields_t fields_of(const bytes_t *line) {
    return (fields_t){.next = line->data, .end = line->data + line->length};
}

/* Whether a string begins and ends with a single or a curly quote. */
bool is_oddly_quoted(const char *string, uint64_t length);

#define ODD_QUOTES                                                                                       \
    "only straight double quotes enclose a string, and single or curly ones do not. If those are among " \
    "its symbols, put it in double quotes"

/* Skips blanks, and returns whether a field follows. */
bool has_field(fields_t *fields);

/* Reads a string, which may be in double quotes. The escapes \\ \" \t \n \xHH count inside quotes, and
 * outside them too if `always_escaped`. `what` names the field in messages. */
sapq_status_t read_string_field(fields_t *fields, const char *what, bool always_escaped, bytes_t *string,
                                sapq_error_t *error);

sapq_status_t read_number_field(fields_t *fields, const char *what, uint64_t *number, sapq_error_t *error);

/* Fails if a field follows. */
sapq_status_t expect_no_field(fields_t *fields, sapq_error_t *error);

/* Appends a string as read_string_field reads it, always in quotes. */
void append_string_field(bytes_t *out, const uint16_t *symbols, uint64_t length);

#endif
