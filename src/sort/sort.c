#include "sort/sort.h"

#include "sort/ties/ties.h"

sapq_status_t sapq_sort_text(sapq_sorted_t *sorted, sapq_task_t *task, const sapq_text_t *text,
                             const sapq_settings_t *settings, const sapq_purpose_t *purpose,
                             sapq_account_t *home) {
    SAPQ_TRY(sapq_survey_text(&sorted->survey, task, text, settings, purpose));
    sapq_scan_t *scan = &sorted->survey.scan;
    sapq_anchor_order_t order;
    sapq_task_phase(task, "bucket anchors");
    SAPQ_TRY(sapq_sort_anchors(task, scan, sorted->survey.budget, home, &order));
    sorted->anchors = order.positions;
    sapq_task_phase(task, "break ties");
    SAPQ_TRY(sapq_break_ties(scan, &order, sapq_room_left(task, sorted->survey.budget)));
    sapq_task_phase(task, "runs");
    return sapq_sort_runs(scan, sorted->anchors, &sorted->runs);
}
