#ifndef SAPQ_SORT_OUTPUT_DEFAULT_SORTER_H
#define SAPQ_SORT_OUTPUT_DEFAULT_SORTER_H

#include <sapq/suffix_array.h>

#include "sort/output/source.h"

/* Whether sapq_default_sorter would name `minimizer` for these bytes, once they were packed. */
bool sapq_sampling_suits_bytes(const uint8_t *bytes, uint64_t length);

/* As sapq_open_sorter, for a task whose spec is the default. If the anchors prove too many or too hard to
 * sort, it turns to libdivsufsort. */
sapq_status_t sapq_open_default(sapq_task_t *task, const sapq_text_t *text, sapq_row_source_t **out);

#endif
