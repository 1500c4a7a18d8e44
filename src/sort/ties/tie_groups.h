/* Sorts groups of tied members by their successors, until each member is alone.
 *
 * Invariant: the groups are in their final order, and a member's rank is the first of its group. Splitting a
 * group by its successors' ranks keeps that, whatever state those are in. Only the number of splits is at
 * stake. */
#ifndef SAPQ_SORT_TIE_GROUPS_H
#define SAPQ_SORT_TIE_GROUPS_H

#include "core/slots.h"
#include "core/task.h"
#include "succinct/bitvector.h"

typedef struct sapq_ties {
    sapq_slots_t order;     /* a tied anchor stands here by its number, any other by its position */
    sapq_bitvector_t *tied; /* by rank: not yet told apart from the one before */
    sapq_bitvector_t open;  /* by number: the members that are still tied */
    uint32_t *rank;         /* by number: the first rank of its group */
    uint8_t *steps; /* by number, for a member that is tied: how much larger that of its successor is */
    uint64_t count, largest; /* the members, and those of the largest group */
    const sapq_task_t *task; /* for its counts of operations, or NULL */
} sapq_ties_t;

/* Of the ranks from 64 * word, those in a group of two or more. */
static inline uint64_t sapq_grouped(const sapq_bitvector_t *tied, uint64_t word) {
    return tied->words[word] | tied->words[word] >> 1 | tied->words[word + 1] << 63;
}

/* Its blocks stay in `scratch`. Leaves every member's own rank in `rank`. Returns
 * SAPQ_STOPPED, with the invariant kept, if the members that one pass leaves tied need more than `room` bits.
 */
sapq_status_t sapq_settle_groups(const sapq_ties_t *ties, sapq_account_t *scratch, uint64_t room);

#endif
