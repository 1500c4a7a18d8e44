/* Sweeps: the cells that a file of axes stands for, and running them. */
#ifndef HARNESS_BENCH_PLAN_SWEEP_H
#define HARNESS_BENCH_PLAN_SWEEP_H

#include "bench/cell/cell.h"

#define MAX_CELLS 100000

typedef struct planned_cell {
    cell_t cell;
    const char *title; /* of its experiment */
    bool theorems;
    named_list_t axes; /* its data and index as written, and its value on each axis that applies */
    uint64_t order;
    uint64_t size; /* n, where an axis gives it; else 0 */
    /* The cells that are compared, which differ only in their index, share this number. They are neighbours
     * in the sweep, run in rounds, and stay on one shard. */
    uint64_t comparison;
} planned_cell_t;

typedef LIST(planned_cell_t) sweep_t;

/* Reads and checks a sweep file, and lists its cells. */
sapq_status_t plan_sweep(const char *path, sweep_t *sweep, sapq_error_t *error);

/* A new record for a planned cell, as begin_record makes one. */
record_t *planned_record(const planned_cell_t *planned, const bench_t *bench);

/* Runs those cells that `folder` does not yet hold as they would be measured now. Fails if a cell did. */
sapq_status_t run_sweep(sweep_t sweep, const char *folder, bool redo_failed, sapq_error_t *error);

/* Fetches its datasets, and submits `shards` shards of the sweep file as a Slurm job array, and the report to
 * follow them. `options` are more arguments for sbatch. */
sapq_status_t submit_sweep(const char *path, sweep_t planned, const char *folder, uint64_t shards,
                           bool redo_failed, texts_t options, sapq_error_t *error);

#endif
