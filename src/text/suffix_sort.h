/* Sorting all suffixes, for the plain suffix array alone. */
#ifndef SAPQ_TEXT_SUFFIX_SORT_H
#define SAPQ_TEXT_SUFFIX_SORT_H

#include "core/slots.h"

/* libdivsufsort allocates this many counters itself, each as wide as a suffix. */
#define SAPQ_DIVSUFSORT_COUNTERS (256 + 256 * 256)

/* Makes the suffix array in `account`: by libdivsufsort, or by induced sorting past 256 symbols. */
sapq_status_t sapq_sort_suffixes(const sapq_text_t *text, sapq_account_t *account, sapq_account_t *scratch,
                                 sapq_slots_t *suffixes);

#endif
