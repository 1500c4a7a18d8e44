#include "measure/counters.h"

#include <dlfcn.h>
#include <errno.h>
#include <linux/perf_event.h>
#include <papi.h>
#include <sys/ioctl.h>
#include <sys/syscall.h>
#include <unistd.h>

/* PAPI turns off all of perf_event, software events too, on a processor newer than its libpfm4. The kernel's
 * generic events still work there, and are then opened directly. */
typedef struct kernel_event {
    const char *name;
    uint32_t type;
    uint64_t config;
} kernel_event_t;

#define READ_MISSES(cache) \
    ((cache) | PERF_COUNT_HW_CACHE_OP_READ << 8 | PERF_COUNT_HW_CACHE_RESULT_MISS << 16)

static const kernel_event_t kernel_events[] = {
    {CYCLES_EVENT, PERF_TYPE_HARDWARE, PERF_COUNT_HW_CPU_CYCLES},
    {INSTRUCTIONS_EVENT, PERF_TYPE_HARDWARE, PERF_COUNT_HW_INSTRUCTIONS},
    {"PAPI_BR_INS", PERF_TYPE_HARDWARE, PERF_COUNT_HW_BRANCH_INSTRUCTIONS},
    {"PAPI_BR_MSP", PERF_TYPE_HARDWARE, PERF_COUNT_HW_BRANCH_MISSES},
    {"PAPI_L1_DCM", PERF_TYPE_HW_CACHE, READ_MISSES(PERF_COUNT_HW_CACHE_L1D)},
    {"PAPI_TLB_DM", PERF_TYPE_HW_CACHE, READ_MISSES(PERF_COUNT_HW_CACHE_DTLB)},
    {"perf::CACHE-MISSES", PERF_TYPE_HARDWARE, PERF_COUNT_HW_CACHE_MISSES},
    {"perf::PAGE-FAULTS", PERF_TYPE_SOFTWARE, PERF_COUNT_SW_PAGE_FAULTS},
    {"perf::MINOR-FAULTS", PERF_TYPE_SOFTWARE, PERF_COUNT_SW_PAGE_FAULTS_MIN},
    {"perf::MAJOR-FAULTS", PERF_TYPE_SOFTWARE, PERF_COUNT_SW_PAGE_FAULTS_MAJ},
    {"perf::TASK-CLOCK", PERF_TYPE_SOFTWARE, PERF_COUNT_SW_TASK_CLOCK},
    {"perf::CPU-CLOCK", PERF_TYPE_SOFTWARE, PERF_COUNT_SW_CPU_CLOCK},
};

#define ABSENT_REMEDY "use a machine that exposes its PMU, or sapq profile --simulate"
#define FORBIDDEN_REMEDY "lower kernel.perf_event_paranoid with sysctl, or grant CAP_PERFMON"

typedef struct passes {
    counters_t pass[MAX_EVENTS];
    uint32_t count;
} passes_t;

static void note_unavailable(counter_t *note, const char *kind, const char *cause, const char *remedy) {
    note->unavailable = lasting_text("%s: %s", kind, cause);
    note->remedy = remedy;
}

/* Why PAPI cannot use perf_event, or NULL if it can. */
static const char *perf_disabled(void) {
    const int component = PAPI_get_component_index("perf_event");
    const PAPI_component_info_t *info = component < 0 ? NULL : PAPI_get_component_info(component);
    return !info ? "PAPI has no perf_event component" : info->disabled ? info->disabled_reason : NULL;
}

static const kernel_event_t *kernel_event(const char *name) {
    for (size_t at = 0; at < COUNT_OF(kernel_events); at++) {
        if (sapq_same_word(kernel_events[at].name, name)) return &kernel_events[at];
    }
    return NULL;
}

/* Joins the pass's group, which the kernel refuses if they cannot be counted together. Returns an errno. */
static int add_direct(counters_t *pass, const kernel_event_t *event) {
    struct perf_event_attr attributes = {.type = event->type,
                                         .size = sizeof attributes,
                                         .config = event->config,
                                         .read_format = PERF_FORMAT_GROUP,
                                         .disabled = pass->count == 0,
                                         .pinned = pass->count == 0,
                                         .exclude_kernel = 1,
                                         .exclude_hv = 1};
    pass->files[pass->count] =
        (int)syscall(SYS_perf_event_open, &attributes, 0, -1, pass->count == 0 ? -1 : pass->files[0], 0);
    return pass->files[pass->count] < 0 ? errno : 0;
}

/* Only adding an event tells whether it counts: querying it succeeds even without a PMU. */
static int add_papi(counters_t *pass, const char *name) {
    if (pass->count == 0) {
        pass->papi_set = PAPI_NULL;
        const int created = PAPI_create_eventset(&pass->papi_set);
        if (created != PAPI_OK) return created;
    }
    return PAPI_add_named_event(pass->papi_set, name);
}

static void explain_direct(counter_t *note, int cause) {
    if (cause == EACCES || cause == EPERM) {
        note_unavailable(note, "forbidden", strerror(cause), FORBIDDEN_REMEDY);
    } else {
        note_unavailable(note, "absent",
                         cause == ENOENT ? "the kernel has no PMU that counts it" : strerror(cause),
                         ABSENT_REMEDY);
    }
}

static void explain_papi(counter_t *note, const char *name, int cause) {
    int code = 0;
    const char *names[COUNT_OF(kernel_events) + 1] = {NULL};
    for (size_t at = 0; at < COUNT_OF(kernel_events); at++)
        names[at] = kernel_events[at].name;
    const bool known = PAPI_event_name_to_code(name, &code) == PAPI_OK;
    sapq_error_t nearest = {0};
    if (cause == PAPI_EPERM) {
        note_unavailable(note, "forbidden", PAPI_strerror(cause), FORBIDDEN_REMEDY);
    } else if (perf_disabled() && (known || strncmp(name, "perf::", 6) == 0)) {
        note_unavailable(note, "absent", perf_disabled(),
                         "install a libpfm4 that knows this processor, or use sapq profile --simulate");
    } else if (known || sapq_choose_word(name, names, "event", NULL, &nearest) == SAPQ_OK) {
        note_unavailable(note, "absent", "no PMU here counts it", ABSENT_REMEDY);
    } else {
        note->unavailable = as_utf8(nearest.message);
        note->remedy = "papi_avail and papi_native_avail, in papi-tools, list the names";
    }
}

/* Puts the event into the first pass that takes it, or a new one. */
static void place_event(passes_t *passes, const char *name, counter_t *note) {
    const kernel_event_t *direct = perf_disabled() ? kernel_event(name) : NULL;
    int cause = 0;
    passes->pass[passes->count] = (counters_t){.direct = direct};
    for (uint32_t at = 0; at <= passes->count; at++) {
        counters_t *pass = &passes->pass[at];
        if (pass->direct != (direct != NULL)) continue;
        cause = direct ? add_direct(pass, direct) : add_papi(pass, name);
        if (cause != 0) continue;
        pass->names[pass->count++] = name;
        passes->count += at == passes->count;
        note->source = direct ? "perf_event_open" : "PAPI";
        return;
    }
    if (direct) {
        explain_direct(note, cause);
    } else {
        explain_papi(note, name, cause);
    }
}

void counters_open(counters_t *counters, texts_t events, uint32_t pass, counter_list_t *notes) {
    *counters = (counters_t){0};
    AUTO_FREE passes_t *passes = allocate(1, sizeof *passes);
    /* If a plug-in has brought in libsde for events of its own, PAPI must be able to see it. */
    dlopen("libsde.so.1", RTLD_NOW | RTLD_NOLOAD | RTLD_GLOBAL);
    const bool ready =
        PAPI_is_initialized() != PAPI_NOT_INITED || PAPI_library_init(PAPI_VER_CURRENT) == PAPI_VER_CURRENT;
    EACH_OF(name, events) {
        if (find_counter(*notes, name) || name_at >= MAX_EVENTS) continue;
        if (ready) {
            place_event(passes, name, counter_at(notes, name));
        } else {
            note_unavailable(counter_at(notes, name), "absent", "PAPI does not start",
                             "check that libpapi matches the headers that sapq was built with");
        }
    }
    if (passes->count == 0) return;
    *counters = passes->pass[pass % passes->count];
    counters->passes = passes->count;
    counters->failed = counters->direct ? ioctl(counters->files[0], PERF_EVENT_IOC_ENABLE, 0) != 0
                                        : PAPI_start(counters->papi_set) != PAPI_OK;
}

counts_t counters_read(counters_t *counters) {
    counts_t counts = {{0}};
    long long values[MAX_EVENTS + 1]; /* the kernel puts their number first */
    if (counters->count == 0 || counters->failed) return counts;
    counters->failed = counters->direct ? read(counters->files[0], values, sizeof values) <= 0
                                        : PAPI_read(counters->papi_set, values + 1) != PAPI_OK;
    for (uint32_t at = 0; at < counters->count && !counters->failed; at++)
        counts.of[at] = values[at + 1];
    return counts;
}

void counters_add_since(counters_t *counters, const counts_t *start, counts_t *total) {
    const counts_t now = counters_read(counters);
    for (uint32_t at = 0; at < counters->count; at++)
        total->of[at] += now.of[at] - start->of[at];
}

void counters_note(const counters_t *counters, const counts_t *counts, double per, counter_list_t *notes,
                   counted_in_t where) {
    for (uint32_t at = 0; at < counters->count; at++) {
        counter_t *note = counter_at(notes, counters->names[at]);
        if (counters->failed) {
            note_unavailable(note, "busy", "the counters could not be started or read",
                             "stop other profilers and the NMI watchdog, or name fewer events");
        } else {
            *figure_in(note, where) = (double)counts->of[at] / per;
        }
    }
}
