#include "reductions/text_to_prefix/stages/ends.h"

#include "bits/slot_sort.h"

static uint64_t end_of(const sapq_ends_t *ends, uint64_t bucket) {
    return ends->are_upper ? sapq_bucket_high(ends->buckets, bucket) : sapq_bucket_low(ends->buckets, bucket);
}

static bool is_reached_first(const void *ends, uint64_t left, uint64_t right) {
    return end_of(ends, left) < end_of(ends, right);
}

static void aim_at_next(sapq_ends_t *ends) {
    ends->last_before = ends->next < ends->count
                            ? end_of(ends, sapq_slot(ends->order, ends->next)) - !ends->are_upper
                            : UINT64_MAX;
}

sapq_status_t sapq_ends_sort(sapq_ends_t *ends, sapq_account_t *scratch, const sapq_scan_t *scan,
                             bool are_upper) {
    *ends = (sapq_ends_t){.buckets = &scan->buckets, .are_upper = are_upper};
    SAPQ_TRY(sapq_slots_init(&ends->order, scratch, scan->occupied, scan->buckets.keys.count));
    for (uint64_t bucket = 0; bucket < scan->buckets.keys.count; bucket++) {
        if (sapq_is_anchored(scan, bucket) && (are_upper || end_of(ends, bucket) != 0))
            sapq_slot_set(ends->order, ends->count++, bucket);
    }
    sapq_sort_slots(ends->order, 0, ends->count, is_reached_first, ends);
    aim_at_next(ends);
    return SAPQ_OK;
}

uint64_t sapq_ends_take(sapq_ends_t *ends) {
    const uint64_t bucket = sapq_slot(ends->order, ends->next++);
    aim_at_next(ends);
    return bucket;
}
