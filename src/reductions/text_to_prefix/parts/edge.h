/* The suffixes that the rest of the index leaves out: the last q - 1, which have no key, and those whose
 * anchor has fewer than tau - 1 symbols before it. A rank that ignores them is called regular. */
#ifndef SAPQ_TEXT_TO_PREFIX_EDGE_H
#define SAPQ_TEXT_TO_PREFIX_EDGE_H

#include "reductions/text_to_prefix/stages/contexts.h"

typedef struct sapq_edge {
    sapq_pair_t *suffixes; /* in order: the rank, and the position */
    uint64_t count;
} sapq_edge_t;

/* `anchors_below` is what sapq_anchors_pack wrote. */
sapq_status_t sapq_edge_build(sapq_edge_t *edge, sapq_account_t *account, const sapq_scan_t *scan,
                              const sapq_contexts_t *contexts, const uint64_t *anchors_below);

/* Returns the position if `*rank` is an edge suffix's. Otherwise makes it regular, and returns SAPQ_NONE. */
static inline uint64_t sapq_edge_take_rank(const sapq_edge_t *edge, uint64_t *rank) {
    const uint64_t before = sapq_pairs_below(edge->suffixes, edge->count, *rank);
    if (before < edge->count && edge->suffixes[before].key == *rank) return edge->suffixes[before].value;
    *rank -= before;
    return SAPQ_NONE;
}

/* The rank of the suffix whose regular rank is `regular`. */
uint64_t sapq_edge_merge_rank(const sapq_edge_t *edge, uint64_t regular);

/* The rank of the edge suffix at `position`, or SAPQ_NONE if that is none. */
uint64_t sapq_edge_rank_at(const sapq_edge_t *edge, uint64_t position);

/* The number of edge suffixes below `pattern`; all of them if it is NULL. */
uint64_t sapq_edge_below(const sapq_edge_t *edge, const sapq_text_t *text, const sapq_string_t *pattern);

/* The first edge suffix from number `begin` on that does not begin with `pattern`. */
uint64_t sapq_edge_past(const sapq_edge_t *edge, const sapq_text_t *text, const sapq_string_t *pattern,
                        uint64_t begin);

#endif
