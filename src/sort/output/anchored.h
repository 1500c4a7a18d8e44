/* The rows from the sorted anchors and runs (Kempa and Kociumaka, "String Synchronizing Sets", section 6).
 * Each bucket is a lane. */
#ifndef SAPQ_SORT_OUTPUT_ANCHORED_H
#define SAPQ_SORT_OUTPUT_ANCHORED_H

#include "sort/output/source.h"
#include "sort/sort.h"

/* As sapq_open_sorter, for `sync` or `minimizer`. `shunned` is a set of sapq_method_t. */
sapq_status_t sapq_open_anchors(sapq_task_t *task, sapq_sampler_kind_t kind, uint32_t shunned,
                                const sapq_text_t *text, sapq_row_source_t **out);

/* These give the rows of the buckets that have anchors, and of those that are periodic. */
sapq_status_t sapq_give_anchored(const sapq_sorted_t *sorted, sapq_giver_t *giver, sapq_account_t *scratch);
sapq_status_t sapq_give_periodic(const sapq_sorted_t *sorted, sapq_giver_t *giver, sapq_account_t *scratch);

#endif
