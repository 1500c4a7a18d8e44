/* Puts a workload's queries to a structure, checks every answer, and repeats no query while its data may
 * still be cached. */
#ifndef HARNESS_BENCH_MEASURE_RUNNER_H
#define HARNESS_BENCH_MEASURE_RUNNER_H

#include "bench/measure/counters.h"
#include "bench/measure/lap.h"
#include "bench/measure/stopwatch.h"

typedef struct runner {
    const sapq_structure_t *structure;
    workload_t *workload;
    lap_t *lap;
    pace_t pace;
    bool unchecked;       /* for the no-op index alone */
    counters_t *counters; /* NULL for none */
    counts_t counted, lap_start;
    uint64_t cursor;     /* the next query */
    uint64_t next_share; /* where that of the next stage begins, in a workload that is shared out */
    uint64_t checked;
    uint64_t items;       /* that were visited in the last timing */
    double preemption;    /* the worst of its timings, as time_watched gives it */
    sapq_status_t status; /* of the last lap */
    const char *mistake;  /* describes the first wrong answer */
} runner_t;

#define AUTO_RUNNER __attribute__((cleanup(runner_free))) runner_t
runner_t new_runner(const sapq_structure_t *structure, workload_t *workload);
void runner_free(runner_t *runner);

/* Makes the first query one that `choice` picks. */
void start_at(runner_t *runner, uint64_t choice);

/* These two are the stages of a repetition, of which there may be WORKLOAD_SHARES. */

/* Asks queries off the clock for about `seconds`, and returns how many. */
uint64_t run_untimed(runner_t *runner, double seconds);

/* Gives no iterations after a wrong answer. */
timing_t time_queries(runner_t *runner, pace_t pace, double min_seconds);

/* These take the next `count` queries as they come. The first returns whether all were right. */
bool run_checked(runner_t *runner, uint64_t count);
timing_t time_exactly(runner_t *runner, pace_t pace, uint64_t count);

/* The same, with `toggle` called on both sides of each lap's queries. */
bool run_watched(runner_t *runner, uint64_t count, void (*toggle)(void));

#endif
