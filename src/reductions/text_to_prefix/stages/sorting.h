/* Has the text sorted for an index: chooses the sampler by what the index will cost, and keeps the anchors
 * and the runs in the form that queries read. */
#ifndef SAPQ_REDUCTIONS_TEXT_TO_PREFIX_STAGES_SORTING_H
#define SAPQ_REDUCTIONS_TEXT_TO_PREFIX_STAGES_SORTING_H

#include "reductions/text_to_prefix/parts/anchors.h"
#include "reductions/text_to_prefix/parts/runs.h"
#include "reductions/text_to_prefix/stages/context_tree.h"
#include "sort/sort.h"

/* What the later stages read. It must not move, and all its blocks are in the scan's scratch. */
typedef struct sapq_ordered {
    sapq_build_t *build;
    sapq_sorted_t sorted;
    const sapq_scan_t *scan;
    sapq_context_tree_t tree;
    uint64_t anchors_below[64]; /* by the position of an anchor that is left out: the others below it */
} sapq_ordered_t;

sapq_status_t sapq_order_text(sapq_ordered_t *ordered, sapq_build_t *build, sapq_sampler_kind_t kind,
                              const sapq_text_t *text, sapq_anchors_t *anchors, sapq_runs_t *runs);

#endif
