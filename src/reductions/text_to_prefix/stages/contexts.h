/* W, the input of the prefix structure, and where each anchored key lies in it. */
#ifndef SAPQ_TEXT_TO_PREFIX_CONTEXTS_H
#define SAPQ_TEXT_TO_PREFIX_CONTEXTS_H

#include "reductions/text_to_prefix/parts/anchors.h"

typedef struct sapq_contexts {
    sapq_strings_t strings; /* W: the tau - 1 symbols before each anchor, nearest first */
    /* By key. The anchors [low, high) continue as the key does, and `base` matches of X come before them. */
    uint32_t *low, *high, *base;
} sapq_contexts_t;

/* Fills in `low`, `high` if a range query needs it, and `strings`, which outlives the scan. */
sapq_status_t sapq_contexts_gather(sapq_contexts_t *contexts, const sapq_build_t *build,
                                   const sapq_scan_t *scan, const sapq_anchors_t *anchors);

/* Fills in `base`. */
sapq_status_t sapq_contexts_count_bases(sapq_contexts_t *contexts, const sapq_scan_t *scan);

#endif
