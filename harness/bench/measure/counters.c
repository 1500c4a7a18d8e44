#include "bench/measure/counters.h"

#include <dlfcn.h>
#include <errno.h>
#include <papi.h>

#include "base/files.h"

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

/* As opposed to a plug-in's, say. */
static bool is_of_perf_event(const char *name) {
    int code = 0;
    return PAPI_event_name_to_code(name, &code) == PAPI_OK &&
           PAPI_get_event_component(code) == PAPI_get_component_index("perf_event");
}

/* The value of a modifier, as in ":k" or ":k=0"; -1 if the name lacks it. */
static int modifier_in(const char *name, char letter) {
    for (const char *colon = strchr(name, ':'); colon; colon = strchr(colon + 1, ':')) {
        if (upper((uint8_t)colon[1]) != upper((uint8_t)letter)) continue;
        if (colon[2] == '\0' || colon[2] == ':') return 1;
        if (colon[2] == '=') return !strchr("0nN", colon[3]);
    }
    return -1;
}

/* To libpfm4, naming one of the modes u and k leaves out the other. PAPI heeds a mode only if it is spelled
 * with '=', and else counts the user's mode and not the kernel's. So both are spelled out. */
static const char *with_both_modes(const char *name) {
    const int user = modifier_in(name, 'u');
    const int kernel = modifier_in(name, 'k');
    if (user < 0 && kernel < 0) return name;
    return lasting_text("%s:u=%d:k=%d", name, user < 0 ? kernel == 0 : user, kernel < 0 ? user == 0 : kernel);
}

/* A set of the kernel's events also counts the threads that are started later. */
static int create_set(counters_t *pass, const char *first_event) {
    pass->papi_set = PAPI_NULL;
    int status = PAPI_create_eventset(&pass->papi_set);
    if (status != PAPI_OK || !is_of_perf_event(first_event)) return status;

    status = PAPI_assign_eventset_component(pass->papi_set, PAPI_get_component_index("perf_event"));
    PAPI_option_t option = {.inherit = {.eventset = pass->papi_set, .inherit = PAPI_INHERIT_ALL}};
    return status == PAPI_OK ? PAPI_set_opt(PAPI_INHERIT, &option) : status;
}

/* Only adding an event tells whether it counts: querying it succeeds even without a PMU. */
static int add_papi(counters_t *pass, const char *name) {
    const int status = pass->count == 0 ? create_set(pass, name) : PAPI_OK;
    return status == PAPI_OK ? PAPI_add_named_event(pass->papi_set, with_both_modes(name)) : status;
}

#define LOWER_PARANOIA "as root, run sysctl kernel.perf_event_paranoid=2"

/* Debian's and Ubuntu's levels above 2 hold even against CAP_PERFMON. */
static bool is_very_paranoid(void) {
    AUTO_BYTES level = {0};
    return read_file("/proc/sys/kernel/perf_event_paranoid", &level, NULL) == SAPQ_OK &&
           strtol(level.data, NULL, 10) > 2;
}

static const char *forbidden_remedy(void) {
    return is_very_paranoid()
               ? LOWER_PARANOIA
               : "in a container, allow the perf_event_open system call; to count the kernel too, "
                 "run sysctl kernel.perf_event_paranoid=1 as root";
}

/* `cause` is one of a group. */
static void explain(counter_t *note, int cause) {
    if (cause == EACCES || cause == EPERM) {
        note_unavailable(note, "forbidden", strerror(cause), forbidden_remedy());
    } else if (cause == GROUP_BUSY) {
        note_unavailable(note, "busy", "another user holds the counters",
                         "stop other profilers, or run sysctl kernel.nmi_watchdog=0 as root");
    } else if (cause == GROUP_NOT_RUN) {
        note_unavailable(note, "not run",
                         "it was not counted all the time, as on the E-cores of a hybrid processor",
                         "start sapq with taskset -c on the CPUs in /sys/devices/cpu_core/cpus");
    } else if (probe_cycles() == 0) {
        note_unavailable(note, "absent", "the PMU works, but this event is not defined for this processor",
                         "name one of its own events, which papi_native_avail in papi-tools lists");
    } else {
        note_unavailable(note, "absent", cause == ENOENT ? "the kernel offers no PMU" : strerror(cause),
                         "use a machine that exposes its PMU, or --instructions, or sapq profile --simulate");
    }
}

/* PAPI turns its kernel events off at a high paranoid level, even for root, and on a processor that it does
 * not know. */
static void explain_disabled(counter_t *note) {
    const int probed = probe_cycles();
    if (probed != 0 && !is_very_paranoid()) {
        explain(note, probed);
        return;
    }
    note_unavailable(
        note, is_very_paranoid() ? "forbidden" : "absent",
        as_utf8(lasting_text("PAPI has turned its events off, and says: %s", perf_disabled())),
        is_very_paranoid() ? LOWER_PARANOIA : "install a PAPI and a libpfm4 that know this processor");
}

static void explain_papi(counter_t *note, const char *name, int cause) {
    int code = 0;
    sapq_error_t nearest = {0};
    const bool is_known = PAPI_event_name_to_code(name, &code) == PAPI_OK;
    /* With its events off, PAPI still knows the names of the presets, and those that a plug-in has given it.
     */
    const bool would_be_known = strncmp(name, "PAPI_", 5) == 0 || strstr(name, "sde:::") == name;
    if (perf_disabled() && (is_known || !would_be_known)) {
        explain_disabled(note);
    } else if (cause == PAPI_EPERM) {
        explain(note, EPERM);
    } else if (is_known) {
        const int probed = probe_cycles();
        explain(note, probed == 0 ? ENOENT : probed);
    } else {
        sapq_choose_word(name, kernel_event_names(), "event", NULL, &nearest);
        note->unknown = true;
        note->unavailable = as_utf8(nearest.message);
        note->remedy = "papi_avail and papi_native_avail, in papi-tools, list the names";
    }
}

/* A preset is given with the processor's own events that make it up. */
static const char *papi_meaning(const char *name) {
    g_autofree PAPI_event_info_t *info = allocate(1, sizeof *info);
    int code = 0;
    if (strncmp(name, "perf::", 6) == 0 && kernel_event(name))
        return kernel_event_meaning(kernel_event(name));
    if (PAPI_event_name_to_code(name, &code) != PAPI_OK || PAPI_get_event_info(code, info) != PAPI_OK)
        return NULL;
    texts_t parts = {0};
    for (uint32_t at = 0; (code & PAPI_PRESET_MASK) && at < info->count && at < PAPI_MAX_INFO_TERMS; at++)
        APPEND(parts, info->name[at]);
    if (!info->long_descr[0]) return NULL;
    return as_utf8(
        lasting_text("%s%s%s", info->long_descr, parts.count > 0 ? ", from " : "", joined(parts, " and ")));
}

/* Puts the event into the first pass that takes it, or a new one. `direct` is NULL to go through PAPI.
 * Returns 0, or why even a new pass refused it. */
static int add_to_pass(passes_t *passes, const char *name, const kernel_event_t *direct) {
    int cause = 0;
    passes->pass[passes->count] = (counters_t){.direct = direct};
    for (uint32_t at = 0; at <= passes->count; at++) {
        counters_t *pass = &passes->pass[at];
        if (pass->direct != (direct != NULL)) continue;
        cause = direct ? join_group(&pass->group, direct) : add_papi(pass, name);
        if (cause != 0) continue;
        pass->names[pass->count++] = name;
        passes->count += at == passes->count;
        return 0;
    }
    return cause;
}

/* PAPI does not tell for how long an event ran, so it is not trusted where a core may count nothing. */
static void place_event(passes_t *passes, const char *name, bool has_papi, bool may_idle, counter_t *note) {
    const kernel_event_t *direct = kernel_event(name);
    if (!direct && may_idle && is_of_perf_event(name)) {
        explain(note, GROUP_NOT_RUN);
        return;
    }
    int cause = direct && (!has_papi || may_idle || happens_in_kernel(direct))
                    ? PAPI_ENOEVNT
                    : add_to_pass(passes, name, NULL);
    if (cause == PAPI_OK) {
        note->source = "PAPI";
        note->meaning = papi_meaning(name);
    } else if (!direct) {
        explain_papi(note, name, cause);
    } else if ((cause = add_to_pass(passes, name, direct)) != 0) {
        explain(note, cause);
    } else {
        note->source = "perf_event_open";
        note->meaning = kernel_event_meaning(direct);
    }
}

void counters_open(counters_t *counters, texts_t events, uint32_t pass, counter_list_t *notes) {
    *counters = (counters_t){0};
    g_autofree passes_t *passes = allocate(1, sizeof *passes);
    /* If a plug-in has brought in libsde for events of its own, PAPI must be able to see it. */
    dlopen("libsde.so.1", RTLD_NOW | RTLD_NOLOAD | RTLD_GLOBAL);
    const bool ready =
        PAPI_is_initialized() != PAPI_NOT_INITED || PAPI_library_init(PAPI_VER_CURRENT) == PAPI_VER_CURRENT;
    const bool has_papi = ready && !perf_disabled(), may_idle = may_reach_idle_counters();
    texts_t wanted = {0};
    EACH_OF(name, events)
        APPEND(wanted, name);
    for (size_t at = 0; at < lesser(wanted.count, MAX_EVENTS); at++) {
        const char *name = wanted.items[at];
        if (find_counter(*notes, name)) continue;
        counter_t *note = counter_at(notes, name);
        if (ready || kernel_event(name)) {
            place_event(passes, name, has_papi, may_idle, note);
        } else {
            note_unavailable(note, "absent", "PAPI does not start",
                             "check that libpapi matches the headers that sapq was built with");
        }
        const bool pmu_works = note->unavailable && probe_cycles() == 0;
        if (pmu_works && stand_in_for(name)) APPEND(wanted, stand_in_for(name));
    }
    if (passes->count == 0) return;
    *counters = passes->pass[pass % passes->count];
    counters->passes = passes->count;
    counters->failure = counters->direct                            ? start_group(&counters->group)
                        : PAPI_start(counters->papi_set) == PAPI_OK ? 0
                                                                    : GROUP_BUSY;
}

counts_t counters_read(counters_t *counters) {
    counts_t counts = {{0}};
    long long values[MAX_EVENTS];
    if (counters->count == 0 || counters->failure != 0) return counts;
    if (counters->direct) {
        counters->failure = read_group(&counters->group, counts.of);
        return counts;
    }
    counters->failure = PAPI_read(counters->papi_set, values) == PAPI_OK ? 0 : GROUP_BUSY;
    for (uint32_t at = 0; at < counters->count && counters->failure == 0; at++)
        counts.of[at] = values[at];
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
        if (counters->failure != 0) {
            explain(note, counters->failure);
        } else {
            *figure_in(note, where) = (double)counts->of[at] / per;
        }
    }
}

static bool needs_pmu(const char *name) {
    const kernel_event_t *event = kernel_event(name);
    return event ? !is_software_event(event) : is_of_perf_event(name);
}

void counters_drop_silent(counters_t *counters, record_t *repetition) {
    const counts_t totals = counters_read(counters);
    for (uint32_t at = 0; at < counters->count && counters->failure == 0; at++) {
        const char *name = counters->names[at];
        if (totals.of[at] != 0 || !needs_pmu(name)) continue;

        counter_t *note = counter_at(&repetition->counters, name);
        note->build = note->query = NAN;
        note_unavailable(
            note, "silent",
            "it never counted, so it either never happens or is filtered out, as by a hypervisor",
            "try it with perf stat on a program in which it must happen");
        EACH(phase, repetition->phases) {
            counter_t *in_phase = find_counter(phase->counters, name);
            if (in_phase) in_phase->count = NAN;
        }
    }
}
