#include "report/chapter.h"

const measure_t measures[MEASURES] = {
    {"space_bits", "S", "space S", "bits", true},
    {"build_ns", "P_t", "build time P_t", "ns", true},
    {"build_peak_bits", "P_s", "build space P_s", "bits", true},
    {"query_ns", "Q", "query time Q", "ns", false},
};

const char *item_name(const json_t *outcome) {
    return text_is(outcome, "kind", "prefix") ? "string" : "symbol";
}

double axis_value(const json_t *outcome, const char *axis) {
    if (strcmp(axis, "range") == 0) return number_of(outcome, axis);
    const double asked = number_of(json_object_get(outcome, "axes"), axis);
    /* A file may be shorter than the prefix that was asked for. */
    return strcmp(axis, "n") == 0 && !isnan(asked) ? number_of(outcome, "n") : asked;
}

bool axis_varies(const json_t *outcomes, const char *axis) {
    double low = INFINITY, high = -INFINITY;
    FOR_EACH(outcome, outcomes) {
        low = fmin(low, axis_value(outcome, axis));
        high = fmax(high, axis_value(outcome, axis));
    }
    return low < high;
}

static const char *as_written(const json_t *outcome, const char *key) {
    const json_t *axes = json_object_get(outcome, "axes");
    return text_of(json_object_get(axes, key) ? axes : outcome, key);
}

const char *written_index(const json_t *outcome) {
    return as_written(outcome, "index");
}

static bool is_among(const char *axis, const char *const *axes) {
    return sapq_choose_word(axis, axes, "axis", NULL, NULL) == SAPQ_OK;
}

static void append_value(bytes_t *title, const char *name, double value) {
    if (isnan(value)) return;
    const bool as_power = value >= 1024 && exp2(round(log2(value))) == value;
    bytes_printf(title, as_power ? ", %s = 2^%.0f" : ", %s = %.0f", name, as_power ? log2(value) : value);
}

json_t *facets_of(const json_t *outcomes, const char *const *free) {
    json_t *facets = json_object();
    FOR_EACH(outcome, outcomes) {
        const bool is_prefix = text_is(outcome, "kind", "prefix"), has_workload = !is_among("workload", free);
        AUTO_BYTES title = {0};
        bytes_printf(&title, "%s%s on %s", is_prefix ? "prefix " : "", text_of(outcome, "query"),
                     as_written(outcome, "data"));
        if (text_of(outcome, "keep")[0]) bytes_printf(&title, " (%s)", text_of(outcome, "keep"));
        const bool names_n = strstr(title.data, "(n=") || strstr(title.data, ",n=");
        if (!is_among("n", free) && !names_n)
            append_value(&title, is_prefix ? "m" : "n", number_of(outcome, "n"));
        if (!is_among("sigma", free)) append_value(&title, "σ", axis_value(outcome, "sigma"));
        if (!is_among("range", free) && has_workload)
            append_value(&title, "range", number_of(outcome, "range"));
        if (has_workload && text_of(outcome, "workload")[0])
            bytes_printf(&title, ", %s", text_of(outcome, "workload"));
        if (has_workload) append_value(&title, "|P|", number_of(outcome, "pattern_length"));
        json_array_append(array_at(facets, title.data), outcome);
    }
    return facets;
}
