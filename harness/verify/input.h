/* Inputs for conformance checks, spelled out symbol by symbol. */
#ifndef HARNESS_VERIFY_INPUT_H
#define HARNESS_VERIFY_INPUT_H

#include "query/reply.h"

typedef struct input {
    sapq_kind_t kind;
    uint64_t count;  /* symbols of a text, or strings */
    uint32_t length; /* of a string; 1 for a text */
    uint16_t *symbols;
    uint64_t *values;           /* one for each of `count` */
    uint32_t *suffixes, *ranks; /* of a large text; else NULL */
} input_t;

/* Past this many items, an input is too large to be asked everything. */
enum { LARGE_INPUT = 4096 };

#define AUTO_INPUT __attribute__((cleanup(input_free))) input_t

/* All zeros. */
input_t input_create(sapq_kind_t kind, uint64_t count, uint32_t length);
input_t input_from_text(const char *text);
sapq_status_t input_from_data(const data_t *data, input_t *input, sapq_error_t *error);
void input_free(input_t *input);

/* Packs the input, as reading it from a file would. */
sapq_status_t input_pack(const input_t *input, data_t *data, sapq_error_t *error);

/* Makes standard input number `number`, or returns false past the last. The first are all the smallest ones,
 * then come the edge cases, then seeded larger ones. Their symbols are bytes. */
bool standard_input(sapq_kind_t kind, uint64_t number, input_t *input);

/* The generators of the larger standard inputs, NULL-terminated. Their sizes lie around 2^16 and 2^17. */
const char *const *large_inputs(sapq_kind_t kind);

int compare_symbols(symbols_t left, symbols_t right);

/* The reply for a large text. Returns false, without one, if it would have more than LARGE_INPUT items. */
bool sorted_reply(const input_t *input, const query_line_t *question, bytes_t *reply);

/* The reply that the definitions give. `order` is the text's sorted suffixes. */
void naive_reply(const input_t *input, const uint64_t *order, const query_line_t *question, bytes_t *reply);

/* The caller frees it. */
uint64_t *naive_suffix_array(const input_t *input);

#endif
