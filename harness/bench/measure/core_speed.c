#include "bench/measure/core_speed.h"

#include "base/process.h"
#include "bench/measure/probe.h"
#include "bench/record/warnings.h"

/* In seconds; 0 before the first probe. */
static double own_fastest, *fastest = &own_fastest;

void share_full_speed(void) {
    fastest = shared_memory(sizeof *fastest);
}

static double noted_probe(int32_t cpu) {
    const double seconds = probe_core(cpu);
    if (*fastest == 0 || seconds < *fastest) *fastest = seconds;
    return seconds;
}

double core_slowdown(int32_t cpu) {
    const double seconds = noted_probe(cpu);
    return seconds / *fastest;
}

void await_full_speed(int32_t cpu, double most_seconds) {
    for (double waited = 0; !is_interrupted();) {
        const double seconds = noted_probe(cpu);
        waited += seconds;
        if (seconds <= FAR_ABOVE * *fastest) return;
        if (waited >= most_seconds) {
            *fastest = seconds;
            return;
        }
    }
}
