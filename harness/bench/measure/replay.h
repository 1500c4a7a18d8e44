/* The inner structure's share of Q, by replay: no clock is read inside a query. */
#ifndef HARNESS_BENCH_MEASURE_REPLAY_H
#define HARNESS_BENCH_MEASURE_REPLAY_H

#include "bench/measure/runner.h"

typedef struct recording {
    sapq_structure_t *inner;
    workload_t calls[SAPQ_QUERY_END]; /* by the query that they make */
    bytes_t requests[SAPQ_QUERY_END];
    uint64_t asked; /* of the outer structure */
} recording_t;

/* Records what the runner's next queries ask of the inner structure, for about `seconds`. */
void record_inner_calls(runner_t *outer, double seconds, recording_t *recording);

/* The calls of one query, without answers. The workload takes over their patterns. */
workload_t recorded_calls(const recording_t *recording, sapq_query_t query);

/* Times those calls alone, once, and frees them. Other queries should have run since, to displace them from
 * the caches. */
void replay_inner_calls(runner_t *outer, recording_t *recording, record_t *repetition);

#endif
