/* Finds a pattern among the anchors, reading the text once: a string B-tree (Ferragina and Grossi, 1999) of
 * two levels.
 *
 * The anchors are cut
 * into leaves, and the first word of each leaf finds the pattern's. There, what each opening shares with the
 * one before is a Patricia trie, in which a blind search names the anchor that shares most with the pattern.
 */
#ifndef SAPQ_REDUCTIONS_TEXT_TO_PREFIX_PARTS_ANCHOR_SEARCH_H
#define SAPQ_REDUCTIONS_TEXT_TO_PREFIX_PARTS_ANCHOR_SEARCH_H

#include "reductions/text_to_prefix/parts/anchors.h"
#include "reductions/text_to_prefix/parts/opening.h"
#include "reductions/text_to_prefix/parts/suffix_search.h"
#include "succinct/partition.h"

typedef struct sapq_anchor_tree {
    const sapq_text_t *text;
    sapq_ints_t positions;
    uint64_t count;
    sapq_partition_t leaves;
    uint8_t *shared;          /* by anchor; 0 for the first, and for one past the last */
    sapq_clusters_t clusters; /* for patterns longer than an opening */
} sapq_anchor_tree_t;

/* `shared` begins this far into its block: the depths of a leaf begin with its second anchor, and are to fill
 * one cache line. */
enum { SAPQ_SHARED_LEAD = SAPQ_LEAF - 1 };

static inline uint64_t sapq_shared_bytes(uint64_t count) {
    return count + 2 * (uint64_t)SAPQ_LEAF;
}

/* Borrows `text`, and the positions of `anchors`. */
sapq_status_t sapq_anchor_tree_build(sapq_anchor_tree_t *tree, const sapq_build_t *build,
                                     const sapq_text_t *text, const sapq_anchors_t *anchors);

typedef struct sapq_anchor_search {
    sapq_span_t pattern;
    bool wants_past;
    uint64_t below; /* the result: how many anchors are below the pattern */
    uint64_t past;  /* and if it is wanted, those and the ones that begin with it */
} sapq_anchor_search_t;

/* There must be an anchor. `prefix`, which will be asked about the result, is told as soon as the leaf is
 * known. */
void sapq_search_anchors(const sapq_anchor_tree_t *tree, sapq_anchor_search_t *search,
                         const sapq_structure_t *prefix);

enum { SAPQ_SEARCHES_AT_ONCE = 32 };

/* Up to SAPQ_SEARCHES_AT_ONCE searches, whose misses overlap. */
void sapq_search_anchors_together(const sapq_anchor_tree_t *tree, sapq_anchor_search_t *searches,
                                  uint64_t count);

#endif
