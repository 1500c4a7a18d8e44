#include "sort/ties/ties.h"

#include <string.h>

#include "sort/induced/induced.h"

static bool has_ties(const sapq_anchor_order_t *order) {
    return sapq_next_bit(&order->tied, 0, true) < order->count;
}

/* Where every position is an anchor, as at tau = 1, an anchor's name is its symbol. So the text itself is the
 * string of names that induction sorts. That spoils the order, so without the room it leaves all tied. */
static sapq_status_t break_ties_by_induction(const sapq_scan_t *scan, const sapq_anchor_order_t *order,
                                             uint64_t room) {
    sapq_account_t *account = sapq_account_child(scan->scratch, "induction");
    if (!account) return SAPQ_ERR_MEMORY;
    sapq_account_limit(account, room / 8);
    const sapq_status_t status = sapq_induce_packed(NULL, account, scan->text, order->positions);
    const bool lacks_room = sapq_account_has_refused(account);
    sapq_account_destroy(account);

    memset(order->tied.words, 0, (order->count + 63) / 64 * sizeof *order->tied.words);
    for (uint64_t rank = 0; lacks_room && rank < order->count; rank++) {
        sapq_slot_set(order->positions, rank, rank);
        if (rank > 0) sapq_bit_set(&order->tied, rank);
    }
    sapq_task_count(scan->task, "by induction", !lacks_room);
    sapq_task_count(scan->task, "positions", order->count);
    return lacks_room ? SAPQ_OK : status;
}

static bool can_induce(const sapq_scan_t *scan, const sapq_anchor_order_t *order) {
    const bool has_room_for_flags = order->positions.wide || !sapq_flags_need_wide_slots(order->count);
    return order->count == scan->text->length && has_room_for_flags && !(scan->shunned & SAPQ_BY_INDUCTION);
}

sapq_status_t sapq_break_ties(sapq_scan_t *scan, sapq_anchor_order_t *order, uint64_t room) {
    sapq_task_count(scan->task, "anchors", order->count);
    if (has_ties(order) && !(scan->shunned & SAPQ_BY_DIAGONALS))
        SAPQ_TRY(sapq_break_ties_along_diagonals(scan, order, room));
    if (has_ties(order) && !(scan->shunned & SAPQ_BY_SUCCESSORS))
        SAPQ_TRY(sapq_break_ties_by_successors(scan, order, room));
    if (has_ties(order) && can_induce(scan, order)) SAPQ_TRY(break_ties_by_induction(scan, order, room));
    if (has_ties(order))
        SAPQ_TRY(scan->shunned & SAPQ_BY_COVER ? SAPQ_STOPPED : sapq_break_ties_by_cover(scan, order, room));
    sapq_bitvector_free(&order->tied);
    sapq_bitvector_free(&scan->marks);
    return SAPQ_OK;
}
