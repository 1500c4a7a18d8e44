/* A cell: one structure, built for one query on one input, measured several times over.
 * Its outcome is a JSON object, which docs/formats.md describes. */
#ifndef HARNESS_MEASURE_CELL_H
#define HARNESS_MEASURE_CELL_H

#include "base/process.h"
#include "input/load.h"
#include "measure/workload.h"

#define MAX_REPETITIONS 1000

typedef struct settings {
    uint64_t repetitions;
    double min_seconds; /* of each timing */
    limits_t limits;    /* of a whole cell */
    uint64_t reference_limit;
    json_t *events;
    bool counts_phases; /* reading counters between phases slows a small build, so only `profile` does */
} settings_t;

typedef struct cell {
    const char *experiment;
    data_request_t data;
    const char *data_label; /* what results call the data, if not its name */
    const char *index;
    workload_request_t workload;
    settings_t settings;
} cell_t;

/* What the cells on one input share. */
typedef struct bench {
    data_t data;
    uint64_t hash;
    reference_t reference;
} bench_t;

#define AUTO_BENCH __attribute__((cleanup(bench_free))) bench_t
sapq_status_t bench_load(bench_t *bench, const data_request_t *request, sapq_error_t *error);
void bench_free(bench_t *bench);

/* Makes the cell's workload, and the reference if that is first needed now. */
sapq_status_t bench_workload(bench_t *bench, const cell_t *cell, workload_t *workload, sapq_error_t *error);

/* A new outcome that says what the cell is, and has no status yet. `bench` is NULL if its input failed. */
json_t *outcome_begin(const cell_t *cell, const bench_t *bench);

/* Gives an outcome, or one repetition's sample, the status that suits an error. */
void outcome_fail(json_t *outcome, const sapq_error_t *error);

/* Runs one repetition in a child process, unless an earlier one failed. */
void outcome_repeat(json_t *outcome, const cell_t *cell, const bench_t *bench, workload_t *workload);

/* Reduces the repetitions to their medians. */
void outcome_finish(json_t *outcome);

/* Whether an outcome makes its run fail. A skipped cell does not. */
bool outcome_is_failure(const json_t *outcome);

#endif
