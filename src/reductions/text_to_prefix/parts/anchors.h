/* The anchors in the order of their suffixes, and the two searches among them. */
#ifndef SAPQ_TEXT_TO_PREFIX_ANCHORS_H
#define SAPQ_TEXT_TO_PREFIX_ANCHORS_H

#include "reductions/text_to_prefix/parts/suffix_search.h"
#include "reductions/text_to_prefix/stages/anchor_sort.h"

typedef struct sapq_anchors {
    sapq_ints_t positions; /* A; without words in an index for isa alone */
    uint64_t count;
    uint64_t *heads;     /* the first 64 bits of every 24th suffix; for queries on patterns */
    uint64_t *top_heads; /* every 24th of those */
    sapq_clusters_t clusters;
    sapq_bitvector_t marks;   /* by position; for isa, as are the next two */
    sapq_ints_t ranks;        /* the rank of each marked anchor, where `positions` is not kept */
    sapq_ints_t shortcuts;    /* steps back along the cycles of the permutation, where it is */
    sapq_bitvector_t holders; /* the anchors that have one, if it has words; else those that a hash picks */
} sapq_anchors_t;

/* Packs the sorted order in place, without the anchors below `first`. For each of those, at its position in
 * `below`, it writes how many of the others sort before it. */
sapq_status_t sapq_anchors_pack(sapq_anchors_t *anchors, const sapq_anchor_order_t *order,
                                uint64_t text_length, uint32_t first, uint64_t *below);

/* Prepares sapq_anchors_below. */
sapq_status_t sapq_anchors_sample(sapq_anchors_t *anchors, const sapq_build_t *build,
                                  const sapq_text_t *text);

/* The number of anchors whose suffix is below `pattern`. */
uint64_t sapq_anchors_below(const sapq_anchors_t *anchors, const sapq_text_t *text, sapq_span_t pattern);

/* The first anchor from `begin` on whose suffix does not begin with `pattern`. None there may be below it. */
uint64_t sapq_anchors_past(const sapq_anchors_t *anchors, const sapq_text_t *text, sapq_span_t pattern,
                           uint64_t begin);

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

/* The rank of the anchor at `position`. */
uint64_t sapq_anchor_rank(const sapq_anchors_t *anchors, uint64_t position);

#endif
