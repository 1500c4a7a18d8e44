/* Exact counts of a cell's instructions, from callgrind. docs/measures.md has the method. */
#ifndef HARNESS_MEASURE_INSTRUCTIONS_H
#define HARNESS_MEASURE_INSTRUCTIONS_H

#include "measure/cell.h"

/* Starts the process that counts, unless that was tried before. Children that are forked later share it, one
 * at a time. It ends with this process. */
sapq_status_t start_counting(sapq_error_t *error);

/* Adds the counts to an ok record, or else a warning that says why there are none. */
void count_instructions(const cell_t *cell, const data_t *data, const workload_t *workload, record_t *record);

#endif
