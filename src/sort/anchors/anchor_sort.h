/* Sorts the anchors by their suffixes: first by their leading bits, and then where those tie. */
#ifndef SAPQ_SORT_ANCHOR_SORT_H
#define SAPQ_SORT_ANCHOR_SORT_H

#include "sort/scan/scan.h"

typedef struct sapq_anchor_order {
    sapq_slots_t positions;
    uint64_t count;
    sapq_bitvector_t tied; /* the anchors that are not yet told apart from the one before */
    /* Tied anchors share their next q + 1 symbols. Where those end in a periodic window, they also share the
     * rest of that run and the symbol after it, unless this is set. */
    bool has_unequal_runs;
} sapq_anchor_order_t;

/* The bits that a build may still take. */
static inline uint64_t sapq_room_left(const sapq_task_t *task, uint64_t budget) {
    return budget - sapq_lesser(budget, sapq_account_size(task->account).bits);
}

/* Puts the marked anchors into `positions`, a block of `account`. Beside those it holds O(1) bits a symbol,
 * or what the budget leaves. */
sapq_status_t sapq_sort_anchors(sapq_task_t *task, const sapq_scan_t *scan, uint64_t budget,
                                sapq_account_t *account, sapq_anchor_order_t *order);

/* Orders the anchors left tied, and writes the rank of each run's successor to successor_ranks[0, run_count).
 * It takes the fastest way that needs no more than `room` bits. It uses up the scan's marks, and `tied`. */
sapq_status_t sapq_break_ties(sapq_scan_t *scan, sapq_anchor_order_t *order, uint64_t room,
                              uint32_t *successor_ranks);

/* The way that is fastest. It takes only small groups, and only as much text as it can afford. */
sapq_status_t sapq_break_ties_along_diagonals(const sapq_scan_t *scan, sapq_anchor_order_t *order,
                                              uint64_t room);

/* The way that is slowest and smallest. It takes any groups, and clears `tied`. */
sapq_status_t sapq_break_ties_by_cover(const sapq_text_t *text, sapq_account_t *scratch,
                                       sapq_anchor_order_t *order, uint64_t room);

#endif
