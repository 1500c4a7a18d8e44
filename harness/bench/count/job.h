/* What the process under callgrind needs of a cell. It goes there through a file, so that neither the input
 * nor the workload is made again under the simulator. */
#ifndef HARNESS_BENCH_COUNT_JOB_H
#define HARNESS_BENCH_COUNT_JOB_H

#include "bench/cell/cell.h"

typedef struct counting_job {
    const char *index;
    uint32_t queries;
    texts_t plugins;
    data_t data;
    workload_t workload;
    uint64_t steady_queries; /* to count on warm caches; 0 for the exact counts of the whole workload */
} counting_job_t;

/* It has no workload yet. */
static inline counting_job_t job_of(const cell_t *cell, const data_t *data) {
    return (counting_job_t){
        .index = cell->index, .queries = cell->queries, .plugins = plugin_paths(), .data = *data};
}

/* Replaces the file's contents. Returns false if it cannot. */
bool write_counting_job(int file, const counting_job_t *job);

/* The job points into a mapping of the file, which lasts. */
bool read_counting_job(int file, counting_job_t *job);

#endif
