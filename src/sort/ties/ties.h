/* Orders the anchors that their first words left tied. */
#ifndef SAPQ_SORT_TIES_TIES_H
#define SAPQ_SORT_TIES_TIES_H

#include "sort/anchors/anchor_sort.h"

/* Takes the ways below in turn, until no tie is left. It takes successors only where induction does not suit.
 * Beside the order they hold at most `room` bits, or what the last needs at least. It frees the scan's marks,
 * and `tied`. */
sapq_status_t sapq_break_ties(sapq_scan_t *scan, sapq_anchor_order_t *order, uint64_t room);

/* The fastest way. It leaves tied the groups whose text it cannot afford to read. */
sapq_status_t sapq_break_ties_along_diagonals(const sapq_scan_t *scan, sapq_anchor_order_t *order,
                                              uint64_t room);

/* The paper's way, which takes linear time. If it passes the room after all, it leaves all anchors in one
 * group, which only the cover can take. */
bool sapq_induction_suits(const sapq_scan_t *scan, const sapq_anchor_order_t *order, uint64_t room);
sapq_status_t sapq_break_ties_by_induction(sapq_scan_t *scan, const sapq_anchor_order_t *order,
                                           uint64_t room);

/* Splits the groups until the anchors of each have equal text up to their successors. */
void sapq_split_by_way_on(const sapq_scan_t *scan, const sapq_anchor_order_t *order);

/* Prefix doubling, which reads no repeat either, and takes any sampler. It leaves all tied if it lacks the
 * room. */
sapq_status_t sapq_break_ties_by_successors(sapq_scan_t *scan, const sapq_anchor_order_t *order,
                                            uint64_t room);

/* The slowest and smallest way. It takes any groups. */
sapq_status_t sapq_break_ties_by_cover(const sapq_scan_t *scan, const sapq_anchor_order_t *order,
                                       uint64_t room);

/* Moves `group` to the next ranks that are tied, and returns whether there are any. Start it as {0}. */
static inline bool sapq_next_tied(const sapq_bitvector_t *tied, sapq_stretch_t *group) {
    const uint64_t second = sapq_next_bit(tied, group->end, true);
    *group = (sapq_stretch_t){second - 1, sapq_next_bit(tied, second, false)};
    return second < tied->length;
}

#endif
