/* One repetition of a cell: a build, the timed queries and their check. It runs in a child process. */
#ifndef HARNESS_BENCH_MEASURE_REPETITION_H
#define HARNESS_BENCH_MEASURE_REPETITION_H

#include "bench/cell/cell.h"

typedef struct repetition_job {
    const cell_t *cell;
    const data_t *data;
    workload_t *workload;
    uint32_t number; /* from 0 */
    int32_t cpu;     /* to stay on, or -1 */
} repetition_job_t;

/* Returns the figures if its ending is ok, and else only the ending. */
record_t *run_repetition(const repetition_job_t *job);

#endif
