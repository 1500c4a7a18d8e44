/* From an anchor's position to its rank, without ever holding the permutation twice.
 *
 * An index for isa alone keeps the inverse in place of the positions. Any other keeps the positions, which
 * with the marks map a rank to the anchor's number in text order, and follows that permutation's cycle until
 * it comes round. Some numbers, the holders, have a shortcut back to the holder before them on their cycle.
 *
 * Holders that a hash picks take no room, and are linked in parallel. If a cycle avoids them for too long,
 * the holders are counted off along each cycle instead. */
#include <string.h>

#include "reductions/text_to_prefix/parts/anchors.h"

enum { WALKERS = 64, CHUNK = 256 };

static inline uint64_t step(const sapq_anchors_t *anchors, uint64_t rank) {
    return sapq_ones_before(&anchors->marks, sapq_int(anchors->positions, rank));
}

/* Walks from each hashed holder to the next, many at a time so that their misses overlap, and marks the
 * numbers that it passes. Returns false as soon as a walk is too long. */
static bool link_hashed(const sapq_anchors_t *anchors, const sapq_bitvector_t *seen) {
    uint64_t from[WALKERS], at[WALKERS], began[WALKERS];
    uint32_t walking = 0;
    for (uint64_t next = 0, round = 0; walking > 0 || sapq_hashed_holder(next) < anchors->count; round++) {
        for (; walking < WALKERS && sapq_hashed_holder(next) < anchors->count; next++, walking++) {
            from[walking] = next;
            at[walking] = sapq_hashed_holder(next);
            began[walking] = round;
        }
        for (uint32_t walker = 0; walker < walking; walker++)
            at[walker] = sapq_int(anchors->positions, at[walker]);
        for (uint32_t walker = 0; walker < walking; walker++) {
            at[walker] = sapq_ones_before(&anchors->marks, at[walker]);
            sapq_int_prefetch(anchors->positions, at[walker]);
            sapq_int_prefetch(anchors->shortcuts, at[walker] / SAPQ_SHORTCUT_RATE);
            sapq_prefetch(seen->words + at[walker] / 64);
        }
        for (uint32_t walker = walking; walker-- > 0;) {
            if (round - began[walker] == SAPQ_LONGEST_WALK) return false;
            sapq_bit_set(seen, at[walker]);
            if (!sapq_has_shortcut(anchors, at[walker])) continue;
            sapq_int_put(anchors->shortcuts, at[walker] / SAPQ_SHORTCUT_RATE, from[walker]);
            from[walker] = from[--walking];
            at[walker] = at[walking];
            began[walker] = began[walking];
        }
    }
    return true;
}

/* Marks the cycles that are not yet seen, and returns the length of the longest. With `holders`, every
 * SAPQ_SHORTCUT_RATE-th number of each is set there. */
static uint64_t walk_unseen(const sapq_anchors_t *anchors, const sapq_bitvector_t *seen,
                            const sapq_bitvector_t *holders) {
    uint64_t longest = 0;
    for (uint64_t at = 0; (at = sapq_next_bit(seen, at, false)) < anchors->count;) {
        for (uint64_t length = 1; !sapq_bit(seen, at); length++, at = step(anchors, at)) {
            sapq_bit_set(seen, at);
            if (holders && length % SAPQ_SHORTCUT_RATE == 0) sapq_bit_set(holders, at);
            longest = sapq_greater(longest, length);
        }
    }
    return longest;
}

static sapq_status_t link_counted(sapq_anchors_t *anchors, sapq_account_t *account,
                                  const sapq_bitvector_t *seen) {
    sapq_bitvector_t *holders = &anchors->holders;
    sapq_free(anchors->shortcuts.words);
    memset(seen->words, 0, (anchors->count + 63) / 64 * sizeof *seen->words);
    SAPQ_TRY(sapq_bitvector_init(holders, account, anchors->count));
    walk_unseen(anchors, seen, holders);
    SAPQ_TRY(sapq_bitvector_index(holders, account, 0));
    SAPQ_TRY(sapq_ints_init(&anchors->shortcuts, account, holders->ones, anchors->count));
    for (uint64_t from = 0; (from = sapq_next_bit(holders, from, true)) < anchors->count; from++) {
        uint64_t at = step(anchors, from);
        while (!sapq_bit(holders, at))
            at = step(anchors, at);
        sapq_int_put(anchors->shortcuts, sapq_ones_before(holders, at), from);
    }
    return SAPQ_OK;
}

static sapq_status_t link_shortcuts(sapq_anchors_t *anchors, sapq_account_t *account) {
    const uint64_t last = anchors->count / SAPQ_SHORTCUT_RATE;
    sapq_bitvector_t seen;
    SAPQ_TRY(sapq_ints_init(&anchors->shortcuts, account, last + 1, last));
    SAPQ_TRY(sapq_bitvector_init(&seen, account, anchors->count));
    if (!link_hashed(anchors, &seen) || walk_unseen(anchors, &seen, NULL) > SAPQ_LONGEST_WALK)
        SAPQ_TRY(link_counted(anchors, account, &seen));
    sapq_bitvector_free(&seen);
    return SAPQ_OK;
}

static inline uint64_t take_shortcut(const sapq_anchors_t *anchors, uint64_t holder) {
    return anchors->holders.words
               ? sapq_int(anchors->shortcuts, sapq_ones_before(&anchors->holders, holder))
               : sapq_hashed_holder(sapq_int(anchors->shortcuts, holder / SAPQ_SHORTCUT_RATE));
}

static void mark_anchors(const sapq_anchors_t *anchors) {
    const sapq_bitvector_t marks = anchors->marks;
    for (uint64_t first = 0, positions[CHUNK]; first < anchors->count; first += CHUNK) {
        const uint64_t count = sapq_read_ints(anchors->positions, first, anchors->count, CHUNK, positions);
#pragma GCC unroll 4
        for (uint64_t at = 0; at < count; at++)
            sapq_bit_set(&marks, positions[at]);
    }
}

/* It ranks every anchor, so it affords a count for each word of marks. */
static sapq_status_t write_inverse(const sapq_anchors_t *anchors, sapq_account_t *account) {
    const uint64_t *marks = anchors->marks.words, mark_words = anchors->marks.length / 64 + 1,
                   width = anchors->ranks.width;
    uint64_t *const ranks = anchors->ranks.words;
    if (width == 0) return SAPQ_OK;
    /* A count for every word takes fewer instructions to use than the marks' own ranks. */
    uint32_t *before = sapq_alloc(account, mark_words, sizeof *before);
    if (!before) return SAPQ_ERR_MEMORY;
    for (uint64_t word = 1; word < mark_words; word++)
        before[word] = before[word - 1] + sapq_popcount(marks[word - 1]);
    for (uint64_t first = 0, places[CHUNK]; first < anchors->count; first += CHUNK) {
        const uint64_t count = sapq_read_ints(anchors->positions, first, anchors->count, CHUNK, places);
#pragma GCC unroll 4
        for (uint64_t at = 0; at < count; at++) {
            const uint64_t word = places[at] / 64;
            places[at] = width * (before[word] + sapq_popcount(marks[word] & sapq_low_mask(places[at] % 64)));
            sapq_prefetch((const uint8_t *)ranks + places[at] / 8);
        }
#pragma GCC unroll 4
        for (uint64_t at = 0; at < count; at++)
            sapq_bits_put(ranks, places[at], (uint32_t)width, first + at);
    }
    sapq_free(before);
    return SAPQ_OK;
}

sapq_status_t sapq_anchors_invert(sapq_anchors_t *anchors, sapq_account_t *account, uint64_t text_length,
                                  bool keep_positions) {
    SAPQ_TRY(sapq_bitvector_init(&anchors->marks, account, text_length));
    mark_anchors(anchors);
    SAPQ_TRY(sapq_bitvector_index(&anchors->marks, account, 0));
    if (keep_positions) return link_shortcuts(anchors, account);
    SAPQ_TRY(sapq_ints_init(&anchors->ranks, account, anchors->count, anchors->count));
    SAPQ_TRY(write_inverse(anchors, account));
    sapq_free(anchors->positions.words);
    anchors->positions.words = NULL;
    const uint64_t milestones = (text_length >> SAPQ_MILESTONE_BITS) + 2;
    anchors->milestones = sapq_alloc(account, milestones, sizeof *anchors->milestones);
    if (!anchors->milestones) return SAPQ_ERR_MEMORY;
    for (uint64_t at = 0; at < milestones; at++)
        anchors->milestones[at] =
            (uint32_t)sapq_ones_before(&anchors->marks, sapq_lesser(at << SAPQ_MILESTONE_BITS, text_length));
    return SAPQ_OK;
}

uint64_t sapq_anchor_rank(const sapq_anchors_t *anchors, uint64_t position) {
    const uint64_t number = sapq_ones_before(&anchors->marks, position);
    if (anchors->ranks.words) return sapq_int(anchors->ranks, number);
    bool jumped = false;
    for (uint64_t rank = number;;) {
        sapq_tally_add(&anchors->steps, 1);
        if (!jumped && sapq_has_shortcut(anchors, rank)) {
            rank = take_shortcut(anchors, rank);
            jumped = true;
        }
        const uint64_t found = sapq_int(anchors->positions, rank);
        if (found == position) return rank;
        rank = sapq_ones_before(&anchors->marks, found);
    }
}
