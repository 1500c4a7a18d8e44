/* Sorts the anchors by their suffixes: first by their leading bits, then, where those tie, by their
 * successors. */
#ifndef SAPQ_TEXT_TO_PREFIX_ANCHOR_SORT_H
#define SAPQ_TEXT_TO_PREFIX_ANCHOR_SORT_H

#include "core/slots.h"
#include "reductions/text_to_prefix/stages/scan.h"

typedef struct sapq_anchor_order {
    sapq_slots_t positions;
    uint64_t count;
    sapq_bitvector_t tied; /* the anchors that are not yet told apart from the one before */
} sapq_anchor_order_t;

/* Puts the marked anchors into `positions`, a block of `account`. Anchors left tied share their next q + 1
 * symbols; where those end in a periodic key, they also share the rest of that run and the symbol after it.
 */
sapq_status_t sapq_sort_anchors(sapq_build_t *build, const sapq_scan_t *scan, sapq_account_t *account,
                                sapq_anchor_order_t *order);

/* Orders the anchors left tied, and writes the rank of each run's successor to successor_ranks[0, run_count).
 * It uses up the scan's marks, and the order's `tied`. */
sapq_status_t sapq_break_ties(sapq_scan_t *scan, sapq_anchor_order_t *order, uint32_t *successor_ranks);

#endif
