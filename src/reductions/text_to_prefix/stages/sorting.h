/* The stages that order the text: all that an index and the whole array have in common after the survey. */
#ifndef SAPQ_TEXT_TO_PREFIX_SORTING_H
#define SAPQ_TEXT_TO_PREFIX_SORTING_H

#include "reductions/text_to_prefix/parts/anchors.h"
#include "reductions/text_to_prefix/parts/runs.h"
#include "sort/scan/survey.h"

/* For each anchor that the scan leaves out, it writes to `anchors_below`, at its position, how many of the
 * others sort before it. */
sapq_status_t sapq_sort_text(sapq_build_t *build, sapq_survey_t *survey, sapq_anchors_t *anchors,
                             sapq_runs_t *runs, uint64_t *anchors_below);

#endif
