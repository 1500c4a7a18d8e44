/* One timing of one operation. */
#ifndef HARNESS_BENCH_RECORD_TIMING_H
#define HARNESS_BENCH_RECORD_TIMING_H

#include <stdint.h>

typedef struct timing {
    uint64_t iterations;
    double real_ns, cpu_ns; /* for one operation */
    double waits;  /* how often the thread waited of its own accord; NaN in results that do not say */
    double queued; /* the share of the wall time for which it was ready, and another program had its CPU */
} timing_t;

#endif
