/* The one door to Google Benchmark, which does all the timing. */
#ifndef HARNESS_BENCH_MEASURE_TIMER_H
#define HARNESS_BENCH_MEASURE_TIMER_H

#include <stdbool.h>

#include "bench/record/timing.h"

#ifdef __cplusplus
extern "C" {
#endif

/* Operations to be timed in laps. The clock runs only during `run`. */
typedef struct timed_work {
    void *user;
    /* Before each try at a number of operations. Only the last try is reported. */
    void (*restart)(void *user);
    /* Returns the operations in the lap, from 1 to `most`. */
    uint64_t (*before_lap)(void *user, uint64_t most);
    void (*run)(void *user);
    /* Returns false to give up. */
    bool (*after_lap)(void *user);
} timed_work_t;

/* Times `count` operations or, if that is 0, raises their number until they take `min_seconds`. Gives no
 * iterations if the work gave up. */
timing_t time_work(const timed_work_t *work, uint64_t count, double min_seconds);

/* Google Benchmark reads variables from the environment as it loads, so they are hidden until this is called.
 */
void reveal_environment(void);

#ifdef __cplusplus
}
#endif

#endif
