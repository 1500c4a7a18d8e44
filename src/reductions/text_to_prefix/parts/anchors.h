/* The anchors in the order of their suffixes, and the way from a position to its place among them. */
#ifndef SAPQ_REDUCTIONS_TEXT_TO_PREFIX_PARTS_ANCHORS_H
#define SAPQ_REDUCTIONS_TEXT_TO_PREFIX_PARTS_ANCHORS_H

#include "succinct/bitvector.h"

typedef struct sapq_anchors {
    sapq_ints_t positions; /* A; without words in an index for isa alone */
    uint64_t count;
    sapq_bitvector_t marks;   /* by position; for isa, as are all that follow */
    sapq_ints_t ranks;        /* the rank of each marked anchor, where `positions` is not kept */
    uint32_t *milestones;     /* with `ranks`: the anchors before every 2^SAPQ_MILESTONE_BITS-th position */
    sapq_ints_t shortcuts;    /* steps back along the cycles of the permutation, where it is */
    sapq_bitvector_t holders; /* the anchors that have one, if it has words; else those that a hash picks */
    sapq_tally_t steps;
} sapq_anchors_t;

/* Prepares sapq_anchor_rank. Unless `keep_positions`, the inverse takes the place of the positions. */
sapq_status_t sapq_anchors_invert(sapq_anchors_t *anchors, sapq_account_t *account, uint64_t text_length,
                                  bool keep_positions);

/* One anchor in SAPQ_SHORTCUT_RATE has a shortcut, and no cycle goes further than SAPQ_LONGEST_WALK without
 * one. */
enum { SAPQ_SHORTCUT_RATE = 4, SAPQ_LONGEST_WALK = 96 };

static inline uint64_t sapq_hashed_holder(uint64_t shortcut) {
    return shortcut * SAPQ_SHORTCUT_RATE + (sapq_scramble(shortcut) >> 32) % SAPQ_SHORTCUT_RATE;
}

static inline bool sapq_has_shortcut(const sapq_anchors_t *anchors, uint64_t number) {
    return anchors->holders.words ? sapq_bit(&anchors->holders, number)
                                  : sapq_hashed_holder(number / SAPQ_SHORTCUT_RATE) == number;
}

enum { SAPQ_MILESTONE_BITS = 12 };

/* Starts loading what sapq_anchor_rank reads for an anchor near `position`. The milestones fit the cache, so
 * the place in `ranks` is guessed from them without waiting for the marks. */
static inline void sapq_anchor_rank_prefetch(const sapq_anchors_t *anchors, uint64_t position) {
    sapq_prefetch(anchors->marks.words + position / 64);
    sapq_prefetch(anchors->marks.counts + position / 256);
    if (!anchors->milestones) return;
    const uint32_t *milestone = anchors->milestones + (position >> SAPQ_MILESTONE_BITS);
    const uint64_t guess = milestone[0] +
                           ((milestone[1] - milestone[0]) * (position & sapq_low_mask(SAPQ_MILESTONE_BITS)) >>
                            SAPQ_MILESTONE_BITS),
                   word = guess * anchors->ranks.width / 64;
    sapq_prefetch(anchors->ranks.words + word);
    sapq_prefetch(anchors->ranks.words + word - sapq_lesser(word, 6));
    sapq_prefetch(anchors->ranks.words + word + 6);
}

/* The rank of the anchor at `position`. */
uint64_t sapq_anchor_rank(const sapq_anchors_t *anchors, uint64_t position);

#endif
