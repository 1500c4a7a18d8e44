/* Counts the numbers below a bound in any range of a list: a wavelet matrix. */
#ifndef SAPQ_SUCCINCT_GRID_H
#define SAPQ_SUCCINCT_GRID_H

#include "succinct/bitvector.h"

typedef struct sapq_grid {
    sapq_bitvector_t bits; /* the levels end to end, from the highest bit */
    uint64_t *ones;        /* before each level, and in all */
    uint64_t count;
    uint32_t levels;
} sapq_grid_t;

/* Spoils numbers[0, count). */
sapq_status_t sapq_grid_build(sapq_grid_t *grid, sapq_account_t *account, sapq_account_t *scratch,
                              uint64_t *numbers, uint64_t count);

/* Of the numbers [begin, end). */
uint64_t sapq_grid_below(const sapq_grid_t *grid, uint64_t begin, uint64_t end, uint64_t bound);

#endif
