#include "measure/stopwatch.h"

#include <math.h>
#include <sys/resource.h>
#include <time.h>

#include "base/files.h"

/* A first operation is cold, so the count grows in steps. */
enum { MOST_STEPS = 6, MOST_GROWTH = 100 };

stopwatch_t start_stopwatch(void) {
    struct rusage usage = {0};
    struct timespec cpu = {0};
    getrusage(RUSAGE_THREAD, &usage);
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &cpu);
    return (stopwatch_t){monotonic_seconds(), (double)cpu.tv_sec + (double)cpu.tv_nsec / 1e9, usage.ru_nvcsw};
}

double seconds_worked(const stopwatch_t *since) {
    const stopwatch_t now = start_stopwatch();
    return now.waits > since->waits ? now.wall - since->wall : now.cpu - since->cpu;
}

/* How long the thread has been ready to run while another had its CPU; 0 if the kernel does not say. */
static double seconds_queued(void) {
    AUTO_BYTES fields = {0};
    if (read_file("/proc/thread-self/schedstat", &fields, NULL) != SAPQ_OK) return 0;
    return strtod(fields.data + strcspn(fields.data, " "), NULL) / 1e9;
}

static timing_t time_with_waits(const timed_work_t *work, uint64_t count, double min_seconds) {
    const double queued_before = seconds_queued();
    const stopwatch_t start = start_stopwatch();
    timing_t timing = time_work(work, count, min_seconds);
    const stopwatch_t end = start_stopwatch();
    timing.waits = (double)(end.waits - start.waits);
    timing.queued = (seconds_queued() - queued_before) / (end.wall - start.wall);
    return timing;
}

timing_t time_watched(const timed_work_t *work, uint64_t count, uint64_t fewest, double min_seconds,
                      double *preemption) {
    for (uint64_t step = 1, asked = count;; step++) {
        const timing_t timing = time_with_waits(work, asked, min_seconds);
        if (timing.iterations == 0) return timing;
        const bool waited = timing.waits > 0;
        const double done = (double)timing.iterations,
                     worked = done * (waited ? timing.real_ns : timing.cpu_ns) / 1e9;
        if (count > 0 || step == MOST_STEPS || (timing.iterations >= fewest && worked >= min_seconds / 2)) {
            if (!waited) *preemption = fmax(*preemption, timing.real_ns / timing.cpu_ns);
            return timing;
        }
        asked = greater(fewest, (uint64_t)ceil(done * fmin(min_seconds / worked, MOST_GROWTH)));
    }
}
