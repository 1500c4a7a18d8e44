#include "bench/measure/probe.h"

#include <sched.h>

#include "base/machine.h"
#include "bench/measure/stopwatch.h"

enum { STEPS = 1 << 23 };

/* Independent sums fill the core's units, so they slow down when another thread takes its share of those. */
static void fill_units(void) {
    uint64_t a = 0, b = 0, c = 0, d = 0, e = 0, f = 0;
    for (uint64_t step = 0; step < STEPS; step++) {
        a += step, b ^= step, c -= step, d += step, e ^= step, f -= step;
        __asm__ volatile("" : "+r"(a), "+r"(b), "+r"(c), "+r"(d), "+r"(e), "+r"(f), "+r"(step));
    }
}

double probe_core(int32_t cpu) {
    cpu_set_t allowed;
    const bool is_pinned = sched_getaffinity(0, sizeof allowed, &allowed) == 0 && pin_to_cpu(cpu);
    const stopwatch_t start = start_stopwatch();
    fill_units();
    const double seconds = start_stopwatch().cpu - start.cpu;
    if (is_pinned) sched_setaffinity(0, sizeof allowed, &allowed);
    return seconds;
}
