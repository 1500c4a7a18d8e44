/* The RangeBeg table of via-text: for each prefix X, where the suffixes that begin with reverse(X) and the
 * separator start among all the suffixes of the derived text. */
#ifndef SAPQ_REDUCTIONS_RANGE_TABLE_H
#define SAPQ_REDUCTIONS_RANGE_TABLE_H

#include "succinct/ints.h"

/* The table has 2^(bits of a string + 1) entries. */
enum { SAPQ_RANGE_TABLE_BITS = 26 };

typedef struct sapq_range_table {
    sapq_ints_t begins;
    sapq_ints_t counts; /* the matches of X; kept for select only */
} sapq_range_table_t;

/* Takes time linear in the strings and the table. `index_digits` is the length of an index in the text. */
sapq_status_t sapq_range_table_build(sapq_range_table_t *table, sapq_build_t *build,
                                     const sapq_strings_t *strings, uint32_t index_digits);

static inline uint64_t sapq_range_entry(sapq_word_t prefix, uint32_t bits) {
    return UINT64_C(1) << (prefix.length * bits) | prefix.code;
}

#endif
