/* Cache and branch misses from callgrind's simulation, for machines without a PMU. */
#ifndef HARNESS_BENCH_COUNT_SIMULATE_H
#define HARNESS_BENCH_COUNT_SIMULATE_H

#include "bench/cell/cell.h"

#define SIMULATED_MACHINE "L1 32 KiB 8-way, last level 8 MiB 16-way, 64-byte lines"

/* Builds and queries the cell again under callgrind, and adds the counts to its finished record as events
 * whose names begin with "simulated". */
sapq_status_t simulate(const cell_t *cell, const data_t *data, const workload_t *workload, record_t *record,
                       sapq_error_t *error);

#endif
