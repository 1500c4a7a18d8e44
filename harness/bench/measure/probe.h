/* A fixed piece of work, whose time shows how fast a core runs just now. */
#ifndef HARNESS_BENCH_MEASURE_PROBE_H
#define HARNESS_BENCH_MEASURE_PROBE_H

#include <stdint.h>

/* Its CPU time in seconds, a few thousandths. It runs on `cpu`, or anywhere if that is -1. */
double probe_core(int32_t cpu);

#endif
