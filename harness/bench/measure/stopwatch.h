/* Tells the time that a thread worked from the time that other programs had its CPU. */
#ifndef HARNESS_BENCH_MEASURE_STOPWATCH_H
#define HARNESS_BENCH_MEASURE_STOPWATCH_H

#include "bench/measure/timer.h"

typedef struct stopwatch {
    double wall, cpu;
    int64_t waits; /* of its own accord, as for a disk or for other threads */
} stopwatch_t;

stopwatch_t start_stopwatch(void);

/* CPU time, or wall time if the thread has waited of its own accord. */
double seconds_worked(const stopwatch_t *since);

/* As time_work. With `count` 0 it times at least `fewest` operations, and goes by seconds_worked: else one
 * preemption could fill the time with one operation. Raises *preemption to the wall time over the CPU time,
 * unless the thread waited of its own accord. */
timing_t time_watched(const timed_work_t *work, uint64_t count, uint64_t fewest, double min_seconds,
                      double *preemption);

#endif
