/* Orders groups of tied anchors by comparing their text. It is given the groups from the text's end to its
 * start.
 *
 * Most of a group's anchors lie a few symbols before those of the last group, and keep their order. Only the
 * others, the newcomers, are compared. Two copies of a repeat lie on a diagonal: their positions differ by a
 * constant. Each diagonal remembers the stretch up to its next mismatch, so a long repeat is read once. */
#ifndef SAPQ_SORT_TIES_GROUP_SORT_H
#define SAPQ_SORT_TIES_GROUP_SORT_H

#include "sort/anchors/anchor_sort.h"

/* The most anchors whose numbers fit a key. */
enum { SAPQ_MOST_MEMBERS = 1 << 23 };

/* The bits [from, until) of the text equal those `distance` later, and the next does not. */
typedef struct sapq_diagonal {
    uint64_t distance, from, until;
} sapq_diagonal_t;

typedef struct sapq_group_sorter {
    _Alignas(64) const sapq_text_t *text; /* so that two threads' sorters share no line */
    uint64_t shared;                      /* the symbols that tied anchors have in common */
    uint64_t credit;                      /* the words that it may read in all */
    uint64_t comparisons, read_words, inherited;
    uint64_t capacity, size;    /* of the arrays, and of the last group in them */
    uint64_t *members, *sorted; /* its positions, ascending and by suffix */
    uint64_t moved;             /* how far before those the last group that had their order lies */
    uint32_t *order, *renumbered, *newcomers; /* numbers of members */
    uint64_t *keys, *depths;    /* for sorting the newcomers. There is twice the room for keys. */
    sapq_diagonal_t *diagonals; /* by a hash */
    uint32_t hash_shift;
} sapq_group_sorter_t;

/* What its arrays take for each anchor of the capacity. */
enum { SAPQ_MEMBER_BITS = 5 * 64 + 3 * 32 };

sapq_status_t sapq_group_sorter_init(sapq_group_sorter_t *sorter, sapq_account_t *account,
                                     const sapq_scan_t *scan, uint64_t capacity);

/* Returns false, with the group in any order, if it cannot be afforded. */
bool sapq_sort_group(sapq_group_sorter_t *sorter, sapq_slots_t group, uint64_t size);

#endif
