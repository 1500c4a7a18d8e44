/* The order of the runs.
 *
 * A run's root is the least rotation of its period. Its full end is where its last whole root ends, and its
 * tail is what follows that. It falls or rises as the symbol after it is below or above the periodic one. The
 * runs of one root and direction are a family. A falling family is sorted by the suffixes at its full ends,
 * and a rising one in the reverse of that order. */
#ifndef SAPQ_SORT_RUNS_H
#define SAPQ_SORT_RUNS_H

#include "sort/scan/scan.h"

/* The key is its family, then its tail, then the symbol that ends it. The value is its number in text order.
 */
typedef sapq_pair_t sapq_sorted_run_t;

enum { SAPQ_RUN_SYMBOL_BITS = 17, SAPQ_RUN_TAIL_BITS = 5 };

static inline uint64_t sapq_run_tail(sapq_sorted_run_t run) {
    return run.key >> SAPQ_RUN_SYMBOL_BITS & sapq_low_mask(SAPQ_RUN_TAIL_BITS);
}

static inline bool sapq_are_one_family(sapq_sorted_run_t left, sapq_sorted_run_t right) {
    return (left.key ^ right.key) >> (SAPQ_RUN_SYMBOL_BITS + SAPQ_RUN_TAIL_BITS) == 0;
}

/* What a periodic window tells of its run. */
typedef struct sapq_run_shape {
    uint64_t root; /* marked by a leading one, so that it tells its own length */
    uint32_t period;
    uint32_t nearest; /* the symbols up to the end of its last whole root */
} sapq_run_shape_t;

sapq_run_shape_t sapq_bucket_shape(const sapq_scan_t *scan, uint64_t bucket);

/* Sets *sorted to a block of the scan's scratch. `anchors` are sorted. */
sapq_status_t sapq_sort_runs(const sapq_scan_t *scan, sapq_slots_t anchors, sapq_sorted_run_t **sorted);

/* The runs of earlier families, and those of this one whose tail is shorter than `tail`. */
uint64_t sapq_runs_below(const sapq_sorted_run_t *sorted, uint64_t count, uint64_t root, bool rises,
                         uint64_t tail);

static inline sapq_stretch_t sapq_family_runs(const sapq_sorted_run_t *sorted, uint64_t count, uint64_t root,
                                              bool rises) {
    return (sapq_stretch_t){sapq_runs_below(sorted, count, root, rises, 0),
                            sapq_runs_below(sorted, count, root, rises, 1 << SAPQ_RUN_TAIL_BITS)};
}

#endif
