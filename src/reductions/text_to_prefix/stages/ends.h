/* One end of every anchored bucket, in the order in which the sorted anchors reach them. A pass over the
 * anchors finds every bucket by merging their first words with those ends. */
#ifndef SAPQ_REDUCTIONS_TEXT_TO_PREFIX_STAGES_ENDS_H
#define SAPQ_REDUCTIONS_TEXT_TO_PREFIX_STAGES_ENDS_H

#include "sort/scan/scan.h"

typedef struct sapq_ends {
    const sapq_buckets_t *buckets;
    bool are_upper;
    sapq_slots_t order;
    uint64_t count, next;
    uint64_t last_before; /* the first word of an anchor that does not reach the next one is at most this */
} sapq_ends_t;

/* Leaves out the lower ends of 0, which are reached before any anchor. */
sapq_status_t sapq_ends_sort(sapq_ends_t *ends, sapq_account_t *scratch, const sapq_scan_t *scan,
                             bool are_upper);

/* Returns the bucket of the next end, and moves past that. */
uint64_t sapq_ends_take(sapq_ends_t *ends);

#endif
