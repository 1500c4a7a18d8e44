#include "bench/record/warnings.h"

/* Code, stacks and the ends of huge pages are resident too. */
#define RESIDENT_SLACK_BITS (8.0 * (4 << 20))

void add_warning(record_t *record, measure_t measure, const char *reason) {
    const char *earlier = or_empty(record->warnings);
    record->warnings =
        lasting_text("%s%s%s: %s", earlier, earlier[0] ? "; " : "", measure_symbols[measure], reason);
    record->doubted[measure] = true;
}

void set_warnings(record_t *record, const char *stored) {
    record->warnings = stored;
    g_auto(GStrv) warnings = g_strsplit(or_empty(stored), "; ", -1);
    for (char **warning = warnings; *warning; warning++) {
        (*warning)[strcspn(*warning, ":")] = '\0';
        for (measure_t measure = 0; measure < MEASURES; measure++)
            record->doubted[measure] |= same_text(*warning, measure_symbols[measure]);
    }
}

/* The median of wall time over CPU time. */
static double wait_in(const times_t *times) {
    g_autofree double *waits = allocate(times->each.count, sizeof *waits);
    for (size_t at = 0; at < times->each.count; at++)
        waits[at] = times->each.items[at].real_ns / times->each.items[at].cpu_ns;
    return median(waits, times->each.count);
}

static double uncertainty_of(const times_t *times) {
    g_autofree double *real_ns = allocate(times->each.count, sizeof *real_ns);
    for (size_t at = 0; at < times->each.count; at++)
        real_ns[at] = times->each.items[at].real_ns;
    return median_uncertainty(real_ns, times->each.count);
}

bool is_unsteady(const times_t *times) {
    return wait_in(times) > FAR_ABOVE || uncertainty_of(times) > MOST_UNCERTAINTY;
}

static void warn_of_times(record_t *record, measure_t measure, const times_t *times) {
    if (wait_in(times) > FAR_ABOVE)
        add_warning(record, measure, lasting_text("wall time is %.1f times CPU time", wait_in(times)));
    if (uncertainty_of(times) > MOST_UNCERTAINTY)
        add_warning(record, measure,
                    lasting_text("the median is uncertain by %.0f%%, since the repetitions spread by %.0f%%",
                                 100 * uncertainty_of(times), 100 * spread_of(times)));
}

void warn_of_figures(record_t *record) {
    record->warnings = or_empty(record->warnings);
    if (record->space_bits == 0)
        add_warning(record, SPACE, "it is 0, so the structure's memory is not counted (see sapq/heap.h)");
    warn_of_times(record, BUILD_TIME, &record->times[TIMED_BUILD]);
    if (record->rss_peak_bits > FAR_ABOVE * record->build_peak_bits + RESIDENT_SLACK_BITS)
        add_warning(record, BUILD_SPACE,
                    lasting_text("resident memory rose to %.1f MB, and only %.1f MB is counted",
                                 record->rss_peak_bits / 8e6, record->build_peak_bits / 8e6));
    warn_of_times(record, QUERY_TIME, &record->times[TIMED_QUERY]);
}

void say_warnings(const record_t *record, const char *name) {
    if (or_empty(record->warnings)[0]) say("warning: %s: %s", name, record->warnings);
}
