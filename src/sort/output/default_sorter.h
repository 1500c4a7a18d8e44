/* The choice that the sorter `auto` makes between the anchors and induction. */
#ifndef SAPQ_SORT_OUTPUT_DEFAULT_SORTER_H
#define SAPQ_SORT_OUTPUT_DEFAULT_SORTER_H

#include <sapq/suffix_array.h>

#include "sort/output/source.h"

/* For a sort on so many threads. Bytes get the answer that they would once they were packed. */
bool sapq_anchors_suit_text(const sapq_text_t *text, uint32_t threads);
bool sapq_anchors_suit_bytes(const uint8_t *bytes, uint64_t length, uint32_t threads);

/* Opens the anchors, or induction after all if they prove too many or too hard to sort. */
sapq_status_t sapq_try_anchors(sapq_task_t *task, const sapq_text_t *text, sapq_row_source_t **out);

#endif
