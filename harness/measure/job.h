/* One repetition of a cell, as its child process gets it. */
#ifndef HARNESS_MEASURE_JOB_H
#define HARNESS_MEASURE_JOB_H

#include "measure/cell.h"

typedef struct sample_job {
    const cell_t *cell;
    const data_t *data;
    workload_t *workload;
    uint32_t repetition;
    int32_t cpu; /* to stay on, or -1 */
} sample_job_t;

#endif
