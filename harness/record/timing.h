/* One timing of one operation. */
#ifndef HARNESS_RECORD_TIMING_H
#define HARNESS_RECORD_TIMING_H

#include <stdint.h>

typedef struct timing {
    uint64_t iterations;
    double real_ns, cpu_ns; /* for one operation */
} timing_t;

#endif
