/* The few suffixes that the rest of the index leaves out. At the text's start, they are those whose anchor
 * has too few symbols before it for a context. At its end, they are those that have no anchor, or whose
 * window is periodic only through its padding. A rank that ignores them is called regular. */
#ifndef SAPQ_REDUCTIONS_TEXT_TO_PREFIX_PARTS_EDGE_H
#define SAPQ_REDUCTIONS_TEXT_TO_PREFIX_PARTS_EDGE_H

#include "bits/radix_sort.h"
#include "bits/stream.h"

/* Each array is in the order of the suffixes. */
typedef struct sapq_edge {
    uint64_t *positions, *ranks;
    uint64_t *regular_ranks; /* of the next suffix that is not one of these */
    uint64_t *first_words;
    uint64_t count;
} sapq_edge_t;

/* The edge of `count` suffixes whose arrays lie end to end in `words`. */
static inline sapq_edge_t sapq_edge_in(uint64_t *words, uint64_t count) {
    return (sapq_edge_t){words, words + count, words + 2 * count, words + 3 * count, count};
}

/* Returns the position if `*rank` is an edge suffix's. Otherwise makes it regular, and returns SAPQ_NONE. */
static inline uint64_t sapq_edge_take_rank(const sapq_edge_t *edge, uint64_t *rank) {
    const uint64_t before = sapq_words_below(edge->ranks, edge->count, *rank);
    if (before < edge->count && edge->ranks[before] == *rank) return edge->positions[before];
    *rank -= before;
    return SAPQ_NONE;
}

/* The rank of the suffix whose regular rank is `regular`. */
static inline uint64_t sapq_edge_merge_rank(const sapq_edge_t *edge, uint64_t regular) {
    return regular + sapq_words_below(edge->regular_ranks, edge->count, regular + 1);
}

/* The rank of the edge suffix at `position`, or SAPQ_NONE if that is none. */
uint64_t sapq_edge_rank_at(const sapq_edge_t *edge, uint64_t position);

/* The number of edge suffixes below `pattern`; all of them if it is NULL. */
uint64_t sapq_edge_below(const sapq_edge_t *edge, const sapq_text_t *text, const sapq_string_t *pattern);

/* The first edge suffix from number `begin` on that does not begin with `pattern`. */
uint64_t sapq_edge_past(const sapq_edge_t *edge, const sapq_text_t *text, const sapq_string_t *pattern,
                        uint64_t begin);

#endif
