/* One repetition of a cell: a build, the timed queries and their check. It runs in a child process. */
#ifndef HARNESS_MEASURE_SAMPLE_H
#define HARNESS_MEASURE_SAMPLE_H

#include "measure/job.h"

/* Returns the figures if its verdict is ok, and else only the verdict. */
record_t *take_sample(const sample_job_t *job);

#endif
