/* A core runs slower while its other hardware thread is busy, as with another guest of a shared host. CPU
 * time then rises with wall time, so only a probe shows it. Full speed is that of the fastest probe. */
#ifndef HARNESS_BENCH_MEASURE_CORE_SPEED_H
#define HARNESS_BENCH_MEASURE_CORE_SPEED_H

#include <stdint.h>

/* Makes this process and its later children learn the full speed together, from the start. */
void share_full_speed(void);

/* The time of a probe on `cpu`, over that at full speed. */
double core_slowdown(int32_t cpu);

/* Probes until `cpu` is near full speed. After `most_seconds` its present speed counts as full, so a core
 * that stays slower is waited for only once. */
void await_full_speed(int32_t cpu, double most_seconds);

#endif
