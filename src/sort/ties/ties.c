#include "sort/ties/ties.h"

static bool has_ties(const sapq_anchor_order_t *order) {
    return sapq_next_bit(&order->tied, 0, true) < order->count;
}

sapq_status_t sapq_break_ties(sapq_scan_t *scan, sapq_anchor_order_t *order, uint64_t room) {
    sapq_task_count(scan->task, "anchors", order->count);
    if (has_ties(order) && !(scan->shunned & SAPQ_BY_DIAGONALS))
        SAPQ_TRY(sapq_break_ties_along_diagonals(scan, order, room));

    const bool by_induction = has_ties(order) && sapq_induction_suits(scan, order, room);
    if (by_induction) SAPQ_TRY(sapq_break_ties_by_induction(scan, order, room));
    if (has_ties(order) && !by_induction && !(scan->shunned & SAPQ_BY_SUCCESSORS))
        SAPQ_TRY(sapq_break_ties_by_successors(scan, order, room));

    if (has_ties(order))
        SAPQ_TRY(scan->shunned & SAPQ_BY_COVER ? SAPQ_STOPPED : sapq_break_ties_by_cover(scan, order, room));
    sapq_bitvector_free(&order->tied);
    sapq_bitvector_free(&scan->marks);
    return SAPQ_OK;
}
