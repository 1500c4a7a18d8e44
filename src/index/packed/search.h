/* Finding a pattern in a packed suffix array, with as few waits for memory as can be. */
#ifndef SAPQ_INDEX_PACKED_SEARCH_H
#define SAPQ_INDEX_PACKED_SEARCH_H

#include "succinct/ints.h"

typedef struct sapq_packed_array {
    sapq_ints_t suffixes;
    sapq_text_t text;
    sapq_ints_t starts; /* by head, and one more: the suffixes with a smaller head */
    uint32_t table_bits;
} sapq_packed_array_t;

/* The first `table_bits` bits of a string, with zeros past its end. */
static inline uint64_t sapq_packed_head(const sapq_packed_array_t *array, sapq_span_t span) {
    return sapq_shift_right(sapq_first_word(span), 64 - array->table_bits);
}

uint64_t sapq_packed_rank(const sapq_packed_array_t *array, const sapq_string_t *pattern);
void sapq_packed_interval(const sapq_packed_array_t *array, const sapq_string_t *pattern, uint64_t *begin,
                          uint64_t *end);
void sapq_packed_intervals(const sapq_packed_array_t *array, const sapq_string_t *patterns, uint64_t count,
                           uint64_t *begins, uint64_t *ends);

#endif
