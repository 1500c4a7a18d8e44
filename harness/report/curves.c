/* The four measures, and the counters, against each axis that an experiment varies. */
#include "base/statistics.h"
#include "report/chapter.h"
#include "results/table.h"

typedef struct axis {
    const char *key, *name, *label;
    scale_t scale;
} axis_t;

static const axis_t axes[] = {
    {"n", "n", "n, symbols", POWERS_OF_TWO},
    {"sigma", "σ", "alphabet size σ", POWERS_OF_TWO},
    {"tau", "τ", "τ, symbols", LINEAR},
    {"range", "the size of the range", "items in the range", LOGARITHMIC},
};

static const axis_t string_axis = {"n", "m", "m, strings", POWERS_OF_TWO};

static const axis_t *axis_for(const axis_t *axis, const json_t *facet) {
    return axis == &axes[0] && text_is(json_array_get(facet, 0), "kind", "prefix") ? &string_axis : axis;
}

/* A structure that the axis does not touch, such as `plain` against tau, is a level line. */
static void plot(const chapter_t *chapter, json_t *panel, const axis_t *axis, const json_t *outcome,
                 const double value[3]) {
    const bool is_tau = strcmp(axis->key, "tau") == 0;
    const double x =
        strcmp(axis->key, "range") == 0 ? number_of(outcome, "items") : axis_value(outcome, axis->key);
    json_t *series = series_in(panel, is_tau ? written_index(outcome) : text_of(outcome, "index"),
                               structure_colour(chapter->palette, outcome), isnan(x) ? LEVEL : CURVE);
    add_point(series, isnan(x) ? 0 : x, value[0], value[1], value[2]);
}

static void add_measure_panel(const chapter_t *chapter, json_t *figure, const axis_t *axis,
                              const json_t *facet, const measure_t *measure) {
    AUTO_FREE char *unit = formatted("%s per %s", measure->unit,
                                     measure->per_item ? item_name(json_array_get(facet, 0)) : "query");
    AUTO_FREE char *least = formatted("%.*s_min_ns", (int)strcspn(measure->key, "_"), measure->key);
    AUTO_FREE char *most = formatted("%.*s_max_ns", (int)strcspn(measure->key, "_"), measure->key);
    json_t *panel = add_panel(figure, measure->title, axis->label, axis->scale, unit, LOGARITHMIC);
    const bool timed = strcmp(measure->unit, "ns") == 0;
    FOR_EACH(outcome, facet) {
        const double per = measure->per_item ? number_of(outcome, "n") : 1;
        plot(chapter, panel, axis, outcome,
             (double[]){number_of(outcome, measure->key) / per, timed ? number_of(outcome, least) / per : NAN,
                        timed ? number_of(outcome, most) / per : NAN});
    }
}

typedef void (*facet_drawer_t)(const chapter_t *chapter, const axis_t *axis, const char *facet_title,
                               const json_t *facet);

/* Returns whether any axis varied. */
static bool for_each_curve(const chapter_t *chapter, facet_drawer_t draw) {
    bool any = false;
    for (const axis_t *axis = axes; axis < axes + COUNT_OF(axes); axis++) {
        json_auto_t *facets = facets_of(chapter->outcomes, (const char *const[]){axis->key, NULL});
        FOR_EACH_MEMBER(title, facet, facets) {
            if (!axis_varies(facet, axis->key)) continue;
            draw(chapter, axis_for(axis, facet), title, facet);
            any = true;
        }
    }
    return any;
}

static void draw_measures(const chapter_t *chapter, const axis_t *axis, const char *facet_title,
                          const json_t *facet) {
    AUTO_FREE char *title = formatted("The four measures against %s: %s", axis->name, facet_title);
    json_t *figure = add_figure_to(chapter->figures, title,
                                   "Lower is better. Times are medians, with whiskers from the least to the "
                                   "greatest repetition; Q is the latency of dependent queries.");
    for (const measure_t *measure = measures; measure < measures + MEASURES; measure++)
        add_measure_panel(chapter, figure, axis, facet, measure);
}

void add_curves(const chapter_t *chapter) {
    for_each_curve(chapter, draw_measures);
}

/* With no axis, a panel has a bar for each structure. */
static void add_counter_panel(const chapter_t *chapter, json_t *figure, const axis_t *axis,
                              const json_t *facet, const char *event, const char *key) {
    const char *per = strcmp(key, "query") == 0 ? "query" : item_name(json_array_get(facet, 0));
    AUTO_FREE char *title = formatted("%s, %s", event, strcmp(key, "query") == 0 ? "queries" : "build");
    AUTO_FREE char *unit = formatted("%s per %s", strstr(event, "CLOCK") ? "ns" : "events", per);
    json_t *panel = axis ? add_panel(figure, title, axis->label, axis->scale, unit, LINEAR)
                         : add_panel(figure, title, unit, LINEAR, "", ROWS);
    FOR_EACH(outcome, facet) {
        const double count = number_of(json_object_get(json_object_get(outcome, "counters"), event), key);
        if (isnan(count)) continue;
        if (axis) {
            plot(chapter, panel, axis, outcome, (double[]){count, NAN, NAN});
        } else {
            AUTO_FREE char *family = structure_family(outcome);
            add_point(series_in(panel, family, structure_colour(chapter->palette, outcome), BARS), 0,
                      add_bar_row(panel, text_of(outcome, "index")), 0, count);
        }
    }
}

static void draw_counters(const chapter_t *chapter, const axis_t *axis, const char *facet_title,
                          const json_t *facet) {
    json_auto_t *events = json_object();
    FOR_EACH(outcome, facet) {
        FOR_EACH_MEMBER(event, note, json_object_get(outcome, "counters")) {
            if (json_object_get(note, "query")) json_object_set(events, event, note);
        }
    }
    if (json_object_size(events) == 0) return;
    AUTO_FREE char *title =
        formatted("Counters%s%s: %s", axis ? " against " : "", axis ? axis->name : "", facet_title);
    json_t *figure = add_figure_to(chapter->figures, title,
                                   "Only the events that were counted are drawn. Those named simulated come "
                                   "from callgrind, not from the processor.");
    FOR_EACH_MEMBER(event, note, events) {
        add_counter_panel(chapter, figure, axis, facet, event, "query");
        add_counter_panel(chapter, figure, axis, facet, event, "build");
    }
}

void add_counters(const chapter_t *chapter) {
    if (for_each_curve(chapter, draw_counters)) return;
    json_auto_t *facets = facets_of(chapter->outcomes, NULL);
    FOR_EACH_MEMBER(title, facet, facets) draw_counters(chapter, NULL, title, facet);
}

/* Sizes span decades, so the fit minimises relative errors. */
static void add_report_cost(json_t *table, const char *title, const char *index, const json_t *outcomes) {
    const size_t count = json_array_size(outcomes);
    AUTO_FREE double *items = allocate(3 * count, sizeof *items);
    double *times = items + count, *weights = times + count;
    FOR_EACH(outcome, outcomes) {
        items[outcome_at] = number_of(outcome, "items");
        times[outcome_at] = number_of(outcome, "query_ns");
        weights[outcome_at] = pow(times[outcome_at], -2);
    }
    const line_fit_t fit = fit_line(items, times, weights, count);
    if (json_array_size(table) == 0)
        add_row(table,
                (const char *const[]){"workload", "index", "base cost, ns", "cost per item, ns", NULL});
    json_t *row = add_row(table, (const char *const[]){title, index, NULL});
    add_figure(row, fit.intercept, "");
    add_figure(row, fit.slope, "");
}

void add_report_cost_rows(const json_t *outcomes, json_t *table) {
    json_auto_t *facets = facets_of(outcomes, (const char *const[]){"range", NULL});
    FOR_EACH_MEMBER(title, facet, facets) {
        if (!text_is(json_array_get(facet, 0), "query", "report") || !axis_varies(facet, "range")) continue;
        json_auto_t *by_index = json_object();
        FOR_EACH(outcome, facet) json_array_append(array_at(by_index, text_of(outcome, "index")), outcome);
        FOR_EACH_MEMBER(index, group, by_index) add_report_cost(table, title, index, group);
    }
}
