#include "reductions/text_to_prefix/stages/ends.h"

#include "core/slot_sort.h"

uint64_t sapq_end_of(const sapq_ends_t *ends, uint64_t bucket) {
    const sapq_partition_t *keys = &ends->buckets->keys;
    const uint32_t shared = ends->buckets->offsets[bucket] * ends->buckets->bits;
    if (!ends->are_upper) return keys->lows[bucket] << shared;
    const uint64_t last = bucket + 1 < keys->count ? keys->lows[bucket + 1] - 1 : UINT64_MAX;
    return sapq_lesser(last, keys->lows[bucket] | UINT64_MAX >> shared) << shared | sapq_low_mask(shared);
}

static bool is_reached_first(const void *ends, uint64_t left, uint64_t right) {
    return sapq_end_of(ends, left) < sapq_end_of(ends, right);
}

static void aim_at_next(sapq_ends_t *ends) {
    ends->last_before = ends->next < ends->count
                            ? sapq_end_of(ends, sapq_slot(ends->order, ends->next)) - !ends->are_upper
                            : UINT64_MAX;
}

sapq_status_t sapq_ends_sort(sapq_ends_t *ends, sapq_account_t *scratch, const sapq_scan_t *scan,
                             bool are_upper) {
    *ends = (sapq_ends_t){.buckets = &scan->buckets, .are_upper = are_upper};
    SAPQ_TRY(sapq_slots_init(&ends->order, scratch, scan->occupied, scan->buckets.keys.count));
    for (uint64_t bucket = 0; bucket < scan->buckets.keys.count; bucket++) {
        if (sapq_is_anchored(scan, bucket) && (are_upper || sapq_end_of(ends, bucket) != 0))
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
