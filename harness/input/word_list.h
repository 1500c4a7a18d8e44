/* The input of a prefix structure: a string a line, each with an optional value, which is 0 if left out. */
#ifndef HARNESS_INPUT_WORD_LIST_H
#define HARNESS_INPUT_WORD_LIST_H

#include "input/data.h"
#include "input/source.h"

typedef struct word_list_request {
    uint64_t wanted; /* reading stops at so many strings */
    uint64_t limit;  /* and fails past so many bytes of strings and values */
    bool is_literal; /* it takes a list that looks like CSV, or is in odd quotes, as it stands */
} word_list_request_t;

sapq_status_t read_word_list(source_t *source, word_list_request_t request, data_t *data,
                             sapq_error_t *error);

#endif
