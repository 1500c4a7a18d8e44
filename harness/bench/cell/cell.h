/* A cell: one structure, built for one query on one input, and how it is to be measured. */
#ifndef HARNESS_BENCH_CELL_CELL_H
#define HARNESS_BENCH_CELL_CELL_H

#include "base/process.h"
#include "bench/record/record.h"
#include "bench/workload/workload.h"
#include "input/load.h"

#define MAX_REPETITIONS 1000

typedef struct settings {
    uint64_t repetitions;
    uint64_t extra_rounds; /* for a group with an uncertain median; SAPQ_NONE for twice the repetitions */
    uint64_t retakes;      /* of a repetition that was disturbed */
    uint64_t core_wait;    /* the most seconds to wait for a core's full speed; with 0 it is not probed */
    double min_seconds;    /* of each timing */
    limits_t limits;       /* of a whole cell */
    uint64_t reference_limit;
    texts_t events;
    bool pins; /* each repetition to one CPU */
    bool counts_instructions;
    bool counts_phases; /* reading counters between phases slows a small build, so only `profile` does */
} settings_t;

/* One repetition shows no uncertainty. */
static inline uint64_t most_repetitions(const settings_t *settings) {
    const uint64_t extra =
        settings->extra_rounds == SAPQ_NONE ? 2 * settings->repetitions : settings->extra_rounds;
    return settings->repetitions + (settings->repetitions > 1 ? extra : 0);
}

typedef struct cell {
    const char *experiment;
    data_request_t data;
    const char *data_label; /* what results call the data, if not its name */
    const char *index;
    workload_request_t workload;
    texts_t build_for; /* the names of further queries to build for */
    uint32_t queries;  /* those and the timed one */
    settings_t settings;
} cell_t;

/* Sets the timed query and `queries`, once the kind of the cell's data is known. */
sapq_status_t choose_query(cell_t *cell, const char *name, sapq_error_t *error);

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

/* A new record that says what the cell is, and has no status yet. `bench` is NULL without its input. */
record_t *begin_record(const cell_t *cell, const bench_t *bench);

#endif
