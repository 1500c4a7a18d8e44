/* Exact counts of a cell's instructions, from callgrind. docs/measures.md has the method. */
#ifndef HARNESS_BENCH_COUNT_INSTRUCTIONS_H
#define HARNESS_BENCH_COUNT_INSTRUCTIONS_H

#include "bench/cell/cell.h"

/* Starts the processes that count, unless that was tried before: enough for `cells` at once, as far as there
 * are CPUs. Children that are forked later share them, one child at a time. They end with this process. */
sapq_status_t start_counting(size_t cells, sapq_error_t *error);

/* Whether another count can begin before one ends. */
bool has_idle_counter(void);

/* Begins to count for an ok record. A counter must be idle. */
void begin_count(const cell_t *cell, const data_t *data, const workload_t *workload, record_t *record);

/* Waits for one of those, and returns its record, with the counts or else a warning that says why there are
 * none. Returns NULL if none is under way. */
record_t *end_count(void);

#endif
