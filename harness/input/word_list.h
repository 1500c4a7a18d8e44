/* The input of a prefix structure: a string a line, each with an optional value, which is 0 if left out. */
#ifndef HARNESS_INPUT_WORD_LIST_H
#define HARNESS_INPUT_WORD_LIST_H

#include "input/data.h"
#include "input/source.h"

/* Reads up to `wanted` strings, and fails past `limit` bytes of strings and values. */
sapq_status_t read_word_list(source_t *source, uint64_t wanted, uint64_t limit, data_t *data,
                             sapq_error_t *error);

#endif
