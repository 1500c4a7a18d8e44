/* Orders tied anchors by their successors, without reading the long repeats that tie them. Only the members
 * take part, and they are numbered in text order. */
#include <string.h>

#include "core/sort.h"
#include "sort/anchors/anchor_sort.h"
#include "sort/ties/successors.h"

enum { LOOK_AHEAD = 32, ANCHORS_A_RARE_MEMBER = 256, FOUND_AT_ONCE = 512 };

/* What the shares of a pass have in common. */
typedef struct pass {
    const sapq_ties_t *ties;
    const sapq_scan_t *scan;
    bool are_settled;
    uint64_t *keys;  /* where members are rare: the window of each, ascending; else NULL */
    uint64_t probes; /* the anchors that all shares have looked up among the members */
} pass_t;

/* Even tied anchors are in the order of their windows. */
static uint64_t key_at(const sapq_scan_t *scan, uint64_t position) {
    return sapq_window_at(scan->sampler, scan->text->words, position);
}

static sapq_status_t list_keys(pass_t *pass, sapq_account_t *scratch) {
    const sapq_bitvector_t *members = &pass->scan->marks;
    if (members->ones > pass->ties->tied->length / ANCHORS_A_RARE_MEMBER) return SAPQ_OK;
    pass->keys = sapq_alloc(scratch, 2 * members->ones, sizeof *pass->keys);
    if (!pass->keys) return SAPQ_ERR_MEMORY;
    for (uint64_t number = 0, position = 0; number < members->ones; number++, position++)
        pass->keys[number] = key_at(pass->scan, position = sapq_next_bit(members, position, true));
    sapq_sort_words(pass->keys, pass->keys + members->ones, members->ones, 0);
    return SAPQ_OK;
}

static bool may_hold_member(const pass_t *pass, uint64_t first, uint64_t count) {
    if (!pass->keys) return true;
    const sapq_ties_t *ties = pass->ties;
    const uint64_t next =
        sapq_words_below(pass->keys, ties->count, key_at(pass->scan, sapq_slot(ties->order, first)));
    return next < ties->count &&
           pass->keys[next] <= key_at(pass->scan, sapq_slot(ties->order, first + count - 1));
}

/* A bit for each of `count` ranks that holds a member. With `looks_ahead`, it starts loading for the next 64.
 */
SAPQ_INLINE uint64_t members_among(const sapq_bitvector_t *members, sapq_slots_t order, uint64_t first,
                                   uint32_t count, bool looks_ahead) {
    uint64_t found = 0;
#pragma GCC unroll 8
    for (uint64_t rank = first + count; rank-- > first;) {
        if (looks_ahead) sapq_prefetch((const uint8_t *)members->words + sapq_slot(order, rank + 64) / 8);
        found = 2 * found + sapq_bit(members, sapq_slot(order, rank));
    }
    return found;
}

/* The members of some ranks: where each stands, and its position or number. */
typedef struct found {
    uint64_t count, probes;
    uint64_t ranks[FOUND_AT_ONCE + 64], members[FOUND_AT_ONCE + 64];
} found_t;

/* Looks at ranks until it has enough, and starts loading their counts. */
static void find_members(const pass_t *pass, sapq_stretch_t *ranks, found_t *found) {
    const sapq_bitvector_t members = pass->scan->marks;
    const sapq_slots_t order = pass->ties->order;
    uint64_t count = 0;
    for (uint64_t first = ranks->begin; first < ranks->end && count < FOUND_AT_ONCE;
         ranks->begin = first += 64) {
        const uint32_t size = (uint32_t)sapq_lesser(64, ranks->end - first);
        const bool looks_ahead = first + 128 <= ranks->end;
        if (!may_hold_member(pass, first, size)) continue;
        found->probes += size;
        for (uint64_t rest =
                 !order.wide && looks_ahead
                     ? members_among(&members, (sapq_slots_t){order.items, false}, first, 64, true)
                     : members_among(&members, order, first, size, looks_ahead);
             rest != 0; rest &= rest - 1, count++) {
            found->members[count] = sapq_slot(order, found->ranks[count] = first + sapq_lowest_bit(rest));
            sapq_prefetch(members.counts + found->members[count] / 256);
        }
    }
    found->count = count;
}

/* Gives each member its rank, and writes the tied ones into the order by number, in passes whose misses
 * overlap. */
static sapq_status_t number_members(void *user, sapq_share_t share) {
    pass_t *pass = user;
    const sapq_ties_t ties = *pass->ties;
    const sapq_bitvector_t members = pass->scan->marks, tied = *ties.tied;
    sapq_stretch_t ranks = sapq_stretch_of(share, tied.length, 64);
    uint64_t group = ranks.begin;
    while (sapq_bit(&tied, group))
        group--;
    found_t found;
    found.probes = 0;
    while (ranks.begin < ranks.end) {
        find_members(pass, &ranks, &found);
        for (uint64_t at = 0; at < found.count; at++)
            sapq_prefetch(ties.rank + (found.members[at] = sapq_ones_before(&members, found.members[at])));
        for (uint64_t at = 0; at < found.count; at++) {
            const uint64_t rank = found.ranks[at], number = found.members[at];
            group += (rank - group) & ((uint64_t)sapq_bit(&tied, rank) - 1);
            ties.rank[number] = (uint32_t)group;
            if (sapq_grouped(&tied, rank / 64) >> (rank % 64) & 1) {
                sapq_slot_set(ties.order, rank, number);
            } else {
                sapq_shared_flip(share, ties.open.words, number);
            }
        }
    }
    __atomic_fetch_add(&pass->probes, found.probes, __ATOMIC_RELAXED);
    return SAPQ_OK;
}

static sapq_status_t restore_alone(void *user, sapq_share_t share) {
    const pass_t *pass = user;
    const sapq_ties_t ties = *pass->ties;
    const sapq_bitvector_t members = pass->scan->marks;
    const sapq_stretch_t words = sapq_words_of(share, members.length);
    for (uint64_t word = words.begin; word < words.end; word++) {
        uint64_t number = sapq_ones_before(&members, 64 * word);
        for (uint64_t rest = members.words[word]; rest != 0; rest &= rest - 1, number++) {
            sapq_slot_prefetch(ties.order, ties.rank[sapq_lesser(number + LOOK_AHEAD, ties.count - 1)]);
            if (pass->are_settled || !sapq_bit(&ties.open, number))
                sapq_slot_set(ties.order, ties.rank[number], 64 * word + sapq_lowest_bit(rest));
        }
    }
    return SAPQ_OK;
}

/* Takes the numbers out of the order again. Members that are still tied have no rank of their own. */
static sapq_status_t restore_positions(const sapq_ties_t *ties, sapq_scan_t *scan, bool are_settled) {
    const sapq_slots_t order = ties->order;
    if (!are_settled) {
        sapq_free(scan->marks.counts);
        SAPQ_TRY(sapq_bitvector_index(&scan->marks, scan->scratch, SAPQ_SELECT_ONES));
        for (uint64_t word = 0; 64 * word < ties->tied->length; word++) {
            for (uint64_t rest = sapq_grouped(ties->tied, word); rest != 0; rest &= rest - 1) {
                const uint64_t rank = 64 * word + sapq_lowest_bit(rest);
                sapq_slot_set(order, rank, sapq_select_one(&scan->marks, sapq_slot(order, rank)));
            }
        }
    }
    return sapq_share_out(scan->threads, restore_alone, &(pass_t){ties, scan, .are_settled = are_settled});
}

static uint64_t largest_group(const sapq_bitvector_t *tied) {
    uint64_t largest = 1;
    for (uint64_t second = 0, end = 0; (second = sapq_next_bit(tied, end, true)) < tied->length;)
        largest = sapq_greater(largest, (end = sapq_next_bit(tied, second, false)) - second + 1);
    return largest;
}

/* Returns SAPQ_STOPPED, with some anchors still tied, if the rest needs more than `room` bits. */
static sapq_status_t follow_successors(sapq_scan_t *scan, sapq_anchor_order_t *order, uint64_t room,
                                       uint32_t *successor_ranks) {
    sapq_ties_t ties = {.task = scan->task,
                        .order = order->positions,
                        .tied = &order->tied,
                        .largest = largest_group(&order->tied)};
    if (scan->run_count == 0 && ties.largest == 1) return SAPQ_OK;
    pass_t pass = {.ties = &ties, .scan = scan};
    sapq_mark_members(&ties, scan);
    sapq_free(scan->marks.counts);
    SAPQ_TRY(sapq_bitvector_index(&scan->marks, scan->scratch, 0));
    ties.count = scan->marks.ones;
    const uint64_t needed = 41 * ties.count + 128 * ties.largest + scan->marks.length / 2;
    sapq_task_count(scan->task, "by successors", 1);
    sapq_task_count(scan->task, "members", ties.count);
    if (needed > room) return SAPQ_STOPPED;
    sapq_account_t *scratch = sapq_account_child(scan->scratch, "ties");
    ties.rank = sapq_alloc(scratch, ties.count, sizeof *ties.rank);
    ties.steps = sapq_alloc(scratch, ties.count, sizeof *ties.steps);
    if (!ties.rank || !ties.steps) return SAPQ_ERR_MEMORY;
    SAPQ_TRY(sapq_bitvector_init(&ties.open, scratch, ties.count));
    memset(ties.open.words, 0xff, ties.count / 64 * sizeof *ties.open.words);
    ties.open.words[ties.count / 64] = sapq_low_mask(ties.count % 64);
    sapq_number_successors(&ties, scan);
    SAPQ_TRY(list_keys(&pass, scratch));
    SAPQ_TRY(sapq_share_out(scan->threads, number_members, &pass));
    sapq_task_count(scan->task, "probes", pass.probes);
    const sapq_status_t status = sapq_settle_groups(&ties, scratch, room - needed);
    if (status != SAPQ_STOPPED) SAPQ_TRY(status);
    SAPQ_TRY(restore_positions(&ties, scan, status == SAPQ_OK));
    for (uint64_t run = 0; run < scan->run_count; run++) {
        const uint64_t successor = sapq_run_successor(scan, scan->runs[run].end);
        successor_ranks[run] =
            successor == SAPQ_NONE ? 0 : ties.rank[sapq_ones_before(&scan->marks, successor)];
    }
    sapq_account_destroy(scratch);
    return status;
}

/* After the cover, the only members are the runs' successors, whose ranks are still wanted. */
sapq_status_t sapq_break_ties(sapq_scan_t *scan, sapq_anchor_order_t *order, uint64_t room,
                              uint32_t *successor_ranks) {
    const uint64_t spared = room - sapq_lesser(room, scan->marks.length / 2);
    sapq_task_count(scan->task, "anchors", order->count);
    SAPQ_TRY(sapq_break_ties_along_diagonals(scan, order, spared));
    sapq_status_t status =
        order->has_unequal_runs ? SAPQ_STOPPED : follow_successors(scan, order, room, successor_ranks);
    if (status == SAPQ_STOPPED) {
        SAPQ_TRY(sapq_break_ties_by_cover(scan->text, scan->scratch, order, spared));
        sapq_task_count(scan->task, "by cover", 1);
        sapq_task_count(scan->task, "positions", scan->text->length);
        status = follow_successors(scan, order, UINT64_MAX, successor_ranks);
    }
    sapq_bitvector_free(&order->tied);
    sapq_bitvector_free(&scan->marks);
    return status;
}
