/* Reasons to doubt a figure. docs/measures.md lists them with their thresholds. */
#ifndef HARNESS_BENCH_RECORD_WARNINGS_H
#define HARNESS_BENCH_RECORD_WARNINGS_H

#include "bench/record/record.h"

#define MOST_UNCERTAINTY 0.1
#define FAR_ABOVE 1.25

/* Whether their median is too uncertain, or the clock ran far ahead of the CPU. */
bool is_unsteady(const times_t *times);

/* `reason` holds no semicolon. */
void add_warning(record_t *record, measure_t measure, const char *reason);

/* Takes them in the form that results have, which names the measure of each. NULL gives none. */
void set_warnings(record_t *record, const char *stored);

/* Adds those that the figures of an ok record show by themselves. */
void warn_of_figures(record_t *record);

/* Prints the record's warnings, if it has any, to standard error. */
void say_warnings(const record_t *record, const char *name);

/* The distance between the extremes, as a share of the median; NaN for one repetition. */
static inline double spread_of(const times_t *times) {
    return times->each.count < 2 ? NAN : (times->max_ns - times->min_ns) / times->ns;
}

#endif
