/* The one door to Google Benchmark, which does all the timing. */
#ifndef HARNESS_MEASURE_TIMER_H
#define HARNESS_MEASURE_TIMER_H

#include <stdbool.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Operations to be timed in laps. The clock runs only during `run`. */
typedef struct timed_work {
    void *user;
    uint64_t longest_lap;
    void (*restart)(
        void *user); /* before each try at a number of operations; only the last try is reported */
    void (*before_lap)(void *user, uint64_t count);
    void (*run)(void *user, uint64_t count);
    bool (*after_lap)(void *user, uint64_t count); /* false gives up */
} timed_work_t;

typedef struct timing {
    uint64_t iterations;    /* 0 if the work gave up */
    double real_ns, cpu_ns; /* for one operation */
} timing_t;

/* Raises the number of operations until they take `min_seconds`. */
timing_t time_work(const timed_work_t *work, double min_seconds);

#ifdef __cplusplus
}
#endif

#endif
