/* One repetition of a cell: a build, the timed queries and their check. It runs in a child process. */
#ifndef HARNESS_MEASURE_SAMPLE_H
#define HARNESS_MEASURE_SAMPLE_H

#include "measure/cell.h"
#include "measure/runner.h"

typedef struct sample_job {
    const cell_t *cell;
    const data_t *data;
    workload_t *workload;
    uint32_t repetition;
} sample_job_t;

/* Takes a sample_job_t. Returns the figures, or an object with only a "status" and its "reason". */
json_t *take_sample(void *user);

/* Its steps follow. Each adds figures to `sample`. */

void note_timing(json_t *sample, const char *name, timing_t timing);

/* Times the build, and leaves the last structure built in *structure. */
sapq_status_t measure_build(const sample_job_t *job, counters_t *counters, json_t *sample,
                            sapq_structure_t **structure, sapq_error_t *error);

/* Records what the next `count` queries ask of the inner structure, and times those calls alone. */
void measure_inner_queries(runner_t *outer, const sapq_structure_t *structure, uint64_t count,
                           double min_seconds, json_t *sample);

/* For a text without a reference: checks the answers that were given, through a second index for sa and isa.
 * Sets *mistake, which the caller frees, if one is wrong. */
sapq_status_t check_without_reference(const sample_job_t *job, char **mistake, sapq_error_t *error);

#endif
