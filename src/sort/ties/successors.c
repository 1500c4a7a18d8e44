/* Orders tied anchors without reading the repeats that tie them.
 *
 * An anchor's successor is the anchor of the window one symbol on, or the successor of the run if that window
 * is periodic. The groups are first split until each shares that window, or that run and the symbol that ends
 * it. Its anchors' successors are then at one distance with equal text between, and they sort as those do.
 *
 * The groups are in their final order, and an anchor's rank is the first of its group. Splitting a group by
 * its successors' ranks keeps that, whatever state those are in. Only the number of splits is at stake. */
#include "bits/slot_sort.h"
#include "sort/ties/ties.h"

enum { LOOK_AHEAD = 32 };

/* Anchors are numbered in text order. */
typedef struct follower {
    const sapq_scan_t *scan;
    const sapq_anchor_order_t *order;
    uint32_t *ranks;      /* by number */
    uint32_t *successors; /* by number; 0 for an anchor that is alone. Doubling makes them reach further. */
    uint64_t *words, largest; /* twice the room to sort the largest group in */
} follower_t;

static inline uint64_t number_at(const follower_t *follower, uint64_t position) {
    return sapq_ones_before(&follower->scan->marks, position);
}

/* How the text goes on after an anchor. */
typedef struct way {
    uint64_t window; /* the one after the anchor */
    uint64_t order;  /* among equal windows */
} way_t;

/* Windows that the text's end cuts short come first. Suffixes that enter a run together part where the
 * shorter run ends: first those that fall, by rising length, and then the others by falling length. */
static way_t way_on(const sapq_scan_t *scan, uint64_t anchor) {
    enum { SYMBOL_BITS = 17 };
    const sapq_text_t *text = scan->text;
    const uint64_t window = sapq_window_at(scan->sampler, text->words, anchor + 1);
    const uint64_t left = text->length - anchor;
    if (left <= scan->sampler->window_length) return (way_t){.window = window, .order = left};

    const bool enters_run = scan->run_count > 0 && sapq_offset_at(scan, anchor + 1) == SAPQ_PERIODIC;
    if (!enters_run) return (way_t){.window = window, .order = UINT64_MAX};

    const uint64_t end = sapq_run_end(scan, anchor + 1);
    const bool rises = sapq_run_rises(text, end, sapq_window_period(scan->sampler, window));
    const uint64_t place = rises ? 2 * SAPQ_MAX_LENGTH - (end - anchor) : end - anchor;
    const uint64_t closing_symbol = end < text->length ? sapq_text_at(text, end) + 1 : 0;
    return (way_t){.window = window, .order = place << SYMBOL_BITS | closing_symbol};
}

static bool goes_on_lower(const void *scan, uint64_t left, uint64_t right) {
    const way_t first = way_on(scan, left);
    const way_t second = way_on(scan, right);
    return first.window < second.window || (first.window == second.window && first.order < second.order);
}

static bool all_go_on_alike(const sapq_scan_t *scan, sapq_slots_t positions, sapq_stretch_t group) {
    const way_t first = way_on(scan, sapq_slot(positions, group.begin));
    for (uint64_t rank = group.begin + 1; rank < group.end; rank++) {
        const way_t way = way_on(scan, sapq_slot(positions, rank));
        if (way.window != first.window || way.order != first.order) return false;
    }
    return true;
}

static void split_group_by_way_on(const sapq_scan_t *scan, const sapq_anchor_order_t *order,
                                  sapq_stretch_t group) {
    const sapq_slots_t positions = order->positions;
    if (all_go_on_alike(scan, positions, group)) return;

    sapq_sort_slots(positions, group.begin, group.end, goes_on_lower, scan);
    for (uint64_t rank = group.begin + 1; rank < group.end; rank++) {
        if (goes_on_lower(scan, sapq_slot(positions, rank - 1), sapq_slot(positions, rank)))
            sapq_bit_clear(&order->tied, rank);
    }
}

void sapq_split_by_way_on(const sapq_scan_t *scan, const sapq_anchor_order_t *order) {
    for (sapq_stretch_t group = {0}; sapq_next_tied(&order->tied, &group);)
        split_group_by_way_on(scan, order, group);
}

/* Anchors that are still tied have a whole window after them. */
static uint64_t distance_to_successor(const sapq_scan_t *scan, uint64_t anchor) {
    const uint64_t offset = sapq_offset_at(scan, anchor + 1);
    if (offset != SAPQ_PERIODIC) return 1 + offset;
    return sapq_run_successor(scan, sapq_run_end(scan, anchor + 1)) - anchor;
}

/* Gives each anchor its rank, and each that is tied its successor. */
static void link_anchors(const follower_t *follower) {
    const sapq_anchor_order_t *order = follower->order;
    uint64_t group = 0;
    uint64_t distance = 0;
    for (uint64_t rank = 0; rank < order->count; rank++) {
        const uint64_t position = sapq_slot(order->positions, rank);
        const uint64_t number = number_at(follower, position);
        const uint64_t later = sapq_slot(order->positions, sapq_lesser(rank + LOOK_AHEAD, order->count - 1));
        sapq_prefetch(follower->scan->marks.words + later / 64);

        if (!sapq_bit(&order->tied, rank)) {
            const bool is_alone = !sapq_bit(&order->tied, rank + 1);
            group = rank;
            distance = is_alone ? 0 : distance_to_successor(follower->scan, position);
        }
        follower->ranks[number] = (uint32_t)group;
        if (distance > 0) follower->successors[number] = (uint32_t)number_at(follower, position + distance);
    }
}

/* Sorts a group by its successors, and splits it where those differ. */
static void split_group(const follower_t *follower, sapq_stretch_t group) {
    const sapq_slots_t positions = sapq_slots_from(follower->order->positions, group.begin);
    const uint64_t count = group.end - group.begin;
    uint64_t *words = follower->words;
    uint64_t *spare = words + follower->largest;

    /* A word is the rank of a member's successor, above the member's place. */
    for (uint64_t at = 0; at < count; at++) {
        const uint32_t successor = follower->successors[number_at(follower, sapq_slot(positions, at))];
        words[at] = (uint64_t)follower->ranks[successor] << 32 | at;
    }
    sapq_sort_words(words, spare, count, 32);
    for (uint64_t at = 0; at < count; at++)
        spare[at] = sapq_slot(positions, (uint32_t)words[at]);

    uint64_t first = 0; /* of the new group */
    for (uint64_t at = 0; at < count; at++) {
        if ((words[at] ^ words[first]) >> 32 != 0) {
            first = at;
            sapq_bit_clear(&follower->order->tied, group.begin + first);
        }
        sapq_slot_set(positions, at, spare[at]);
        if (first > 0) follower->ranks[number_at(follower, spare[at])] = (uint32_t)(group.begin + first);
    }
    sapq_task_count(follower->scan->task, "split members", count);
}

/* Prefix doubling: each round splits every group, and then makes each successor reach twice as far. */
static void split_groups(const follower_t *follower) {
    const sapq_bitvector_t *tied = &follower->order->tied;
    uint32_t *successors = follower->successors;
    for (;;) {
        for (sapq_stretch_t group = {0}; sapq_next_tied(tied, &group);)
            split_group(follower, group);
        if (sapq_next_bit(tied, 0, true) == tied->length) return;

        for (uint64_t number = 0; number < tied->length; number++)
            successors[number] = successors[number] == 0 ? 0 : successors[successors[number]];
        sapq_task_count(follower->scan->task, "doubled members", tied->length);
        sapq_task_count(follower->scan->task, "by doubling", 1);
    }
}

sapq_status_t sapq_break_ties_by_successors(sapq_scan_t *scan, const sapq_anchor_order_t *order,
                                            uint64_t room) {
    follower_t follower = {.scan = scan, .order = order};
    for (sapq_stretch_t group = {0}; sapq_next_tied(&order->tied, &group);)
        follower.largest = sapq_greater(follower.largest, group.end - group.begin);

    const uint64_t array_bits = 2 * (32 * order->count + 64 * follower.largest);
    const uint64_t index_bits = scan->marks.length / 4;
    if (array_bits + index_bits > room) return SAPQ_OK;
    sapq_task_count(scan->task, "by successors", 1);
    sapq_task_count(scan->task, "members", order->count);

    sapq_account_t *scratch = sapq_account_child(scan->scratch, "successors");
    follower.ranks = sapq_alloc(scratch, order->count, sizeof *follower.ranks);
    follower.successors = sapq_alloc(scratch, order->count, sizeof *follower.successors);
    follower.words = sapq_alloc(scratch, 2 * follower.largest, sizeof *follower.words);
    if (!follower.ranks || !follower.successors || !follower.words) return SAPQ_ERR_MEMORY;
    SAPQ_TRY(sapq_bitvector_index(&scan->marks, scan->scratch, 0));

    sapq_split_by_way_on(scan, order);
    link_anchors(&follower);
    split_groups(&follower);

    sapq_account_destroy(scratch);
    return SAPQ_OK;
}
