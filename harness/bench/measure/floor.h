/* What the harness itself costs a query. */
#ifndef HARNESS_BENCH_MEASURE_FLOOR_H
#define HARNESS_BENCH_MEASURE_FLOOR_H

#include "bench/measure/runner.h"

/* The latency of the same loop and calls on a structure that does nothing. */
timing_t time_floor(const data_t *data, const workload_t *workload, double min_seconds);

#endif
