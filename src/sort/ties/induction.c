/* Breaks ties in linear time, as the paper does: it names the anchors, and sorts the string of their names by
 * induction. That needs each anchor's successor to be the next in the text, as it is in a synchronizing set.
 *
 * Where every position is an anchor, as at tau = 1, an anchor's name is its symbol. The text itself is then
 * that string. */
#include <string.h>

#include "sort/induced/level.h"
#include "sort/ties/ties.h"

static bool takes_every_position(const sapq_scan_t *scan) {
    return scan->anchor_count == scan->text->length;
}

bool sapq_induction_suits(const sapq_scan_t *scan, const sapq_anchor_order_t *order, uint64_t room) {
    if (scan->shunned & SAPQ_BY_INDUCTION) return false;
    if (!order->positions.wide && sapq_flags_need_wide_slots(order->count)) return false;
    if (takes_every_position(scan)) return true;

    /* A slot for each name, half as much for the levels, and the index of the marks. */
    const uint64_t bits = 12 * sapq_slot_bytes(order->positions) * order->count + scan->marks.length / 4;
    return scan->sampler->kind == SAPQ_SYNC && bits <= room;
}

/* Names each anchor after its group, in text order. Returns how many names there are. */
static uint64_t name_anchors(const sapq_scan_t *scan, const sapq_anchor_order_t *order, sapq_slots_t names) {
    uint64_t sigma = 0;
    for (uint64_t rank = 0; rank < order->count; rank++) {
        const uint64_t later = sapq_lesser(rank + SAPQ_READS_AHEAD / 4, order->count - 1);
        sapq_ones_prefetch(&scan->marks, sapq_slot(order->positions, later));
        sigma += !sapq_bit(&order->tied, rank);
        sapq_slot_set(names, sapq_ones_before(&scan->marks, sapq_slot(order->positions, rank)), sigma - 1);
    }
    return sigma;
}

static sapq_status_t sort_by_names(sapq_scan_t *scan, const sapq_anchor_order_t *order,
                                   sapq_account_t *account) {
    const uint32_t width = (uint32_t)sapq_slot_bytes(order->positions);
    const sapq_slots_t names = {sapq_alloc(account, order->count, width), order->positions.wide};
    if (!names.items) return SAPQ_ERR_MEMORY;
    SAPQ_TRY(sapq_bitvector_index(&scan->marks, scan->scratch, 0));
    sapq_split_by_way_on(scan, order);

    const uint64_t sigma = name_anchors(scan, order, names);
    const sapq_unpacked_t string = {.symbols = names.items,
                                    .length = order->count,
                                    .width = sapq_narrow_names(names, order->count, sigma),
                                    .sigma = sigma,
                                    .is_frugal = true};
    SAPQ_TRY(sapq_induce_array(NULL, account, string, order->positions));

    sapq_list_positions(&scan->marks, names);
    sapq_look_up(order->positions, order->count, names);
    return SAPQ_OK;
}

sapq_status_t sapq_break_ties_by_induction(sapq_scan_t *scan, const sapq_anchor_order_t *order,
                                           uint64_t room) {
    sapq_account_t *account = sapq_account_child(scan->scratch, "induction");
    if (!account) return SAPQ_ERR_MEMORY;
    const bool by_symbols = takes_every_position(scan);
    sapq_account_limit(account, (by_symbols ? room : room - scan->marks.length / 4) / 8);
    const sapq_status_t status = by_symbols ? sapq_induce_packed(NULL, account, scan->text, order->positions)
                                            : sort_by_names(scan, order, account);
    const bool lacks_room = sapq_account_has_refused(account);
    sapq_account_destroy(account);
    sapq_task_count(scan->task, "by induction", !lacks_room);
    sapq_task_count(scan->task, "members", order->count);

    memset(order->tied.words, 0, (order->count + 63) / 64 * sizeof *order->tied.words);
    if (!lacks_room) return status;

    /* The order is spoilt, so all anchors become one group. */
    sapq_list_positions(&scan->marks, order->positions);
    for (uint64_t rank = 1; rank < order->count; rank++)
        sapq_bit_set(&order->tied, rank);
    return SAPQ_OK;
}
