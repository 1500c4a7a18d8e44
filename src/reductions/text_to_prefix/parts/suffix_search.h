/* Binary search in a sorted list of suffixes, which reads a long pattern once and not at every step.
 *
 * A cluster is a long stretch of the list whose suffixes share their first SAPQ_CLUSTER_BITS. Outside the
 * clusters, few suffixes can match a pattern further than that. Inside one, the search knows what each probe
 * shares with its two bounds (Manber and Myers, 1993). */
#ifndef SAPQ_REDUCTIONS_TEXT_TO_PREFIX_PARTS_SUFFIX_SEARCH_H
#define SAPQ_REDUCTIONS_TEXT_TO_PREFIX_PARTS_SUFFIX_SEARCH_H

#include "succinct/ints.h"

enum { SAPQ_CLUSTER_BITS = 256 };

typedef struct sapq_cluster {
    uint64_t begin, end; /* in the list */
    uint64_t first;      /* of its entries in `shared` */
} sapq_cluster_t;

typedef struct sapq_clusters {
    sapq_cluster_t *items;
    uint64_t count, members;
    /* By member, as a probe: the more that it shares with a bound, past SAPQ_CLUSTER_BITS, << 1, and a one if
     * that is the left bound. With the other it shares what the bounds share. */
    sapq_ints_t shared;
    sapq_tally_t steps; /* of every search in the list */
} sapq_clusters_t;

/* The part [begin, end) of a list, sorted in either direction. */
typedef struct sapq_suffixes {
    const sapq_text_t *text;
    sapq_ints_t positions;
    uint64_t begin, end;
} sapq_suffixes_t;

/* Adds the clusters of one part. Parts come in the list's order. `shared` is NULL, or has the bits that each
 * suffix shares with the one before, up to UINT8_MAX, which spares most reads of the text. */
sapq_status_t sapq_clusters_find(sapq_clusters_t *clusters, sapq_account_t *account, sapq_suffixes_t part,
                                 const uint8_t *shared);

/* Fills in `shared`, once all are found. */
sapq_status_t sapq_clusters_measure(sapq_clusters_t *clusters, sapq_account_t *account,
                                    sapq_account_t *scratch, const sapq_text_t *text, sapq_ints_t positions);

/* Which suffixes a search passes. */
typedef enum sapq_passing {
    SAPQ_PASS_BELOW,
    SAPQ_PASS_BELOW_OR_MATCHING,
    SAPQ_PASS_NOT_BELOW /* in a descending list */
} sapq_passing_t;

/* The first suffix that is not passed, which must lie in the part or just after it. */
uint64_t sapq_search_suffixes(const sapq_clusters_t *clusters, sapq_suffixes_t part, sapq_span_t pattern,
                              sapq_passing_t passing);

#endif
