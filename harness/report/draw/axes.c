#include "report/draw/axes.h"

#include "base/escape.h"
#include "report/draw/text_width.h"

/* The least room between two ticks, in pixels. */
enum { ROOM_ALONG_X = 56, ROOM_ALONG_Y = 24 };

enum { MOST_TICKS = 20 };

static void include(ruler_t *ruler, double value) {
    if (value <= 0 && is_logarithmic(ruler->axis.scale)) return;
    ruler->low = fmin(ruler->low, value);
    ruler->high = fmax(ruler->high, value);
}

/* Widens both ends by a share of the range. */
static void pad(ruler_t *ruler, double share) {
    if (is_logarithmic(ruler->axis.scale)) {
        const double span = ruler->high / ruler->low, margin = fmax(pow(span, share), sqrt(2.1 / span));
        ruler->low /= margin;
        ruler->high *= margin;
    } else {
        const double margin = ruler->high > ruler->low ? (ruler->high - ruler->low) * share : 1;
        ruler->low -= ruler->low == 0 ? 0 : margin;
        ruler->high += margin;
    }
}

ruler_t make_ruler(const panel_t *panel, bool is_x, double length) {
    ruler_t ruler = {is_x ? panel->x : panel->y, INFINITY, -INFINITY, length, is_x && panel->y.scale != ROWS};
    /* A row's label stands above its bar. */
    if (ruler.axis.scale == ROWS)
        return (ruler_t){ruler.axis, (double)panel->rows.count + 0.35, 0.25, length, false};
    /* Values, with their spreads and levels, run along y, but along x in a panel of rows. */
    const bool holds_values = is_x == (panel->y.scale == ROWS);
    bool labelled = false;
    if (ruler.axis.scale == LINEAR && holds_values) include(&ruler, 0);
    EACH_OF(series, panel->series) {
        EACH(point, series->points) {
            if (!holds_values && series->mark == LEVEL) continue;
            include(&ruler, holds_values ? point->low : point->x);
            include(&ruler, holds_values ? point->high : point->x);
            ruler.is_whole = ruler.is_whole && point->x == round(point->x);
            labelled = labelled || point->label;
        }
    }
    if (ruler.low > ruler.high) ruler.low = ruler.high = 1;
    pad(&ruler, labelled ? 0.12 : 0.05);
    return ruler;
}

double place_on(const ruler_t *ruler, double value) {
    return ruler->length * (is_logarithmic(ruler->axis.scale)
                                ? log(value / ruler->low) / log(ruler->high / ruler->low)
                                : (value - ruler->low) / (ruler->high - ruler->low));
}

/* The least of 1, 2 and 5 times a power of ten that is at least `least`. */
static double round_step(double least) {
    const double power = pow(10, floor(log10(least)));
    const double times = least / power;
    return power * (times <= 1 ? 1 : times <= 2 ? 2 : times <= 5 ? 5 : 10);
}

/* The first tick, and how each leads to the next. */
typedef struct spacing {
    double first, step;
    bool multiplies;
} spacing_t;

/* gnuplot places the ticks. It takes no account of a panel's size, so it is told how far apart. */
static spacing_t spacing_of(const ruler_t *ruler, bool is_x) {
    const double most_steps = ruler->length / (is_x ? ROOM_ALONG_X : ROOM_ALONG_Y);
    const double span = ruler->high / ruler->low;
    const bool is_binary = ruler->axis.scale == POWERS_OF_TWO;
    if (is_binary || (ruler->axis.scale == LOGARITHMIC && span >= 6)) {
        /* A short axis might hold only one power of ten, so it doubles from a round number. */
        const double base = is_binary || span < 100 ? 2 : 10;
        const double power = pow(base, ceil(log(ruler->low) / log(base)));
        const double factor = pow(base, ceil(log(span) / log(base) / most_steps));
        return (spacing_t){is_binary || base == 10 ? power : round_step(ruler->low), factor, true};
    }

    /* On a logarithmic axis, even steps are closest at its high end. */
    const double range =
        ruler->axis.scale == LOGARITHMIC ? ruler->high * log(span) : ruler->high - ruler->low;
    const double step = fmax(round_step(range / fmin(most_steps, 9)), ruler->is_whole ? 1 : 0);
    return (spacing_t){ceil(ruler->low / step) * step + 0.0, step, false};
}

static bool shows_exponents(const ruler_t *ruler) {
    return ruler->axis.scale == POWERS_OF_TWO && ruler->high >= 1 << 13;
}

double widest_tick(const ruler_t *ruler, bool is_x) {
    if (shows_exponents(ruler)) return text_width("2^20", TEXT_FONT);
    const spacing_t spacing = spacing_of(ruler, is_x);
    double widest = 0;
    for (int count = 0; count < MOST_TICKS; count++) {
        const double tick = spacing.multiplies ? spacing.first * pow(spacing.step, count)
                                               : spacing.first + count * spacing.step;
        if (tick <= ruler->high) widest = fmax(widest, text_width(lasting_text("%g", tick), TEXT_FONT));
    }
    return widest;
}

void append_axis(bytes_t *script, const ruler_t *ruler, bool is_x) {
    const char *name = is_x ? "x" : "y";
    bytes_printf(script, "  unset logscale %s; set %srange [%.9g:%.9g]\n", name, name, ruler->low,
                 ruler->high);
    if (is_logarithmic(ruler->axis.scale))
        bytes_printf(script, "  set logscale %s %d\n", name, ruler->axis.scale == POWERS_OF_TWO ? 2 : 10);

    if (ruler->axis.scale == ROWS) {
        bytes_printf(script, "  unset %stics\n", name);
    } else {
        const spacing_t spacing = spacing_of(ruler, is_x);
        bytes_printf(script, "  set %stics nomirror out scale 0.5 format \"%s\" %slogscale %.15g, %.15g\n",
                     name, shows_exponents(ruler) ? "2^%L" : "%g", spacing.multiplies ? "" : "no",
                     spacing.first, spacing.step);
    }

    bytes_printf(script, "  set %slabel ", name);
    append_gnuplot(script, ruler->axis.label);
    bytes_printf(script, "\n");
}
