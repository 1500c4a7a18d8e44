/* The kernel's generic events, opened directly. They count where PAPI lacks a preset for the processor, and
 * where it turns off all of perf_event since the processor is newer than its libpfm4. */
#ifndef HARNESS_BASE_KERNEL_EVENTS_H
#define HARNESS_BASE_KERNEL_EVENTS_H

#include "base/lists.h"

enum { MAX_EVENTS = 32 };

#define CYCLES_EVENT "PAPI_TOT_CYC"
#define INSTRUCTIONS_EVENT "PAPI_TOT_INS"

typedef struct kernel_event {
    const char *name; /* PAPI's */
    uint32_t type;
    uint64_t config;
    const char *meaning; /* NULL where it depends on the processor */
} kernel_event_t;

/* NULL if `name` is none of them. */
const kernel_event_t *kernel_event(const char *name);

/* The name under which the kernel's nearest event stands in for one of PAPI's presets, which counts something
 * else; NULL for any other name. */
const char *stand_in_for(const char *name);

/* Whether it is counted by the kernel alone, without a PMU. */
bool is_software_event(const kernel_event_t *event);

/* Such an event reads 0 in user mode, so it is counted in both. */
bool happens_in_kernel(const kernel_event_t *event);

/* Their names, NULL-terminated. */
const char *const *kernel_event_names(void);

const char *kernel_event_meaning(const kernel_event_t *event);

/* Events that are counted together, in this thread and in those that it starts later. Start one as {0}. */
typedef struct event_group {
    int files[MAX_EVENTS];
    uint32_t count;
} event_group_t;

/* Why a group does not count, beside the positive values of errno. */
enum { GROUP_BUSY = -1, GROUP_NOT_RUN = -2 };

/* These return 0 or such a cause. The first adds the event only if the group still runs with it. */
int join_group(event_group_t *group, const kernel_event_t *event);
int start_group(const event_group_t *group);
int read_group(const event_group_t *group, int64_t *counts);

/* Whether cycles can be counted on this CPU now. */
int probe_cycles(void);

/* Whether this process may run on a CPU where they open and do not run, as on an E-core. */
bool may_reach_idle_counters(void);

#endif
