/* Sorting all suffixes, for the indexes that the reductions are compared with. */
#ifndef SAPQ_TEXT_SUFFIX_SORT_H
#define SAPQ_TEXT_SUFFIX_SORT_H

#include "succinct/rmq.h"

/* libdivsufsort allocates this many counters itself, each as wide as a suffix. */
#define SAPQ_DIVSUFSORT_COUNTERS (256 + 256 * 256)

/* Makes the suffix array in `account`: by libdivsufsort, or by induced sorting past 256 symbols. */
sapq_status_t sapq_sort_suffixes(const sapq_text_t *text, sapq_account_t *account, sapq_account_t *scratch,
                                 sapq_slots_t *suffixes);

/* Builds the range minimum over a suffix array, as the phase and the component "minima". */
sapq_status_t sapq_suffix_minima(sapq_build_t *build, sapq_slots_t suffixes, uint64_t length,
                                 sapq_rmq_t *minima);

#endif
