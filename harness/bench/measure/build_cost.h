/* The three measures of a build: S, P_t and P_s, by component and by phase. */
#ifndef HARNESS_BENCH_MEASURE_BUILD_COST_H
#define HARNESS_BENCH_MEASURE_BUILD_COST_H

#include "bench/measure/counters.h"
#include "bench/measure/repetition.h"

/* Adds them to `repetition`, and leaves the last structure built in *structure. */
sapq_status_t measure_build(const repetition_job_t *job, counters_t *counters, record_t *repetition,
                            sapq_structure_t **structure, sapq_error_t *error);

#endif
