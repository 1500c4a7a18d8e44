/* The LCP array of any text from its suffix array, in linear time. */
#ifndef SAPQ_SORT_OUTPUT_LCP_H
#define SAPQ_SORT_OUTPUT_LCP_H

#include "base/slots.h"
#include "base/task.h"

/* Runs as the phase "lcp", on the task's threads. `lcp` is as wide as `suffixes`, and may be the same slots.
 * No shared prefix holds the symbol `separator`, which is SAPQ_NONE if there is none. */
sapq_status_t sapq_lcp_of(const sapq_task_t *task, const sapq_text_t *text, uint64_t separator,
                          sapq_slots_t suffixes, sapq_slots_t lcp);

#endif
