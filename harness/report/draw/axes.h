/* The axes of a panel. */
#ifndef HARNESS_REPORT_DRAW_AXES_H
#define HARNESS_REPORT_DRAW_AXES_H

#include "report/draw/figure.h"

/* An axis as it is drawn: the values at its two ends, and its length in pixels. */
typedef struct ruler {
    axis_t axis;
    double low, high, length;
    bool is_whole; /* whether all its values are whole numbers, as its ticks then are */
} ruler_t;

ruler_t make_ruler(const panel_t *panel, bool is_x, double length);

/* The pixels from its low end to `value`. */
double place_on(const ruler_t *ruler, double value);

/* Appends the gnuplot commands that set it up. */
void append_axis(bytes_t *script, const ruler_t *ruler, bool is_x);

/* The width of the longest label of a tick, in pixels. */
double widest_tick(const ruler_t *ruler, bool is_x);

#endif
