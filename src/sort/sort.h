/* The one entry to sorting by anchors. An index keeps what it gives, and output/ makes the whole array of
 * it. docs/glossary.md defines the words.
 *
 * choose/ says which positions are anchors, scan/ finds those, anchors/ sorts them by their first words,
 * and ties/ orders the ones that those leave equal. */
#ifndef SAPQ_SORT_SORT_H
#define SAPQ_SORT_SORT_H

#include "sort/runs.h"
#include "sort/survey.h"

/* It must not move. */
typedef struct sapq_sorted {
    sapq_survey_t survey;
    sapq_slots_t anchors; /* all that the scan marked, and four spare slots */
    sapq_sorted_run_t *runs;
} sapq_sorted_t;

/* The anchors are a block of `home`, and all else is in the scan's scratch. The last phase is "runs". */
sapq_status_t sapq_sort_text(sapq_sorted_t *sorted, sapq_task_t *task, const sapq_text_t *text,
                             const sapq_settings_t *settings, const sapq_purpose_t *purpose,
                             sapq_account_t *home);

#endif
