/* A figure: panels of series above one legend. */
#ifndef HARNESS_REPORT_DRAW_FIGURE_H
#define HARNESS_REPORT_DRAW_FIGURE_H

#include <math.h>

#include "base/lists.h"

typedef enum scale {
    LINEAR,
    LOGARITHMIC,
    POWERS_OF_TWO, /* logarithmic, with ticks such as 2^20 */
    ROWS           /* for y only: a labelled row for each bar */
} scale_t;

typedef enum mark {
    CURVE,   /* joined points, with whiskers where they have a spread */
    POINTS,  /* the same, not joined */
    ARROWS,  /* from each point of an even place to the next */
    LEVEL,   /* a line across the panel at its one value: y, or x in a panel of rows */
    OUTLINE, /* a thin line without points */
    BARS     /* each point is a row's segment, from `low` to `high` */
} mark_t;

/* The shape chooses the marker and the dashes, or a bar's hatching, so that none depends on colour alone. */
typedef struct look {
    const char *colour;
    uint32_t shape;
} look_t;

/* The first shapes are filled, from a circle on, and the same follow hollow. */
enum { HOLLOW = 5, CROSS = 10, SHAPES = 14 };

typedef struct point {
    double x, y, low, high;
    const char *label; /* or NULL */
    bool doubted;      /* its cell has a warning about what is drawn */
    bool parted;       /* no line comes to it from the last */
} point_t;

typedef struct series {
    const char *label;
    look_t look;
    mark_t mark;
    bool ordered; /* its points are joined as they were added, and not by x */
    LIST(point_t) points;
} series_t;

typedef struct axis {
    const char *label;
    scale_t scale;
} axis_t;

typedef struct panel {
    const char *title;
    axis_t x, y;
    LIST(series_t *) series;
    texts_t rows;
    bool is_wide; /* it has a row of the figure to itself, as a panel of rows has at first */
} panel_t;

/* What a figure can stand for on the first page, in the order of that page. */
typedef enum role {
    NO_ROLE,
    CURVES_FORWARD,
    CURVES_BACK,
    SHARES_OF_PAIRS,
    COST_MODEL,
    AGAINST_N,
    AGAINST_SIGMA,
    AGAINST_TAU,
    PREFIX_FRONTIER,
    TEXT_FRONTIER,
    BUILD_FRONTIER,
    ROLES
} role_t;

enum { MOST_PANELS = 4 };

typedef struct figure {
    const char *name;   /* a few words for its files */
    const char *ending; /* a word that must end their name, or NULL */
    const char *title;
    const char *caption; /* its first sentence says what the figure shows */
    role_t role;
    double merit; /* the first page takes the first of the best in each role */
    LIST(panel_t *) panels;
    texts_t notes; /* under the legend */
} figure_t;

typedef LIST(figure_t *) figures_t;

figure_t *new_figure(figures_t *figures, const char *name, const char *title, const char *caption);
panel_t *add_panel(figure_t *figure, const char *title, axis_t x, axis_t y);

/* The panel's series called `label`, made if it is new. Series of one label share a legend entry. */
series_t *series_in(panel_t *panel, const char *label, look_t look, mark_t mark);

/* A point without a spread. */
static inline point_t point_at(double x, double y) {
    return (point_t){.x = x, .y = y, .low = y, .high = y};
}

/* One that is not finite is left out. */
void add_point(series_t *series, point_t point);

/* To an ordered series of ARROWS. */
void add_arrow(series_t *series, point_t from, point_t to);

static inline bool has_markers(const series_t *series) {
    return series->mark == CURVE || series->mark == POINTS;
}

/* Adds a row to a panel of rows, and returns its y. */
double add_bar_row(panel_t *panel, const char *label, bool doubted);

static inline bool is_logarithmic(scale_t scale) {
    return scale == LOGARITHMIC || scale == POWERS_OF_TWO;
}

/* Those of `figures` that have anything to show, with their points sorted. Points that a logarithmic scale
 * has no place for are taken out, and a note says so. A figure of over MOST_PANELS panels becomes several. */
figures_t ready_figures(figures_t figures);

#endif
