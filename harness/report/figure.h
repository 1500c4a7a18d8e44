/* A figure: panels of series above one legend, drawn by gnuplot. It is built up as JSON. */
#ifndef HARNESS_REPORT_FIGURE_H
#define HARNESS_REPORT_FIGURE_H

#include "base/json.h"

typedef enum scale {
    LINEAR,
    LOGARITHMIC,
    POWERS_OF_TWO, /* logarithmic, with ticks such as 2^20 */
    ROWS           /* for y only: a labelled row for each bar */
} scale_t;

typedef enum mark {
    CURVE,   /* joined points, with whiskers where they have a spread */
    DASHED,  /* the same with open points */
    LEVEL,   /* a line across the panel at its one value: y, or x in a panel of rows */
    OUTLINE, /* a thin line without points */
    BARS     /* each point is a row's segment, from `low` to `high` */
} mark_t;

/* Appends a figure to the array `figures`. This and the next two return borrowed values. */
json_t *add_figure_to(json_t *figures, const char *title, const char *caption);

json_t *add_panel(json_t *figure, const char *title, const char *x_label, scale_t x_scale,
                  const char *y_label, scale_t y_scale);

/* The panel's series called `label`, made if it is new. Series of one label share a legend entry. */
json_t *series_in(json_t *panel, const char *label, const char *colour, mark_t mark);

/* A point that is not finite is left out. */
void add_point(json_t *series, double x, double y, double low, double high);

/* Writes `text` beside a place in the panel. */
void add_note(json_t *panel, double x, double y, const char *text, const char *colour);

/* Adds a row to a panel of rows, and returns its y. */
double add_bar_row(json_t *panel, const char *label);

/* Writes NAME.dat and NAME.gp into `folder`, and runs that script, which writes NAME.svg, .pdf and .png. */
sapq_status_t draw_figure(json_t *figure, const char *folder, const char *name, sapq_error_t *error);

#endif
