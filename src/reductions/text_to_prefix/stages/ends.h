/* One end of every anchored bucket, in the order in which the sorted anchors reach them.
 *
 * A position is in an anchored bucket if and only if the anchor at its offset has the bucket's X before it,
 * and continues within the bucket's range of windows, less their first symbols. So a pass over the anchors
 * finds every bucket by merging their first words with those ranges' ends. */
#ifndef SAPQ_TEXT_TO_PREFIX_ENDS_H
#define SAPQ_TEXT_TO_PREFIX_ENDS_H

#include "sort/scan/scan.h"

typedef struct sapq_ends {
    const sapq_buckets_t *buckets;
    bool are_upper;
    sapq_slots_t order;
    uint64_t count, next;
    uint64_t last_before; /* the first word of an anchor that does not reach the next one is at most this */
} sapq_ends_t;

/* The least word with which the anchor of one of a bucket's suffixes can begin, or the greatest. */
uint64_t sapq_end_of(const sapq_ends_t *ends, uint64_t bucket);

/* Leaves out the lower ends of 0, which are reached before any anchor. */
sapq_status_t sapq_ends_sort(sapq_ends_t *ends, sapq_account_t *scratch, const sapq_scan_t *scan,
                             bool are_upper);

/* Returns the bucket of the next end, and moves past that. */
uint64_t sapq_ends_take(sapq_ends_t *ends);

#endif
