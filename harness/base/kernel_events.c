#include "base/kernel_events.h"

#include <errno.h>
#include <linux/perf_event.h>
#include <sched.h>
#include <sys/ioctl.h>
#include <sys/syscall.h>
#include <unistd.h>

#include "base/machine.h"
#include "base/processor.h"

#define READ_MISSES(cache) \
    ((cache) | PERF_COUNT_HW_CACHE_OP_READ << 8 | PERF_COUNT_HW_CACHE_RESULT_MISS << 16)

#define L1_LOAD_MISSES "perf::L1-DCACHE-LOAD-MISSES"
#define TLB_LOAD_MISSES "perf::DTLB-LOAD-MISSES"

static const kernel_event_t events[] = {
    {CYCLES_EVENT, PERF_TYPE_HARDWARE, PERF_COUNT_HW_CPU_CYCLES,
     "cycles of the core, at its clock of the moment"},
    {INSTRUCTIONS_EVENT, PERF_TYPE_HARDWARE, PERF_COUNT_HW_INSTRUCTIONS, "instructions retired"},
    {"PAPI_BR_INS", PERF_TYPE_HARDWARE, PERF_COUNT_HW_BRANCH_INSTRUCTIONS, "branches retired"},
    {"PAPI_BR_MSP", PERF_TYPE_HARDWARE, PERF_COUNT_HW_BRANCH_MISSES, "branches mispredicted"},
    {L1_LOAD_MISSES, PERF_TYPE_HW_CACHE, READ_MISSES(PERF_COUNT_HW_CACHE_L1D),
     "the kernel's L1-dcache-load-misses: loads, and not stores"},
    {TLB_LOAD_MISSES, PERF_TYPE_HW_CACHE, READ_MISSES(PERF_COUNT_HW_CACHE_DTLB),
     "the kernel's dTLB-load-misses: loads, and not stores"},
    {"perf::CACHE-MISSES", PERF_TYPE_HARDWARE, PERF_COUNT_HW_CACHE_MISSES, NULL},
    {"perf::PAGE-FAULTS", PERF_TYPE_SOFTWARE, PERF_COUNT_SW_PAGE_FAULTS, "page faults"},
    {"perf::MINOR-FAULTS", PERF_TYPE_SOFTWARE, PERF_COUNT_SW_PAGE_FAULTS_MIN,
     "page faults that read no disk"},
    {"perf::MAJOR-FAULTS", PERF_TYPE_SOFTWARE, PERF_COUNT_SW_PAGE_FAULTS_MAJ, "page faults that read a disk"},
    {"perf::CONTEXT-SWITCHES", PERF_TYPE_SOFTWARE, PERF_COUNT_SW_CONTEXT_SWITCHES,
     "switches to another task, counted in the kernel"},
    {"perf::CPU-MIGRATIONS", PERF_TYPE_SOFTWARE, PERF_COUNT_SW_CPU_MIGRATIONS,
     "moves to another CPU, counted in the kernel"},
    {"perf::TASK-CLOCK", PERF_TYPE_SOFTWARE, PERF_COUNT_SW_TASK_CLOCK,
     "ns on a CPU, the kernel's time included"},
    {"perf::CPU-CLOCK", PERF_TYPE_SOFTWARE, PERF_COUNT_SW_CPU_CLOCK,
     "ns on a CPU, the kernel's time included"},
};

const char *stand_in_for(const char *name) {
    if (sapq_same_word(name, "PAPI_L1_DCM")) return L1_LOAD_MISSES;
    return sapq_same_word(name, "PAPI_TLB_DM") ? TLB_LOAD_MISSES : NULL;
}

bool is_software_event(const kernel_event_t *event) {
    return event->type == PERF_TYPE_SOFTWARE;
}

bool happens_in_kernel(const kernel_event_t *event) {
    return is_software_event(event) &&
           (event->config == PERF_COUNT_SW_CONTEXT_SWITCHES || event->config == PERF_COUNT_SW_CPU_MIGRATIONS);
}

/* PAPI knows those two by several names, and would count none of them. */
static const char *usual_name(const char *name) {
    const char *bare = strncasecmp(name, "perf::", 6) == 0 ? name + 6 : name;
    if (is_among(bare,
                 (const char *const[]){"CONTEXT-SWITCHES", "CS", "PERF_COUNT_SW_CONTEXT_SWITCHES", NULL}))
        return "perf::CONTEXT-SWITCHES";
    return is_among(bare, (const char *const[]){"CPU-MIGRATIONS", "MIGRATIONS",
                                                "PERF_COUNT_SW_CPU_MIGRATIONS", NULL})
               ? "perf::CPU-MIGRATIONS"
               : name;
}

const kernel_event_t *kernel_event(const char *name) {
    for (size_t at = 0; at < G_N_ELEMENTS(events); at++) {
        if (sapq_same_word(events[at].name, usual_name(name))) return &events[at];
    }
    return NULL;
}

const char *const *kernel_event_names(void) {
    static const char *names[G_N_ELEMENTS(events) + 1];
    for (size_t at = 0; at < G_N_ELEMENTS(events); at++)
        names[at] = events[at].name;
    return names;
}

const char *kernel_event_meaning(const kernel_event_t *event) {
    static const char *const cache_misses[] = {
        [MADE_BY_OTHERS] = "misses of the cache that the kernel picks for this processor",
        [MADE_BY_INTEL] = "misses of the last-level cache",
        [MADE_BY_AMD] = "misses of L2, not of the last-level cache",
        [MADE_FOR_ARM] = "misses of the L1 data cache, not of the last-level one"};
    return event->meaning ? event->meaning : cache_misses[this_processor()->vendor];
}

static int switch_group(const event_group_t *group, unsigned long request) {
    return ioctl(group->files[0], request, 0) == 0 ? 0 : errno;
}

int start_group(const event_group_t *group) {
    return switch_group(group, PERF_EVENT_IOC_ENABLE);
}

/* A pinned group that found no room reads as empty. One on a core that lacks its events reads as zeros, and
 * only its times show it. */
int read_group(const event_group_t *group, int64_t *counts) {
    struct {
        uint64_t count, enabled_ns, running_ns;
        int64_t counts[MAX_EVENTS];
    } reading;
    const ssize_t size = read(group->files[0], &reading, sizeof reading);
    if (size <= 0) return size == 0 ? GROUP_BUSY : errno;
    if (counts) memcpy(counts, reading.counts, group->count * sizeof *counts);
    return reading.running_ns < reading.enabled_ns - reading.enabled_ns / 1000 ? GROUP_NOT_RUN : 0;
}

/* The kernel checks a group against an empty PMU, so only a trial shows whether it fits beside the NMI
 * watchdog. */
static int try_group(const event_group_t *group) {
    int cause = start_group(group);
    if (cause == 0) cause = read_group(group, NULL);
    switch_group(group, PERF_EVENT_IOC_DISABLE);
    return cause;
}

int join_group(event_group_t *group, const kernel_event_t *event) {
    struct perf_event_attr attributes = {
        .type = event->type,
        .size = sizeof attributes,
        .config = event->config,
        .read_format = PERF_FORMAT_GROUP | PERF_FORMAT_TOTAL_TIME_ENABLED | PERF_FORMAT_TOTAL_TIME_RUNNING,
        .disabled = group->count == 0,
        .inherit = 1,
        .pinned = group->count == 0,
        .exclude_kernel = !happens_in_kernel(event),
        .exclude_hv = 1};
    const int file =
        (int)syscall(SYS_perf_event_open, &attributes, 0, -1, group->count == 0 ? -1 : group->files[0], 0);
    if (file < 0) return errno;
    group->files[group->count++] = file;
    const int cause = try_group(group);
    if (cause != 0) close(group->files[--group->count]);
    return cause;
}

int probe_cycles(void) {
    event_group_t group = {0};
    const int cause = join_group(&group, kernel_event(CYCLES_EVENT));
    if (cause == 0) close(group.files[0]);
    return cause;
}

bool may_reach_idle_counters(void) {
    int cause = probe_cycles();
    const int32_t home = current_cpu();
    cpu_set_t allowed;
    if (cause != 0 || sched_getaffinity(0, sizeof allowed, &allowed) != 0) return cause == GROUP_NOT_RUN;
    for (int32_t cpu = 0; cpu < CPU_SETSIZE && cause != GROUP_NOT_RUN; cpu++) {
        if (CPU_ISSET((size_t)cpu, &allowed) && pin_to_cpu(cpu)) cause = probe_cycles();
    }
    if (home >= 0) pin_to_cpu(home);
    sched_setaffinity(0, sizeof allowed, &allowed);
    return cause == GROUP_NOT_RUN;
}
