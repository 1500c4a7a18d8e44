/* How far a sweep has come, on standard error. */
#ifndef HARNESS_BENCH_RUN_PROGRESS_H
#define HARNESS_BENCH_RUN_PROGRESS_H

#include "bench/plan/sweep.h"

/* It is shared with the processes that the sweep starts. */
typedef struct progress progress_t;

progress_t *begin_progress(sweep_t sweep);

/* Notes one more repetition of cell number `cell`, which now has `count`. */
void note_repetition(progress_t *progress, size_t cell, const record_t *record, size_t count);

/* Notes that the cell has its final record, perhaps from an earlier run. */
void note_settled(progress_t *progress, size_t cell, const record_t *record, bool was_kept);

bool is_settled(const progress_t *progress, size_t cell);

/* Prints the closing line, and returns the number of cells that failed. */
uint64_t end_progress(const progress_t *progress, const char *folder);

#endif
