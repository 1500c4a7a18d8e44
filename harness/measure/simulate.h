/* Cache and branch misses from callgrind's simulation, for machines without a PMU. */
#ifndef HARNESS_MEASURE_SIMULATE_H
#define HARNESS_MEASURE_SIMULATE_H

#include "measure/cell.h"

#define SIMULATED_MACHINE "L1 32 KiB 8-way, last level 8 MiB 16-way, 64-byte lines"

/* Runs this program again under callgrind with `arguments` (NULL-terminated, from the subcommand on), and
 * adds the counts to a finished record as events whose names begin with "simulated". */
sapq_status_t simulate(char *const *arguments, record_t *record, sapq_error_t *error);

/* Whether this process is that second run. */
bool is_simulation(void);

/* What the second run does: one build and some checked queries, with a dump of the counts after each part. */
sapq_status_t run_simulation(const cell_t *cell, const data_t *data, workload_t *workload,
                             sapq_error_t *error);

#endif
