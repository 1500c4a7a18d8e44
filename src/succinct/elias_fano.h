/* An ascending sequence in Elias-Fano form: about 2 + log2(universe / count) bits a number. */
#ifndef SAPQ_SUCCINCT_ELIAS_FANO_H
#define SAPQ_SUCCINCT_ELIAS_FANO_H

#include "succinct/bitvector.h"

typedef struct sapq_elias_fano {
    sapq_bitvector_t high; /* number i is a one at i plus its high part */
    sapq_ints_t low;
    uint64_t count, universe;
} sapq_elias_fano_t;

/* Makes room for `count` numbers below `universe`. Put them in order, then finish. */
sapq_status_t sapq_elias_fano_init(sapq_elias_fano_t *list, sapq_account_t *account, uint64_t count,
                                   uint64_t universe);

/* Puts `values`, which it spoils, as the numbers from `first` on. That is a multiple of 64. */
void sapq_elias_fano_put(const sapq_elias_fano_t *list, uint64_t first, uint64_t *values, uint64_t count);

sapq_status_t sapq_elias_fano_finish(sapq_elias_fano_t *list, sapq_account_t *account);

static inline uint64_t sapq_elias_fano_at(const sapq_elias_fano_t *list, uint64_t index) {
    const uint64_t low = sapq_int(list->low, index);
    return (sapq_select_one(&list->high, index) - index) << list->low.width | low;
}

static inline void sapq_elias_fano_prefetch(const sapq_elias_fano_t *list, uint64_t index) {
    sapq_int_prefetch(list->low, index);
    sapq_select_one_prefetch(&list->high, index);
}

/* How many of the numbers are below `value`. */
uint64_t sapq_elias_fano_below(const sapq_elias_fano_t *list, uint64_t value);

#endif
