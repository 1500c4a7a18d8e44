#include "report/axes.h"

#include "base/escape.h"
#include "report/text_width.h"

typedef struct tick {
    const char *label;
    double value;
} tick_t;

typedef LIST(tick_t) ticks_t;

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

static void add_tick(ticks_t *ticks, const ruler_t *ruler, const char *label, double value) {
    if (value >= ruler->low && value <= ruler->high)
        APPEND(*ticks, (tick_t){label ? label : lasting_text("%g", value), value});
}

/* The ticks of the ruler, which thin out as `thinning` rises from 0. */
static ticks_t make_ticks(const ruler_t *ruler, int32_t thinning) {
    ticks_t ticks = {0};
    if (ruler->axis.scale == LOGARITHMIC) {
        const char *const steps =
            (const char *const[]){"123456789", "12357", "125", "13", "1"}[thinning < 4 ? thinning : 4];
        for (int32_t power = (int32_t)floor(log10(ruler->low)); power <= (int32_t)log10(ruler->high);
             power += thinning < 4 ? 1 : thinning - 3) {
            for (const char *step = steps; *step; step++) {
                add_tick(&ticks, ruler, NULL, (*step - '0') * pow(10, power));
                /* A narrow axis may hold only one of 1 and 2. */
                if (*step == '1' && ruler->high < 3 * ruler->low)
                    add_tick(&ticks, ruler, NULL, 1.5 * pow(10, power));
            }
        }
    } else if (ruler->axis.scale == POWERS_OF_TWO) {
        const int32_t last = (int32_t)floor(log2(ruler->high));
        for (int32_t power = (int32_t)ceil(log2(ruler->low)); power <= last; power += thinning + 1)
            add_tick(&ticks, ruler, last <= 12 ? NULL : lasting_text("2^%d", power), exp2(power));
    } else {
        const int32_t decade = thinning / 3;
        const double step = (const double[]){1, 2, 5}[thinning % 3] *
                            pow(10, floor(log10(ruler->high - ruler->low)) - 1 + decade);
        for (int64_t count = (int64_t)ceil(ruler->low / step); (double)count * step <= ruler->high; count++) {
            const double value = (double)count * step;
            if (!ruler->is_whole || fabs(value - round(value)) < step / 4)
                add_tick(&ticks, ruler, NULL, value);
        }
    }
    return ticks;
}

/* One tick would give no scale, so the outermost of the denser ones then stay. */
static ticks_t thinned(const ruler_t *ruler, ticks_t denser, int32_t thinning) {
    const ticks_t ticks = make_ticks(ruler, thinning);
    if (ticks.count >= 2 || denser.count <= 2) return ticks;
    denser.items[1] = denser.items[denser.count - 1];
    denser.count = 2;
    return denser;
}

static bool are_apart(ticks_t ticks, const ruler_t *ruler, bool is_x) {
    const double least = ruler->axis.scale == LINEAR ? ruler->length / 9 : 0;
    for (size_t at = 1; at < ticks.count; at++) {
        const tick_t *left = &ticks.items[at - 1], *right = &ticks.items[at];
        const double room =
            is_x ? (text_width(left->label, TEXT_FONT) + text_width(right->label, TEXT_FONT)) / 2 + 14
                 : TEXT_FONT + 4;
        if (place_on(ruler, right->value) - place_on(ruler, left->value) < fmax(room, least)) return false;
    }
    return true;
}

static ticks_t ticks_of(const ruler_t *ruler, bool is_x) {
    ticks_t ticks = {0};
    for (int32_t thinning = 0; ruler->axis.scale != ROWS && (thinning == 0 || !are_apart(ticks, ruler, is_x));
         thinning++)
        ticks = thinned(ruler, ticks, thinning);
    return ticks;
}

double widest_tick(const ruler_t *ruler, bool is_x) {
    const ticks_t ticks = ticks_of(ruler, is_x);
    double widest = 0;
    EACH(tick, ticks)
        widest = fmax(widest, text_width(tick->label, TEXT_FONT));
    return widest;
}

void append_axis(bytes_t *script, const ruler_t *ruler, bool is_x) {
    const char *name = is_x ? "x" : "y";
    const ticks_t ticks = ticks_of(ruler, is_x);
    bytes_printf(script, "  unset logscale %s; set %srange [%.9g:%.9g]", name, name, ruler->low, ruler->high);
    if (is_logarithmic(ruler->axis.scale)) bytes_printf(script, "; set logscale %s", name);
    bytes_printf(script, ticks.count > 0 ? "\n  set %stics nomirror out scale 0.5 (" : "\n  unset %stics",
                 name);
    EACH(tick, ticks) {
        append_gnuplot(script, tick->label);
        bytes_printf(script, " %.9g%s", tick->value, tick + 1 < ticks.items + ticks.count ? ", " : ")");
    }
    bytes_printf(script, "\n  set %slabel ", name);
    append_gnuplot(script, ruler->axis.label);
    bytes_printf(script, "\n");
}
