/* The answers to text queries, from a suffix array and comparisons that share no code with libsapq. */
#ifndef HARNESS_BENCH_WORKLOAD_REFERENCE_H
#define HARNESS_BENCH_WORKLOAD_REFERENCE_H

#include "base/support.h"

/* The largest text that gets a reference; libdivsufsort's 32 bits hold two bytes a symbol up to here. */
#define REFERENCE_LIMIT ((UINT64_C(1) << 30) - 1)

typedef struct reference {
    const sapq_text_t *text;
    int32_t *suffixes; /* NULL until it is built */
    int32_t *minima;   /* of each block of `suffixes` */
} reference_t;

/* Sorts the suffixes with libdivsufsort, and has its separate checker pass them. Does nothing a second time.
 */
sapq_status_t reference_build(reference_t *reference, sapq_error_t *error);
void reference_free(reference_t *reference);

/* Negative if the suffix at `position` is below `pattern`, 0 if it begins with it, else positive. */
int compare_suffix(const sapq_text_t *text, uint64_t position, const sapq_string_t *pattern);

/* The symbols that two suffixes share, up to `most`. */
uint64_t common_prefix(const sapq_text_t *text, uint64_t left, uint64_t right, uint64_t most);

/* The suffixes below `pattern`, with those that begin with it if `inclusive`. */
uint64_t reference_rank(const reference_t *reference, const sapq_string_t *pattern, bool inclusive);

/* The least position among the ranks [begin, end), or SAPQ_NONE. */
uint64_t reference_min(const reference_t *reference, uint64_t begin, uint64_t end);

#endif
