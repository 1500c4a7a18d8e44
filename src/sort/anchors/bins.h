/* Distributes the anchors into bins by their leading bits. A bin that would outgrow the sort's buffer is
 * split before anything is distributed, so no text makes that buffer large. */
#ifndef SAPQ_SORT_BINS_H
#define SAPQ_SORT_BINS_H

#include "sort/scan/scan.h"

enum { SAPQ_SPLIT_BITS = 8 };

typedef struct sapq_bins {
    uint32_t *parts;   /* by bin: the first of the bins that it is split into, or 0 */
    uint32_t *cursors; /* by share and bin: its anchors, and later the rank for the next of them */
    uint64_t count;
    uint32_t first_bits; /* of the bins that are not parts of another */
    uint64_t most;       /* anchors in a bin, unless they share enough */
} sapq_bins_t;

/* The bits that anchors share when they are left tied. */
static inline uint64_t sapq_enough_bits(const sapq_scan_t *scan) {
    return sapq_window_bits(scan->sampler) + scan->text->bits;
}

/* Leaves each bin in text order. Its blocks are in the scan's scratch. */
sapq_status_t sapq_bins_fill(sapq_bins_t *bins, const sapq_scan_t *scan, sapq_slots_t positions);

/* The rank after each bin, once they are filled. */
static inline const uint32_t *sapq_bin_ends(const sapq_bins_t *bins, const sapq_scan_t *scan) {
    return bins->cursors + (scan->threads - 1) * bins->count;
}

#endif
