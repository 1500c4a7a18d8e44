/* Sorts the anchors by their first words, and marks those that stay tied. */
#ifndef SAPQ_SORT_ANCHORS_ANCHOR_SORT_H
#define SAPQ_SORT_ANCHORS_ANCHOR_SORT_H

#include "sort/scan/scan.h"

typedef struct sapq_anchor_order {
    sapq_slots_t positions;
    uint64_t count;
    /* The anchors that are not yet told apart from the one before. They are in text order. */
    sapq_bitvector_t tied;
} sapq_anchor_order_t;

/* The bits that tied anchors share at least, if the text is padded with zeros: up to the next anchor, where a
 * word holds that. */
static inline uint64_t sapq_tied_bits(const sapq_scan_t *scan) {
    return sapq_lesser(64, (uint64_t)scan->sampler->tau * scan->text->bits);
}

/* The bits that a task may still take. */
static inline uint64_t sapq_room_left(const sapq_task_t *task, uint64_t budget) {
    return budget - sapq_lesser(budget, sapq_account_size(task->account).bits);
}

/* Puts the marked anchors into `positions`, a block of `account`. Beside those it holds O(1) bits a symbol,
 * or what the budget leaves. */
sapq_status_t sapq_sort_anchors(sapq_task_t *task, const sapq_scan_t *scan, uint64_t budget,
                                sapq_account_t *account, sapq_anchor_order_t *order);

#endif
