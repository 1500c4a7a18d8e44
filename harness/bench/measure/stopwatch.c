#include "bench/measure/stopwatch.h"

#include <math.h>
#include <sched.h>
#include <sys/resource.h>
#include <time.h>
#include <unistd.h>

#include "base/files.h"
#include "base/machine.h"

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

/* The time that the CPUs which this thread may use have been idle, or have run this process. */
static double seconds_idle_or_own(void) {
    enum { FIELDS_BEFORE_IDLE = 3 };
    struct timespec own = {0};
    cpu_set_t allowed;
    AUTO_BYTES lines = {0};
    clock_gettime(CLOCK_PROCESS_CPUTIME_ID, &own);
    double seconds = (double)own.tv_sec + (double)own.tv_nsec / 1e9;
    if (sched_getaffinity(0, sizeof allowed, &allowed) != 0 ||
        read_file("/proc/stat", &lines, NULL) != SAPQ_OK)
        return seconds;

    for (char *at = lines.data; (at = strstr(at, "\ncpu"));) {
        const size_t cpu = strtoul(at + strlen("\ncpu"), &at, 10);
        for (int field = 0; field < FIELDS_BEFORE_IDLE; field++)
            strtod(at, &at);
        if (CPU_ISSET(cpu, &allowed)) seconds += strtod(at, &at) / (double)sysconf(_SC_CLK_TCK);
    }
    return seconds;
}

static timing_t time_with_waits(const timed_work_t *work, uint64_t count, double min_seconds) {
    const double idle_or_own_before = seconds_idle_or_own();
    const double queued_before = seconds_queued();
    const stopwatch_t start = start_stopwatch();
    timing_t timing = time_work(work, count, min_seconds);
    const stopwatch_t end = start_stopwatch();
    const double queued = seconds_queued() - queued_before;
    const double idle_or_own = seconds_idle_or_own() - idle_or_own_before;

    /* A thread also queues behind those of its own process, so no more counts than other programs can have
     * had. The idle time is known to a tick on each CPU. */
    const double wall = end.wall - start.wall;
    const double others = (double)allowed_cpus() * (wall + 1 / (double)sysconf(_SC_CLK_TCK)) - idle_or_own;
    timing.queued = fmax(0, fmin(queued, others)) / wall;
    timing.waits = (double)(end.waits - start.waits);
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
