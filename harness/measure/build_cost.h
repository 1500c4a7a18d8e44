/* The three measures of a build: S, P_t and P_s, by component and by phase. */
#ifndef HARNESS_MEASURE_BUILD_COST_H
#define HARNESS_MEASURE_BUILD_COST_H

#include "measure/counters.h"
#include "measure/job.h"

/* Adds them to `sample`, and leaves the last structure built in *structure. */
sapq_status_t measure_build(const sample_job_t *job, counters_t *counters, record_t *sample,
                            sapq_structure_t **structure, sapq_error_t *error);

#endif
