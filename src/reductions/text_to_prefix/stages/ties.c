/* Orders tied anchors without reading the long repeats that tie them.
 *
 * An anchor's successor is the anchor of the window one symbol on, or the successor of the run if that window
 * is periodic. Tied anchors share that window, or that run and the window that ends it. So their successors
 * are at one distance with equal text between, and they sort as those do. In abcX..abcY, if the successor of
 * each a is the c, then the two a are in the order of cX and cY.
 *
 * Only the anchors that are tied, their successors and the runs' successors take part: these members take
 * over the scan's marks, and are numbered in text order. */
#include <string.h>

#include "reductions/text_to_prefix/stages/anchor_sort.h"
#include "reductions/text_to_prefix/stages/tie_groups.h"

enum { LOOK_AHEAD = 32 };

static inline uint64_t successor_of(const sapq_scan_t *scan, uint64_t anchor) {
    if (anchor + 1 + scan->sampler->window_length > scan->text->length) return anchor;
    const uint32_t offset = sapq_offset_at(scan, anchor + 1);
    if (offset != SAPQ_PERIODIC) return anchor + 1 + offset;
    const uint64_t successor = sapq_run_successor(scan, sapq_run_end(scan, anchor + 1));
    return successor == SAPQ_NONE ? anchor : successor;
}

/* Of the ranks from 64 * word, those in a group of two or more. */
static inline uint64_t grouped(const sapq_bitvector_t *tied, uint64_t word) {
    return tied->words[word] | tied->words[word] >> 1 | tied->words[word + 1] << 63;
}

/* What the shares of a pass have in common. */
typedef struct pass {
    const sapq_ties_t *ties;
    const sapq_scan_t *scan;
    bool are_settled;
    uint64_t unfinished[SAPQ_MAX_THREADS]; /* the first word of a share with a successor past its end */
} pass_t;

static sapq_status_t mark_tied(void *user, sapq_share_t share) {
    const sapq_ties_t *ties = ((const pass_t *)user)->ties;
    uint64_t *members = ((const pass_t *)user)->scan->marks.words;
    const sapq_stretch_t words = sapq_words_of(share, ties->tied->length);
    for (uint64_t word = words.begin; word < words.end; word++) {
        for (uint64_t rest = word + 1 < words.end ? grouped(ties->tied, word + 1) : 0; rest != 0;
             rest &= rest - 1)
            sapq_prefetch(members + sapq_slot(ties->order, 64 * word + 64 + sapq_lowest_bit(rest)) / 64);
        for (uint64_t rest = grouped(ties->tied, word); rest != 0; rest &= rest - 1)
            sapq_shared_flip(share, members, sapq_slot(ties->order, 64 * word + sapq_lowest_bit(rest)));
    }
    return SAPQ_OK;
}

/* Marks the successors that lie before word `limit`, and returns the first word with one that does not. They
 * point rightwards, so going leftwards meets none of those that it marks. */
static uint64_t mark_successors_in(const sapq_scan_t *scan, sapq_stretch_t words, uint64_t limit) {
    const sapq_bitvector_t members = scan->marks;
    uint64_t unfinished = words.end;
    for (uint64_t word = words.end; word-- > words.begin;) {
        for (uint64_t rest = members.words[word]; rest != 0; rest &= rest - 1) {
            const uint64_t successor = successor_of(scan, 64 * word + sapq_lowest_bit(rest));
            if (successor / 64 < limit) {
                sapq_bit_set(&members, successor);
            } else {
                unfinished = word;
            }
        }
    }
    return unfinished;
}

static sapq_status_t mark_successors(void *user, sapq_share_t share) {
    pass_t *pass = user;
    const sapq_stretch_t words = sapq_words_of(share, pass->scan->marks.length);
    pass->unfinished[share.number] = mark_successors_in(pass->scan, words, words.end);
    return SAPQ_OK;
}

/* Going over the end of a share again marks a few members more than are needed, which does no harm. */
static void mark_members(pass_t *pass) {
    const sapq_scan_t *scan = pass->scan;
    const sapq_bitvector_t members = scan->marks;
    memset(members.words, 0, (members.length / 64 + 1) * sizeof *members.words);
    sapq_share_out(scan->threads, mark_tied, pass);
    sapq_share_out(scan->threads, mark_successors, pass);
    for (sapq_share_t share = {scan->threads, scan->threads}; share.number-- > 0;)
        mark_successors_in(
            scan, (sapq_stretch_t){pass->unfinished[share.number], sapq_words_of(share, members.length).end},
            UINT64_MAX);
    for (uint64_t run = 0; run < scan->run_count; run++) {
        const uint64_t successor = sapq_run_successor(scan, scan->runs[run].end);
        if (successor != SAPQ_NONE) sapq_bit_set(&members, successor);
    }
}

/* The successor of a member that is not tied may be no member. It gets some number, and is never followed.
 * Only the positions near a run's two ends have anchors, so fewer than 256 lie before any successor. */
static sapq_status_t number_successors(void *user, sapq_share_t share) {
    const sapq_ties_t *ties = ((const pass_t *)user)->ties;
    const sapq_scan_t *scan = ((const pass_t *)user)->scan;
    const sapq_bitvector_t members = scan->marks;
    const sapq_stretch_t words = sapq_words_of(share, members.length);
    for (uint64_t word = words.begin; word < words.end; word++) {
        uint64_t number = sapq_ones_before(&members, 64 * word);
        for (uint64_t rest = members.words[word]; rest != 0; rest &= rest - 1, number++) {
            ties->steps[number] =
                (uint8_t)(sapq_ones_before(&members, successor_of(scan, 64 * word + sapq_lowest_bit(rest))) -
                          number);
        }
    }
    return SAPQ_OK;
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

/* Gives each member its rank, and writes the tied ones into the order by number. It works on 64 ranks at a
 * time, in passes whose misses overlap. */
static sapq_status_t number_members(void *user, sapq_share_t share) {
    const sapq_ties_t *ties = ((const pass_t *)user)->ties;
    const sapq_bitvector_t members = ((const pass_t *)user)->scan->marks, tied = *ties->tied;
    const sapq_slots_t order = ties->order;
    const sapq_stretch_t ranks = sapq_stretch_of(share, tied.length, 64);
    uint64_t group = ranks.begin;
    while (sapq_bit(&tied, group))
        group--;
    for (uint64_t first = ranks.begin; first < ranks.end; first += 64) {
        const uint32_t size = (uint32_t)sapq_lesser(64, tied.length - first);
        const uint64_t in_group = grouped(&tied, first / 64);
        const uint64_t found =
            !order.wide && first + 128 <= ranks.end
                ? members_among(&members, (sapq_slots_t){order.items, false}, first, 64, true)
                : members_among(&members, order, first, size, first + 128 <= ranks.end);
        uint64_t numbers[64];
        for (uint64_t rest = found; rest != 0; rest &= rest - 1) {
            const uint64_t number = numbers[sapq_lowest_bit(rest)] =
                sapq_ones_before(&members, sapq_slot(order, first + sapq_lowest_bit(rest)));
            sapq_prefetch(ties->rank + number);
        }
        for (uint64_t rest = found; rest != 0; rest &= rest - 1) {
            const uint32_t at = sapq_lowest_bit(rest);
            group = sapq_bit(&tied, first + at) ? group : first + at;
            ties->rank[numbers[at]] = (uint32_t)group;
        }
        for (uint64_t rest = in_group; rest != 0; rest &= rest - 1) {
            sapq_slot_set(order, first + sapq_lowest_bit(rest), numbers[sapq_lowest_bit(rest)]);
        }
        for (uint64_t rest = found & ~in_group; rest != 0; rest &= rest - 1)
            sapq_shared_flip(share, ties->open.words, numbers[sapq_lowest_bit(rest)]);
    }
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
            for (uint64_t rest = grouped(ties->tied, word); rest != 0; rest &= rest - 1) {
                const uint64_t rank = 64 * word + sapq_lowest_bit(rest);
                sapq_slot_set(order, rank, sapq_select_one(&scan->marks, sapq_slot(order, rank)));
            }
        }
    }
    return sapq_share_out(scan->threads, restore_alone, &(pass_t){ties, scan, are_settled, {0}});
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
    sapq_ties_t ties = {
        .order = order->positions, .tied = &order->tied, .largest = largest_group(&order->tied)};
    if (scan->run_count == 0 && ties.largest == 1) return SAPQ_OK;
    pass_t pass = {.ties = &ties, .scan = scan};
    mark_members(&pass);
    sapq_free(scan->marks.counts);
    SAPQ_TRY(sapq_bitvector_index(&scan->marks, scan->scratch, 0));
    ties.count = scan->marks.ones;
    const uint64_t needed = 41 * ties.count + 128 * ties.largest + scan->marks.length / 2;
    if (needed > room) return SAPQ_STOPPED;
    sapq_account_t *scratch = sapq_account_child(scan->scratch, "ties");
    ties.rank = sapq_alloc(scratch, ties.count, sizeof *ties.rank);
    ties.steps = sapq_alloc(scratch, ties.count, sizeof *ties.steps);
    if (!ties.rank || !ties.steps) return SAPQ_ERR_MEMORY;
    SAPQ_TRY(sapq_bitvector_init(&ties.open, scratch, ties.count));
    memset(ties.open.words, 0xff, ties.count / 64 * sizeof *ties.open.words);
    ties.open.words[ties.count / 64] = sapq_low_mask(ties.count % 64);
    SAPQ_TRY(sapq_share_out(scan->threads, number_successors, &pass));
    SAPQ_TRY(sapq_share_out(scan->threads, number_members, &pass));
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
    sapq_status_t status =
        order->has_unequal_runs ? SAPQ_STOPPED : follow_successors(scan, order, room, successor_ranks);
    if (status == SAPQ_STOPPED) {
        SAPQ_TRY(sapq_break_ties_by_cover(scan->text, scan->scratch, order,
                                          room - sapq_lesser(room, scan->marks.length / 2)));
        status = follow_successors(scan, order, UINT64_MAX, successor_ranks);
    }
    sapq_bitvector_free(&order->tied);
    sapq_bitvector_free(&scan->marks);
    return status;
}
