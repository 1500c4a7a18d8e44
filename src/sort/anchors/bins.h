/* Distributes the anchors into bins by their first words. A sample of those says where to cut, so the bins
 * are about equal however skewed the text is. A word that would fill a bin gets one of its own. */
#ifndef SAPQ_SORT_ANCHORS_BINS_H
#define SAPQ_SORT_ANCHORS_BINS_H

#include "sort/scan/scan.h"

typedef struct sapq_bins {
    sapq_partition_t words; /* exact if the text looks random, so that a few leading bits tell a bin */
    uint32_t *cursors;      /* by share and bin: its anchors, and later the rank for the next of them */
    const uint32_t *ends;   /* by bin, once they are filled: the rank after it */
} sapq_bins_t;

/* The anchors of a bin that can be sorted whatever room is left. */
static inline uint64_t sapq_usual_buffer(const sapq_scan_t *scan) {
    enum { POSITIONS_A_BUFFERED_ANCHOR = 64 };
    return sapq_greater(scan->text->length / POSITIONS_A_BUFFERED_ANCHOR, SAPQ_SPARE_BYTES / 32);
}

/* Leaves each bin in text order. It is faster with 16 bits of `room` for each anchor. */
sapq_status_t sapq_bins_fill(sapq_bins_t *bins, sapq_account_t *account, const sapq_scan_t *scan,
                             sapq_slots_t positions, uint64_t room);

/* The leading bits that all words of a bin share. */
static inline uint32_t sapq_bin_depth(const sapq_bins_t *bins, uint64_t bin) {
    const uint64_t next = bin + 1 < bins->words.count ? bins->words.lows[bin + 1] : 0;
    return 64 - sapq_bit_width(bins->words.lows[bin] ^ (next - 1));
}

#endif
