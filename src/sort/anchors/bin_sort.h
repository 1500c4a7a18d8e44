/* Sorts one bin of anchors in a buffer, as words: some bits of the suffix, and below them its number in the
 * bin. */
#ifndef SAPQ_SORT_ANCHORS_BIN_SORT_H
#define SAPQ_SORT_ANCHORS_BIN_SORT_H

#include "sort/anchors/anchor_sort.h"

/* One for each share. */
typedef struct sapq_bin_sorter {
    const sapq_scan_t *scan;
    const sapq_anchor_order_t *order;
    sapq_share_t share;
    uint64_t capacity;       /* in anchors */
    uint64_t *words, *spare; /* each with room for that many, and SAPQ_BIN_PADDING more */
    uint64_t *ties;          /* a bit for each word */
    int64_t patience;        /* the reads that it may still spend on anchors that stay tied */
    /* Anchors, by where they were sorted; and once for each further word that was read. */
    uint64_t buffered, in_place, reread;
} sapq_bin_sorter_t;

enum { SAPQ_BIN_PADDING = 64 };

/* Takes some ranks, whose suffixes share `depth` bits. A bin too large for the buffer is sorted by its first
 * words alone. */
void sapq_sort_bin(sapq_bin_sorter_t *sorter, sapq_stretch_t ranks, uint32_t depth);

#endif
