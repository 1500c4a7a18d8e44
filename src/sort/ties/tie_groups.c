#include "sort/ties/tie_groups.h"

#include "core/sort.h"
#include "succinct/induced_sort.h"

enum { SMALL_GROUP = 32, REWARD = 16, LOOK_AHEAD = 32 };

typedef struct workspace {
    uint64_t *words;          /* to sort the largest group in */
    sapq_bitvector_t on_path; /* by number */
    sapq_slots_t path_ranks;  /* the final order of those among themselves; without items until it is known */
    uint32_t *far;            /* by number, once doubling has begun: a successor's successor, and so on */
} workspace_t;

static inline uint64_t successor_of(const sapq_ties_t *ties, const workspace_t *space, uint64_t number) {
    return space->far ? space->far[number] : number + ties->steps[number];
}

/* Writes each member of a group below its sort key, and returns the bits in which those words differ. */
static uint64_t load_group(const sapq_ties_t *ties, const workspace_t *space, uint64_t begin,
                           uint64_t count) {
    uint64_t *const words = space->words;
    bool on_paths = space->path_ranks.items;
    for (uint64_t at = 0; at < count; at++) {
        const uint64_t number = sapq_slot(ties->order, begin + at);
        words[at] = successor_of(ties, space, number) << 32 | number;
    }
    for (uint64_t at = 0; on_paths && at < count; at++)
        on_paths = sapq_bit(&space->on_path, words[at] >> 32);
    uint64_t varying = 0;
    for (uint64_t at = 0; at < count; at++) {
        const uint64_t successor = words[at] >> 32,
                       key = on_paths
                                 ? sapq_slot(space->path_ranks, sapq_ones_before(&space->on_path, successor))
                                 : ties->rank[successor];
        words[at] = key << 32 | (uint32_t)words[at];
        varying |= words[at] ^ words[0];
    }
    return varying;
}

/* Sorts the group [begin, end) by the ranks of its successors, and splits it where those differ. Returns
 * how many members that leaves alone. */
static uint64_t split_group(const sapq_ties_t *ties, const workspace_t *space, uint64_t begin, uint64_t end) {
    const sapq_slots_t order = ties->order;
    uint64_t *const words = space->words;
    const uint64_t count = end - begin;
    const uint64_t varying = load_group(ties, space, begin, count);
    if (varying >> 32 == 0) return 0;
    uint64_t settled = 0;
    sapq_sort_words(words, words + ties->largest, count, 32);
    for (uint64_t at = 0, group = 0; at < count; at++) {
        const uint32_t number = (uint32_t)words[at];
        if ((words[at] ^ words[group]) >> 32 != 0) {
            group = at;
            sapq_bit_clear(ties->tied, begin + at);
        }
        sapq_slot_set(order, begin + at, number);
        if (group > 0) ties->rank[number] = (uint32_t)(begin + group);
        if (group == at && (at + 1 == count || (words[at] ^ words[at + 1]) >> 32 != 0)) {
            sapq_bit_clear(&ties->open, number);
            settled++;
        }
    }
    return settled;
}

/* From right to left, a member's successor is already alone in its group, so one split sets the member apart
 * too. That settles the copies of a repeat of any length in one pass. A large group that sheds one member at
 * a time would take quadratic time, so large groups draw on a budget, and are left for doubling once it is
 * spent. */
static void settle_leftwards(const sapq_ties_t *ties, const workspace_t *space) {
    uint64_t budget = ties->count;
    for (uint64_t number = ties->count; number-- > 0;) {
        if (number >= LOOK_AHEAD && sapq_bit(&ties->open, number - LOOK_AHEAD)) {
            sapq_slot_prefetch(ties->order, ties->rank[number - LOOK_AHEAD]);
            sapq_prefetch(ties->tied->words + ties->rank[number - LOOK_AHEAD] / 64);
        }
        if (!sapq_bit(&ties->open, number)) continue;
        const uint64_t begin = ties->rank[number];
        sapq_bitvector_t affordable = *ties->tied;
        affordable.length = sapq_lesser(affordable.length, begin + SMALL_GROUP + budget + 1);
        const uint64_t size = sapq_next_bit(&affordable, begin + 1, false) - begin;
        if (size > SMALL_GROUP + budget) {
            budget = 0;
        } else {
            const uint64_t settled = split_group(ties, space, begin, begin + size);
            if (size > SMALL_GROUP && budget > 0) budget = budget - (size - SMALL_GROUP) + REWARD * settled;
        }
    }
}

/* Marks a path of successors from the first open member to one that is alone, then from the next open one,
 * and so on. Successors never cross, so most other members' successors soon join such a path. */
static void mark_paths(const sapq_ties_t *ties, const sapq_bitvector_t *on_path,
                       const sapq_bitvector_t *ranks_used) {
    for (uint64_t number = sapq_next_bit(&ties->open, 0, true); number < ties->count;) {
        sapq_bit_set(on_path, number);
        sapq_bit_set(ranks_used, ties->rank[number]);
        number = sapq_bit(&ties->open, number) ? number + ties->steps[number]
                                               : sapq_next_bit(&ties->open, number, true);
    }
}

/* Along the paths, the members' groups spell a string whose suffixes sort as the members do. */
static sapq_status_t rank_paths(const sapq_ties_t *ties, workspace_t *space, sapq_account_t *scratch,
                                uint64_t room) {
    sapq_bitvector_t ranks_used;
    SAPQ_TRY(sapq_bitvector_init(&space->on_path, scratch, ties->count));
    SAPQ_TRY(sapq_bitvector_init(&ranks_used, scratch, ties->tied->length));
    mark_paths(ties, &space->on_path, &ranks_used);
    SAPQ_TRY(sapq_bitvector_index(&space->on_path, scratch, 0));
    SAPQ_TRY(sapq_bitvector_index(&ranks_used, scratch, 0));
    const uint64_t length = space->on_path.ones;
    /* Two slots a member, and the buckets of SA-IS at all its depths. */
    if ((length > SAPQ_NARROW_LIMIT ? 128 : 64) * (2 * length + ranks_used.ones) + 3 * ties->tied->length >
        room)
        return SAPQ_STOPPED;
    sapq_task_count(ties->task, "by paths", 1);
    sapq_task_count(ties->task, "path members", length);
    sapq_slots_t names, suffixes;
    SAPQ_TRY(sapq_slots_init(&names, scratch, length, length));
    SAPQ_TRY(sapq_slots_init(&suffixes, scratch, length, length));
    for (uint64_t at = 0, number = 0; at < length; at++, number++) {
        number = sapq_next_bit(&space->on_path, number, true);
        sapq_slot_set(names, at, sapq_ones_before(&ranks_used, ties->rank[number]));
    }
    SAPQ_TRY(sapq_induce_suffixes((sapq_integer_string_t){NULL, names, length, ranks_used.ones}, scratch,
                                  suffixes));
    for (uint64_t rank = 0; rank < length; rank++)
        sapq_slot_set(names, sapq_slot(suffixes, rank), rank);
    sapq_free(suffixes.items);
    space->path_ranks = names;
    return SAPQ_OK;
}

/* Returns whether any group is left. */
static bool split_all_groups(const sapq_ties_t *ties, const workspace_t *space) {
    const uint64_t ranks = ties->tied->length;
    for (uint64_t second = 0, end = 0; (second = sapq_next_bit(ties->tied, end, true)) < ranks;)
        split_group(ties, space, second - 1, end = sapq_next_bit(ties->tied, second, false));
    return sapq_next_bit(ties->tied, 0, true) < ranks;
}

/* Prefix doubling: each round splits every group, then makes each successor reach twice as far. A group is
 * done as soon as all its successors are on the paths, and in any case within log m rounds. */
static sapq_status_t settle_by_doubling(const sapq_ties_t *ties, workspace_t *space, sapq_account_t *scratch,
                                        uint64_t room) {
    if (!split_all_groups(ties, space)) return SAPQ_OK;
    if (32 * ties->count > room) return SAPQ_STOPPED;
    uint32_t *far = space->far = sapq_alloc(scratch, ties->count, sizeof *far);
    if (!far) return SAPQ_ERR_MEMORY;
    for (uint64_t number = 0; number < ties->count; number++)
        far[number] = (uint32_t)(number + ties->steps[number]);
    do {
        sapq_task_count(ties->task, "by doubling", 1);
        sapq_task_count(ties->task, "doubled members", ties->count);
        for (uint64_t word = 0; 64 * word < ties->count; word++) {
            for (uint64_t rest = ties->open.words[word]; rest != 0; rest &= rest - 1) {
                uint32_t *successor = &far[64 * word + sapq_lowest_bit(rest)];
                *successor = far[*successor];
            }
        }
    } while (split_all_groups(ties, space));
    return SAPQ_OK;
}

sapq_status_t sapq_settle_groups(const sapq_ties_t *ties, sapq_account_t *scratch, uint64_t room) {
    workspace_t space = {.words = sapq_alloc(scratch, 2 * ties->largest, sizeof(uint64_t))};
    if (!space.words) return SAPQ_ERR_MEMORY;
    settle_leftwards(ties, &space);
    if (sapq_next_bit(&ties->open, 0, true) == ties->count) return SAPQ_OK;
    const uint64_t held = sapq_account_size(scratch).bits;
    SAPQ_TRY(rank_paths(ties, &space, scratch, room));
    return settle_by_doubling(ties, &space, scratch,
                              room - sapq_lesser(room, sapq_account_size(scratch).bits - held));
}
