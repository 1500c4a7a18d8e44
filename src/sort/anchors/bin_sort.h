/* Sorts one bin of anchors in a buffer, as words: some bits of the suffix, and below them the position. */
#ifndef SAPQ_SORT_BIN_SORT_H
#define SAPQ_SORT_BIN_SORT_H

#include <pthread.h>

#include "sort/anchors/anchor_sort.h"

/* Anchors, by what was done with them. */
typedef struct sapq_bin_work {
    uint64_t by_radix, by_quicksort; /* in the first sort of their bin */
    uint64_t reread;                 /* once for each further word */
} sapq_bin_work_t;

/* One for each share. */
typedef struct sapq_bin_sorter {
    const sapq_scan_t *scan;
    sapq_anchor_order_t *order;
    const uint64_t *text;
    uint64_t text_bits, position_mask;
    uint32_t bits, position_bits;
    uint64_t *words, *spare; /* the spare ones right after the others, and then SAPQ_SORT_PADDING more */
    uint64_t most;           /* anchors that a buffer holds */
    uint64_t even_size;      /* of a bin, if all were alike */
    uint64_t first, end;     /* the ranks of the bin, whose first is that of words[0] */
    sapq_share_t share;
    sapq_stretch_t stretch; /* the ranks at which its bins begin */
    pthread_mutex_t *lock;  /* for taking memory */
    uint64_t left_tied;     /* anchors so far */
    sapq_bin_work_t *work;
    int64_t patience; /* the reads that it may still spend on anchors that stay tied */
} sapq_bin_sorter_t;

/* Takes the ranks [first, end), whose suffixes share `depth` bits. A bin too large for the buffer is left
 * tied. */
sapq_status_t sapq_sort_bin(sapq_bin_sorter_t *sorter, uint32_t depth);

#endif
