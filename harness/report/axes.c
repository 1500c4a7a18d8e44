#include "report/axes.h"

#include "base/escape.h"

static bool is_logarithmic(scale_t scale) {
    return scale == LOGARITHMIC || scale == POWERS_OF_TWO;
}

bool can_place(const json_t *panel, const json_t *series, const json_t *point) {
    const bool has_x =
        mark_of(series) == LEVEL || !is_logarithmic(scale_of(panel, "x")) || number_of(point, "x") > 0;
    return has_x && (!is_logarithmic(scale_of(panel, "y")) || number_of(point, "y") > 0);
}

static void include(extent_t *extent, double value, scale_t scale) {
    if (value > 0 || !is_logarithmic(scale))
        *extent = (extent_t){fmin(extent->low, value), fmax(extent->high, value)};
}

static extent_t extent_of_data(const json_t *panel, const char *axis) {
    const scale_t scale = scale_of(panel, axis);
    /* Values, with their spreads and levels, run along y, but along x in a panel of rows. */
    const bool holds_values = (axis[0] == 'x') == (scale_of(panel, "y") == ROWS);
    extent_t extent = {INFINITY, -INFINITY};
    if (scale == LINEAR && holds_values) include(&extent, 0, scale);
    FOR_EACH(series, json_object_get(panel, "series")) {
        FOR_EACH(point, json_object_get(series, "points")) {
            if (!can_place(panel, series, point) || (!holds_values && mark_of(series) == LEVEL)) continue;
            include(&extent, number_of(point, holds_values ? "low" : axis), scale);
            include(&extent, number_of(point, holds_values ? "high" : axis), scale);
        }
    }
    return extent.low <= extent.high ? extent : (extent_t){1, 1};
}

static void append_tick(bytes_t *ticks, const char *label, double value) {
    bytes_printf(ticks, "%s", ticks->length > 0 ? ", " : "");
    append_gnuplot(ticks, label);
    bytes_printf(ticks, " %.9g", value);
}

/* gnuplot's own would leave a range within one decade without any. */
static void logarithmic_ticks(bytes_t *ticks, extent_t extent) {
    const double decades = log10(extent.high / extent.low);
    const char *const steps = decades > 2.7   ? "1"
                              : decades > 1.1 ? "125"
                              : decades > 0.5 ? "12357"
                                              : "123456789";
    const int stride = (int)(decades / 7) + 1;
    for (int power = (int)floor(log10(extent.low)); power <= (int)ceil(log10(extent.high)); power += stride) {
        for (const char *step = steps; *step; step++) {
            const double value = (*step - '0') * pow(10, power);
            AUTO_FREE char *label = formatted("%g", value);
            append_tick(ticks, label, value);
        }
    }
}

static void binary_ticks(bytes_t *ticks, extent_t extent) {
    const int first = (int)ceil(log2(extent.low)), last = (int)floor(log2(extent.high));
    for (int power = first; power <= last; power += (last - first) / 7 + 1) {
        AUTO_FREE char *label =
            last <= 12 && power >= 0 ? formatted("%.0f", exp2(power)) : formatted("2^%d", power);
        append_tick(ticks, label, exp2(power));
    }
}

static extent_t padded(extent_t extent, scale_t scale) {
    if (is_logarithmic(scale)) {
        const double span = extent.high / extent.low, margin = fmax(pow(span, 0.05), sqrt(2.1 / span));
        return (extent_t){extent.low / margin, extent.high * margin};
    }
    const double margin = extent.high > extent.low ? (extent.high - extent.low) / 20 : 1;
    return (extent_t){extent.low == 0 ? 0 : extent.low - margin, extent.high + margin};
}

extent_t append_axis(bytes_t *script, const json_t *panel, const char *axis) {
    const scale_t scale = scale_of(panel, axis);
    const json_t *rows = json_object_get(panel, "rows");
    const extent_t extent = scale == ROWS ? (extent_t){(double)json_array_size(rows) + 0.6, 0.4}
                                          : padded(extent_of_data(panel, axis), scale);
    AUTO_BYTES ticks = {0};
    if (scale == LOGARITHMIC) logarithmic_ticks(&ticks, extent);
    if (scale == POWERS_OF_TWO) binary_ticks(&ticks, extent);
    if (scale == ROWS) {
        FOR_EACH(row, rows) append_tick(&ticks, json_string_value(row), (double)row_at + 1);
    }
    bytes_printf(script, "  unset logscale %s; set %srange [%.9g:%.9g]", axis, axis, extent.low, extent.high);
    if (is_logarithmic(scale)) bytes_printf(script, "; set logscale %s", axis);
    bytes_printf(script, ticks.length > 0 ? "\n  set %stics (%s)\n" : "\n  set %stics autofreq%s\n", axis,
                 ticks.length > 0 ? ticks.data : "");
    bytes_printf(script, "  set %slabel ", axis);
    append_gnuplot(script, text_of(json_object_get(panel, axis), "label"));
    bytes_printf(script, "\n");
    return extent;
}
