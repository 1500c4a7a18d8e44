/* A periodic bucket has the suffixes in falling runs, by growing distance to the full end, and then those in
 * rising runs, by shrinking distance. At one distance they sort as their runs do. */
#include "sort/output/anchored.h"

enum { ROWS_AT_ONCE = 1024 };

/* The runs of one family and direction, as one bucket has them. */
typedef struct side {
    const sapq_scan_t *scan;
    const sapq_sorted_run_t *sorted;
    sapq_giver_t *giver;
    sapq_run_t *reaching; /* room for each run, from its start to its full end */
    uint64_t bucket;
    sapq_run_shape_t shape;
    bool rises;
    sapq_stretch_t family;
    uint64_t count, positions[ROWS_AT_ONCE]; /* that wait to be given */
} side_t;

static void flush(side_t *side) {
    sapq_give_positions(side->giver, side->bucket, (sapq_slots_t){side->positions, true}, side->count);
    side->count = 0;
}

/* Lists, in the order of their suffixes, the runs that reach back `distance` from their full ends. The
 * bucket's window must also end within the run. Returns how many. */
static uint64_t list_reaching(const side_t *side, uint64_t distance) {
    uint64_t count = 0;
    for (uint64_t at = 0; at < side->family.end - side->family.begin; at++) {
        const sapq_sorted_run_t sorted =
            side->sorted[side->rises ? side->family.end - 1 - at : side->family.begin + at];
        const sapq_run_t run = side->scan->runs[sorted.value];
        const uint64_t full_end = run.end - sapq_run_tail(sorted);
        side->reaching[count] = (sapq_run_t){run.start, full_end};
        count += full_end - run.start >= distance &&
                 distance + sapq_run_tail(sorted) >= side->scan->sampler->window_length;
    }
    return count;
}

/* Layer i is at the nearest distance and i periods. Level l has the layers [2^l - 1, 2^(l+1) - 1), and looks
 * only at the runs that reach the first of them. Each of those fills half of the looks that it gets. */
static void give_level(side_t *side, uint32_t level) {
    const uint64_t period = side->shape.period, first = side->shape.nearest + sapq_low_mask(level) * period,
                   count = list_reaching(side, first);
    uint64_t longest = first, waiting = side->count;
    for (uint64_t at = 0; at < count; at++)
        longest = sapq_greater(longest, side->reaching[at].end - side->reaching[at].start);
    const uint64_t layers = sapq_lesser(UINT64_C(1) << level, (longest - first) / period + 1);
    for (uint64_t layer = 0; layer < layers; layer++) {
        const uint64_t distance = first + (side->rises ? layers - 1 - layer : layer) * period;
        for (const sapq_run_t *run = side->reaching; run < side->reaching + count; run++) {
            side->positions[waiting] = run->end - distance;
            waiting += run->end - run->start >= distance;
            if (waiting < ROWS_AT_ONCE) continue;
            side->count = waiting;
            flush(side);
            waiting = 0;
        }
    }
    side->count = waiting;
}

static void give_side(side_t *side) {
    uint64_t longest = 0;
    side->family = sapq_family_runs(side->sorted, side->scan->run_count, side->shape.root, side->rises);
    for (uint64_t at = side->family.begin; at < side->family.end; at++) {
        const sapq_run_t run = side->scan->runs[side->sorted[at].value];
        longest = sapq_greater(longest, run.end - run.start);
    }
    const uint32_t levels =
        longest == 0 ? 0 : sapq_bit_width((longest - side->shape.nearest) / side->shape.period + 1);
    for (uint32_t level = 0; level < levels; level++)
        give_level(side, side->rises ? levels - 1 - level : level);
}

sapq_status_t sapq_give_periodic(const sapq_sorted_t *sorted, sapq_giver_t *giver, sapq_account_t *scratch) {
    const sapq_scan_t *scan = &sorted->survey.scan;
    side_t side = {scan, sorted->runs, giver,
                   .reaching = sapq_alloc(scratch, scan->run_count, sizeof(sapq_run_t))};
    if (!side.reaching) return SAPQ_ERR_MEMORY;
    for (; side.bucket < scan->buckets.keys.count; side.bucket++) {
        if (!sapq_has_runs(scan, side.bucket)) continue;
        side.shape = sapq_bucket_shape(scan, side.bucket);
        side.rises = false;
        give_side(&side);
        side.rises = true;
        give_side(&side);
        flush(&side);
        sapq_task_count(scan->task, "periodic rows", sapq_slot(scan->sizes, side.bucket));
    }
    return SAPQ_OK;
}
