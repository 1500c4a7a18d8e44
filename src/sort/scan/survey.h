/* Chooses the sampler, and scans the text with it. A sample can mislead, so the choice stands only once the
 * scan bears it out; otherwise it is made again. */
#ifndef SAPQ_SORT_SURVEY_H
#define SAPQ_SORT_SURVEY_H

#include "reductions/text_to_prefix/stages/context_tree.h"

/* It points into itself, so it must not move. All its blocks are in `scan.scratch`. */
typedef struct sapq_survey {
    sapq_sampler_t sampler;
    sapq_scan_t scan;
    sapq_context_tree_t contexts;
    uint64_t budget; /* the bits that the build may hold while it sorts, its input apart */
} sapq_survey_t;

/* Also records the sampler in the full spec. */
sapq_status_t sapq_survey_text(sapq_survey_t *survey, sapq_build_t *build, sapq_sampler_kind_t kind,
                               const sapq_text_t *text);

#endif
