#include "record/warnings.h"

#define WIDE_SPREAD 0.2
#define FAR_ABOVE 1.25
/* Code, stacks and the ends of huge pages are resident too. */
#define RESIDENT_SLACK_BITS (8.0 * (4 << 20))

void add_warning(record_t *record, measure_t measure, const char *reason) {
    const char *earlier = or_empty(record->warnings);
    record->warnings =
        lasting_text("%s%s%s: %s", earlier, earlier[0] ? "; " : "", measure_symbols[measure], reason);
}

static void warn_of_times(record_t *record, measure_t measure, const times_t *times) {
    AUTO_FREE double *waits = allocate(times->each.count, sizeof *waits);
    size_t count = 0;
    EACH(timing, times->each)
        waits[count++] = timing->real_ns / timing->cpu_ns;
    const double wait = median(waits, count);
    if (wait > FAR_ABOVE)
        add_warning(record, measure, lasting_text("wall time is %.1f times CPU time", wait));
    if (spread_of(times) > WIDE_SPREAD)
        add_warning(record, measure,
                    lasting_text("the repetitions spread by %.0f%%", 100 * spread_of(times)));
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

bool is_doubted(const record_t *record, measure_t measure) {
    AUTO_FREE char *all = formatted("; %s", or_empty(record->warnings));
    AUTO_FREE char *opening = formatted("; %s: ", measure_symbols[measure]);
    return strstr(all, opening);
}

void say_warnings(const record_t *record, const char *name) {
    if (or_empty(record->warnings)[0]) say("warning: %s: %s", name, record->warnings);
}
