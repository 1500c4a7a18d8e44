/* Sweeps: a file of axes, the cells that it stands for, and running them. */
#ifndef HARNESS_SWEEP_SWEEP_H
#define HARNESS_SWEEP_SWEEP_H

#include "measure/cell.h"

#define MAX_CELLS 100000

typedef struct planned_cell {
    cell_t cell;
    json_t
        *place; /* members for its outcome: its "axes" as written, its "order" and its experiment's "title" */
    uint64_t size; /* n, where an axis gives it; else 0 */
} planned_cell_t;

typedef struct sweep {
    planned_cell_t *cells;
    uint64_t count;
    json_t *kept; /* owns all that the cells point to */
} sweep_t;

#define AUTO_SWEEP __attribute__((cleanup(sweep_free))) sweep_t
void sweep_free(sweep_t *sweep);

/* Sets *experiments to an object of each one's entries by key, with the defaults filled in, and loads the
 * file's plug-ins. An entry has a "value" and a "line". The caller owns it, also after a failure. */
sapq_status_t read_sweep_file(const char *path, json_t **experiments, sapq_error_t *error);

/* `name` in the folder of the sweep file if it is there, else as it stands. The caller frees it. */
char *beside_sweep_file(const char *path, const char *name);

/* Reads and checks a sweep file, and lists its cells. Free the sweep also after a failure. */
sapq_status_t plan_sweep(const char *path, sweep_t *sweep, sapq_error_t *error);

/* A new outcome for a planned cell, as outcome_begin makes one. */
json_t *planned_outcome(const planned_cell_t *planned, const bench_t *bench);

/* Runs those cells that `folder` does not yet hold as they would be measured now. Fails if a cell did. */
sapq_status_t run_sweep(const sweep_t *sweep, const char *folder, bool redo_failed, sapq_error_t *error);

/* Submits `shards` shards of the sweep file as a Slurm job array, and the report to follow them.
 * `options` is an array of more arguments for sbatch. */
sapq_status_t submit_sweep(const char *path, const char *folder, uint64_t shards, bool redo_failed,
                           const json_t *options, sapq_error_t *error);

#endif
