/* The ranges and ticks of a panel, as gnuplot commands. */
#ifndef HARNESS_REPORT_AXES_H
#define HARNESS_REPORT_AXES_H

#include "report/figure.h"

typedef struct extent {
    double low, high;
} extent_t;

static inline scale_t scale_of(const json_t *panel, const char *axis) {
    return (scale_t)number_of(json_object_get(panel, axis), "scale");
}

static inline mark_t mark_of(const json_t *series) {
    return (mark_t)number_of(series, "mark");
}

/* Whether the panel's scales have a place for the point: a logarithmic one has none for 0. */
bool can_place(const json_t *panel, const json_t *series, const json_t *point);

/* Sets up the axis "x" or "y", and returns its range. */
extent_t append_axis(bytes_t *script, const json_t *panel, const char *axis);

#endif
