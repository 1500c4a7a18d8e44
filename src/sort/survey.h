/* Chooses the sampler, and scans the text with it. A sample can mislead, so the choice stands only once the
 * scan bears it out; otherwise it is made again. */
#ifndef SAPQ_SORT_SURVEY_H
#define SAPQ_SORT_SURVEY_H

#include "sort/choose/settings.h"
#include "sort/scan/scan.h"

/* In bits: what the result will hold at least and at most, and the peak on the way to it, with the text. */
typedef struct sapq_forecast {
    uint64_t least_space, space, peak;
} sapq_forecast_t;

/* The symbols that each anchor must have before it. One that is nearer the text's start is left out. */
typedef enum sapq_context_need {
    SAPQ_NO_CONTEXTS,
    SAPQ_TRIMMED_CONTEXTS, /* as many as the largest offset in use */
    SAPQ_WHOLE_CONTEXTS    /* tau - 1 */
} sapq_context_need_t;

/* What the anchors are wanted for. */
typedef struct sapq_purpose {
    sapq_context_need_t contexts;
    uint64_t most_peak; /* of a default, as in a forecast */
    /* Called after each scan. What it takes from the scan's scratch goes if that scan is dropped. */
    sapq_status_t (*forecast)(void *user, const sapq_scan_t *scan, sapq_forecast_t *expected);
    void *user;
} sapq_purpose_t;

/* It points into itself, so it must not move. All its blocks are in `scan.scratch`. */
typedef struct sapq_survey {
    sapq_sampler_t sampler;
    sapq_scan_t scan;
    sapq_forecast_t expected;
    uint64_t budget; /* the bits that the task may hold while it sorts, the text apart */
} sapq_survey_t;

/* Also records the sampler in the full spec. */
sapq_status_t sapq_survey_text(sapq_survey_t *survey, sapq_task_t *task, const sapq_text_t *text,
                               const sapq_settings_t *settings, const sapq_purpose_t *purpose);

#endif
