/* libdivsufsort, at either width. */
#ifndef SAPQ_SORT_OUTPUT_DIVSUFSORT_H
#define SAPQ_SORT_OUTPUT_DIVSUFSORT_H

#include "base/slots.h"

/* Its numbers are signed, so 32 bits reach only half as far. */
static inline bool sapq_divsufsort_is_wide(uint64_t length) {
    return 2 * length + 2 > SAPQ_NARROW_LIMIT;
}

/* The slots must be wide if that says so. `length` is not 0. */
sapq_status_t sapq_divsufsort(const uint8_t *bytes, uint64_t length, sapq_slots_t suffixes);

/* `out` may be `bytes`. It takes its working array from `scratch`. */
sapq_status_t sapq_divbwt(const uint8_t *bytes, uint64_t length, sapq_account_t *scratch, uint8_t *out,
                          uint64_t *primary);

#endif
