/* Not a plug-in, but preloaded: it plays a PMU, whose hardware events are all the task clock.
 *
 * PLAYED_PMU=watchdog has five free counters, and accepts groups of six that then never run.
 * PLAYED_PMU=hybrid is a core on which hardware events open, and read as zeros. With hybrid-cpu-N only CPU N
 * is such a core. PLAYED_PMU=forbidden opens nothing. With PLAYED_PMU=filtered hardware events run, and never
 * count. With PLAYED_PMU=kernel-only they count only if they are asked for the kernel's mode alone. */
#include <dlfcn.h>
#include <errno.h>
#include <linux/perf_event.h>
#include <sched.h>
#include <stdarg.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/syscall.h>
#include <unistd.h>

#define EXPORTED __attribute__((visibility("default")))

enum { FILES = 1024, COUNTERS = 6 };

static struct {
    bool is_hardware;
    int leader, members; /* the hardware events in a leader's group */
    uint64_t format;
} files[FILES];

static bool plays(const char *part) {
    const char *played = getenv("PLAYED_PMU");
    return played && strcmp(played, part) == 0;
}

static bool is_on_idle_core(void) {
    char name[32];
    snprintf(name, sizeof name, "hybrid-cpu-%d", sched_getcpu());
    return plays("hybrid") || plays(name);
}

static long open_event(long (*real)(long, ...), struct perf_event_attr attributes, const long *rest) {
    const bool is_hardware = attributes.type != PERF_TYPE_SOFTWARE;
    const int leader = (int)rest[2];
    if (plays("forbidden") || (is_hardware && leader >= 0 && files[leader].members == COUNTERS)) {
        errno = plays("forbidden") ? EACCES : EINVAL;
        return -1;
    }
    if (is_hardware) {
        const bool is_kernel_only = attributes.exclude_user && !attributes.exclude_kernel;
        const bool is_silent = plays("filtered") || (plays("kernel-only") && !is_kernel_only);
        attributes.type = PERF_TYPE_SOFTWARE;
        attributes.config = is_silent ? PERF_COUNT_SW_DUMMY : PERF_COUNT_SW_TASK_CLOCK;
        /* Any user may count this. */
        attributes.exclude_user = 0;
        attributes.exclude_kernel = 1;
    }
    const long file = real(SYS_perf_event_open, &attributes, rest[0], rest[1], rest[2], rest[3]);
    if (file < 0 || file >= FILES) return file;
    files[file].is_hardware = is_hardware;
    files[file].leader = leader < 0 ? (int)file : leader;
    files[file].format = attributes.read_format;
    files[files[file].leader].members += is_hardware;
    return file;
}

// NOLINTNEXTLINE(readability-inconsistent-declaration-parameter-name): glibc's names are reserved.
EXPORTED long syscall(long number, ...) {
    long (*real)(long, ...) = (long (*)(long, ...))dlsym(RTLD_NEXT, "syscall");
    long rest[5];
    va_list arguments;
    va_start(arguments, number);
    const struct perf_event_attr *first = va_arg(arguments, const struct perf_event_attr *);
    for (int at = 0; at < 5; at++)
        rest[at] = va_arg(arguments, long);
    va_end(arguments);
    return number == SYS_perf_event_open ? open_event(real, *first, rest)
                                         : real(number, first, rest[0], rest[1], rest[2], rest[3], rest[4]);
}

// NOLINTNEXTLINE(readability-inconsistent-declaration-parameter-name): glibc's names are reserved.
EXPORTED ssize_t read(int file, void *buffer, size_t size) {
    const int members = file >= 0 && file < FILES ? files[file].members : 0;
    if (plays("watchdog") && members == COUNTERS) return 0;
    const ssize_t got = syscall(SYS_read, file, buffer, size);
    if (got > 0 && members > 0 && is_on_idle_core()) {
        const size_t kept = sizeof(uint64_t) * (!!(files[file].format & PERF_FORMAT_GROUP) +
                                                !!(files[file].format & PERF_FORMAT_TOTAL_TIME_ENABLED));
        memset((char *)buffer + kept, 0, (size_t)got - kept);
    }
    return got;
}

// NOLINTNEXTLINE(readability-inconsistent-declaration-parameter-name): glibc's names are reserved.
EXPORTED int close(int file) {
    if (file >= 0 && file < FILES) {
        files[files[file].leader].members -= files[file].is_hardware;
        memset(&files[file], 0, sizeof files[file]);
    }
    return (int)syscall(SYS_close, file);
}
