/* Puts a workload's queries to a structure, and checks every answer. */
#ifndef HARNESS_MEASURE_RUNNER_H
#define HARNESS_MEASURE_RUNNER_H

#include "measure/counters.h"
#include "measure/timer.h"
#include "measure/workload.h"

typedef enum pace {
    PACE_DEPENDENT,   /* each query waits for the last answer: latency */
    PACE_INDEPENDENT, /* single calls that may overlap: throughput */
    PACE_BATCHED      /* the batch calls */
} pace_t;

typedef struct runner {
    const sapq_structure_t *structure;
    workload_t *workload;
    pace_t pace;
    bool unchecked;       /* for the no-op index alone */
    counters_t *counters; /* NULL for none */
    counts_t counted, lap_start;
    uint64_t cursor; /* it moves on from one timing to the next, so that none finds its queries in cache */
    answer_t *answers;
    uint64_t *numbers, *results; /* for batches, as is the next */
    sapq_word_t *words;
    uint64_t checked;
    sapq_status_t status; /* of the first query that failed */
    char *mistake;        /* describes the first wrong answer */
} runner_t;

void runner_init(runner_t *runner, const sapq_structure_t *structure, workload_t *workload);
void runner_free(runner_t *runner);

bool has_batch_call(sapq_query_t query);

/* Runs the next `count` queries, at most the workload's. Then check_lap must be called with that count. */
void run_lap(runner_t *runner, uint64_t count);

/* Returns whether all were right, and moves the cursor past them. */
bool check_lap(runner_t *runner, uint64_t count);

/* Gives no iterations after a wrong answer. */
timing_t time_queries(runner_t *runner, pace_t pace, double min_seconds);

/* The latency of the same loop and calls on a structure that does nothing. */
timing_t time_floor(const data_t *data, workload_t *workload, double min_seconds);

#endif
