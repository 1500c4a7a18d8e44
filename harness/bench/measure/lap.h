/* A lap: a few queries, copied out of their workload while the clock is stopped. The timed loop then reads
 * and writes only memory that is in cache, so that every miss it waits for is the structure's. */
#ifndef HARNESS_BENCH_MEASURE_LAP_H
#define HARNESS_BENCH_MEASURE_LAP_H

#include "bench/workload/workload.h"

typedef enum pace {
    PACE_DEPENDENT,   /* each query waits for the last answer: latency */
    PACE_INDEPENDENT, /* single calls that may overlap: throughput */
    PACE_BATCHED      /* the batch calls */
} pace_t;

enum { LONGEST_LAP = 2048 };

typedef struct lap {
    sapq_query_t query;
    uint64_t count;
    /* The arguments, of which a query has only some. */
    uint64_t firsts[LONGEST_LAP], seconds[LONGEST_LAP];
    sapq_word_t words[LONGEST_LAP];
    sapq_pattern_t lows[LONGEST_LAP], highs[LONGEST_LAP];
    uint64_t first_answers[LONGEST_LAP], second_answers[LONGEST_LAP];
    bytes_t stretch; /* room for the longest answer of extract; the lap's owner frees it */
    uint32_t bits;   /* of its symbols */
} lap_t;

bool has_batch_call(sapq_query_t query);

/* Takes from 1 to `most` queries from number `first` on: fewer at the workload's end, or if they are long. */
void stage_lap(lap_t *lap, const workload_t *workload, uint64_t first, uint64_t most);

/* Returns the status of the first query that failed. */
sapq_status_t run_lap(lap_t *lap, const sapq_structure_t *structure, pace_t pace);

/* For counting instructions: ignores failures and reported items. On a NULL structure each call returns at
 * once. */
void run_bare_lap(lap_t *lap, const sapq_structure_t *structure);

#endif
