/* `anchored`: an index of long patterns that keeps the text and one place of each window. The idea is that of
 * SamSAMi, bd-anchors, SSHash and the U-index. It makes no prefix query. */
#ifndef SAPQ_INDEX_ANCHORED_INDEX_H
#define SAPQ_INDEX_ANCHORED_INDEX_H

#include "index/anchored/buckets.h"
#include "index/anchored/long_runs.h"

typedef struct sapq_anchored {
    sapq_text_t text;
    sapq_seeding_t seeding;
    sapq_lines_t lines;
    sapq_tally_t comparisons;
    sapq_anchor_buckets_t buckets;
    sapq_long_runs_t runs;
    const sapq_structure_t *shorter; /* the index of shorter patterns, or NULL */
} sapq_anchored_t;

sapq_status_t sapq_anchored_build(sapq_build_t *build, const sapq_text_t *text, void **self);
sapq_status_t sapq_anchored_store(sapq_store_t *store, void **self);

#endif
