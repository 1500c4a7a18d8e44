/* Sorting all suffixes, for the indexes that the reductions are compared with. */
#ifndef SAPQ_TEXT_SUFFIX_SORT_H
#define SAPQ_TEXT_SUFFIX_SORT_H

#include "succinct/rmq.h"
#include "text/sorter.h"

/* libdivsufsort allocates this many counters itself, each as wide as a suffix. */
#define SAPQ_DIVSUFSORT_COUNTERS (256 + 256 * 256)

/* libdivsufsort's numbers are signed, so 32 bits reach only half as far. */
static inline bool sapq_needs_wide_slots(const sapq_text_t *text) {
    return 2 * text->length + 2 > SAPQ_NARROW_LIMIT;
}

/* Makes the slots that sapq_divsufsort needs. */
sapq_status_t sapq_suffix_slots(const sapq_text_t *text, sapq_account_t *account, sapq_slots_t *suffixes);

/* Fills them with the suffix array: by libdivsufsort, or by induced sorting past 256 symbols. */
sapq_status_t sapq_divsufsort(const sapq_text_t *text, sapq_account_t *scratch, sapq_slots_t suffixes);

/* Writes what libdivsufsort's divbwt gives for a text whose symbols are bytes. */
sapq_status_t sapq_divbwt(const sapq_text_t *text, sapq_account_t *scratch, uint8_t *out, uint64_t *primary);

/* Makes the suffix array in `account`, from the rows of `source`, which it frees, or if that is NULL as
 * above. */
sapq_status_t sapq_sort_suffixes(sapq_build_t *build, const sapq_text_t *text, sapq_row_source_t *source,
                                 sapq_account_t *account, sapq_slots_t *suffixes);

/* Builds the range minimum over a suffix array, as the phase and the component "minima". */
sapq_status_t sapq_suffix_minima(sapq_build_t *build, sapq_slots_t suffixes, uint64_t length,
                                 sapq_rmq_t *minima);

/* The same without the array: it goes through the rows again for each slice of the ranks. */
sapq_status_t sapq_minima_of_rows(sapq_build_t *build, const sapq_row_source_t *source, uint64_t length,
                                  sapq_rmq_t *minima);

#endif
