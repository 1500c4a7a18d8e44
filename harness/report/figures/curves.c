/* The measures, and the counters, against each axis that an experiment varies. */
#include "report/analysis/chapter.h"

typedef struct variable {
    const char *key, *name, *file_name;
    axis_t axis;
    bool shapes_queries; /* and leaves the build as it is */
} variable_t;

typedef LIST(variable_t) variables_t;

/* A key whose values are positive and span more than a decade is drawn by its logarithm. */
static variable_t key_variable(records_t records, const char *key) {
    double low = INFINITY, high = 0;
    EACH_OF(record, records) {
        low = fmin(low, axis_value(record, key));
        high = fmax(high, axis_value(record, key));
    }
    const char *name = is_index_axis(key) ? key : key + strlen(DATA_AXIS);
    return (variable_t){key, name, name, {name, low > 0 && high > 10 * low ? LOGARITHMIC : LINEAR}, false};
}

static variables_t variables_of(records_t records) {
    static const variable_t usual[] = {
        {"n", "n", "n", {"n, symbols", POWERS_OF_TWO}, false},
        {"sigma", "σ", "sigma", {"alphabet size σ", POWERS_OF_TWO}, false},
        {"tau", "τ", "tau", {"τ, symbols", LINEAR}, false},
        {"range", "the size of the range", "range", {"items in the range", LOGARITHMIC}, true},
        {"pattern-length", "the pattern's length", "length", {"|P|, symbols", LOGARITHMIC}, true},
    };
    variables_t variables = {0};
    names_t keys = {0};
    for (size_t at = 0; at < G_N_ELEMENTS(usual); at++)
        name_number(&keys, APPEND(variables, usual[at])->key);
    EACH_OF(record, records) {
        EACH(axis, record->axes) {
            if (!axis->text && is_new(&keys, axis->name))
                APPEND(variables, key_variable(records, axis->name));
        }
    }
    return variables;
}

/* A structure that the variable does not touch, such as `plain` against tau, is a level line. */
static void plot(const chapter_t *chapter, panel_t *panel, const variable_t *variable, const record_t *record,
                 point_t point) {
    point.x = same_text(variable->key, "range") ? record->items : axis_value(record, variable->key);
    const bool is_level = isnan(point.x);
    const char *label = is_index_axis(variable->key) ? index_along(record, variable->key) : record->index;
    if (is_level) point.x = 0;
    add_point(series_in(panel, label, family_look(chapter->palette, record), is_level ? LEVEL : CURVE),
              point);
}

typedef void (*facet_drawer_t)(const chapter_t *chapter, const variable_t *variable, const group_t *facet);

/* Returns whether any axis varied. */
static bool for_each_curve(const chapter_t *chapter, facet_drawer_t draw) {
    const variables_t variables = variables_of(chapter->records);
    bool any = false;
    EACH(variable, variables) {
        const groups_t facets = facets_of(chapter->records, (const char *const[]){variable->key, NULL});
        EACH(facet, facets) {
            if (!axis_varies(facet->records, variable->key)) continue;
            const bool counts_strings =
                same_text(variable->key, "n") && is_prefix_cell(facet->records.items[0]);
            draw(chapter,
                 counts_strings ? &(variable_t){"n", "m", "m", {"m, strings", POWERS_OF_TWO}, false}
                                : variable,
                 facet);
            any = true;
        }
    }
    return any;
}

static void add_quantities(const chapter_t *chapter, figure_t *figure, const variable_t *variable,
                           records_t records, quantity_t first, quantity_t end) {
    names_t whole_arrays = {0};
    EACH_OF(record, records) {
        if (record->remark) name_number(&whole_arrays, figure_text(axis_value(record, variable->key)));
    }
    if (whole_arrays.texts.count > 0)
        APPEND(figure->notes, lasting_text("A τ is 1, and so no reduction at all, where %s is %s",
                                           variable->name, joined(whole_arrays.texts, ", ")));
    for (quantity_t quantity = first; quantity < end; quantity++) {
        panel_t *panel = add_panel(figure, quantity_title(quantity), variable->axis,
                                   (axis_t){quantity_unit(quantity, records.items[0]), LOGARITHMIC});
        EACH_OF(record, records)
            plot(chapter, panel, variable, record, point_of(record, quantity, 0));
    }
}

#define HOW_TIMES_READ                                                                                \
    "Times are medians, with whiskers from the least to the greatest repetition. Latency is that of " \
    "dependent "                                                                                      \
    "queries, and throughput is given as the time that each of many independent ones takes."

static void draw_measures(const chapter_t *chapter, const variable_t *variable, const group_t *facet) {
    const records_t records = facet->records;
    const char *name = lasting_text("%s by %s", facet_tag(chapter, records), variable->file_name),
               *what = variable->shapes_queries ? "Query time" : "The four measures";
    figure_t *figure = new_figure(
        chapter->figures, name, lasting_text("%s against %s: %s", what, variable->name, facet->name),
        lasting_text("%s of each structure as %s changes, where lower is better. " HOW_TIMES_READ, what,
                     variable->name));
    if (variable->shapes_queries) {
        add_quantities(chapter, figure, variable, records, (quantity_t)QUERY_TIME, QUANTITIES);
        return;
    }
    add_quantities(chapter, figure, variable, records, 0, THROUGHPUT);
    figure->role = is_prefix_cell(records.items[0])    ? NO_ROLE
                   : same_text(variable->key, "n")     ? AGAINST_N
                   : same_text(variable->key, "sigma") ? AGAINST_SIGMA
                   : same_text(variable->key, "tau")   ? AGAINST_TAU
                                                       : NO_ROLE;
    figure->merit = (double)grouped(records, family_of).count;

    figure = new_figure(chapter->figures, lasting_text("%s throughput", name),
                        lasting_text("Throughput against %s: %s", variable->name, facet->name),
                        "The time that each of many independent queries takes, where lower is better.");
    add_quantities(chapter, figure, variable, records, THROUGHPUT, QUANTITIES);
    if (!same_text(variable->key, "tau")) return;
    panel_t *panel = add_panel(figure, "anchors", variable->axis, (axis_t){"anchors over n/τ", LINEAR});
    EACH_OF(record, records)
        plot(chapter, panel, variable, record, point_at(0, record->inner_strings * record->tau / record->n));
}

void add_curves(const chapter_t *chapter) {
    for_each_curve(chapter, draw_measures);
}

/* With no variable, a panel has a bar for each structure. One in which nothing was counted is left out. */
static void add_counter_panel(const chapter_t *chapter, figure_t *figure, const variable_t *variable,
                              records_t facet, const char *event, counted_in_t where) {
    const bool of_queries = where == COUNTED_IN_QUERIES;
    const char *title = lasting_text("%s, %s", event, of_queries ? "queries" : "build");
    const axis_t counts = {lasting_text("%s per %s", strstr(event, "CLOCK") ? "ns" : "events",
                                        of_queries ? "query" : item_name(facet.items[0])),
                           LINEAR};
    panel_t *panel = variable ? add_panel(figure, title, variable->axis, counts)
                              : add_panel(figure, title, counts, (axis_t){"", ROWS});
    bool any = false;
    EACH_OF(record, facet) {
        counter_t *counter = find_counter(record->counters, event);
        const double count = counter ? *figure_in(counter, where) : NAN;
        if (isnan(count)) continue;
        any = any || count != 0;
        if (variable) {
            plot(chapter, panel, variable, record, point_at(0, count));
        } else {
            add_point(series_in(panel, family_of(record),
                                part_look(&chapter->palette->components, family_of(record)), BARS),
                      (point_t){.y = add_bar_row(panel, record->index, false), .high = count});
        }
    }
    figure->panels.count -= !any;
}

/* Page faults and clocks can be counted anywhere, and alone they add nothing to the times. */
static void draw_counters(const chapter_t *chapter, const variable_t *variable, const group_t *facet) {
    names_t events = {0};
    bool telling = false;
    EACH_OF(record, facet->records) {
        EACH(counter, record->counters) {
            if (isnan(counter->query)) continue;
            name_number(&events, counter->event);
            telling =
                telling || (!strcasestr(counter->event, "FAULTS") && !strcasestr(counter->event, "CLOCK"));
        }
    }
    if (!telling) return;
    figure_t *figure =
        new_figure(chapter->figures, lasting_text("%s counters", facet_tag(chapter, facet->records)),
                   lasting_text("Counters%s%s: %s", variable ? " against " : "",
                                variable ? variable->name : "", facet->name),
                   "The events that were counted, for a query and for the build. Those named simulated come "
                   "from callgrind, "
                   "not from the processor.");
    EACH_OF(event, events.texts) {
        add_counter_panel(chapter, figure, variable, facet->records, event, COUNTED_IN_QUERIES);
        add_counter_panel(chapter, figure, variable, facet->records, event, COUNTED_IN_BUILD);
    }
}

void add_counters(const chapter_t *chapter) {
    if (for_each_curve(chapter, draw_counters)) return;
    const groups_t facets = facets_of(chapter->records, NULL);
    EACH(facet, facets)
        draw_counters(chapter, NULL, facet);
}

/* Sizes span decades, so the fit minimises relative errors. */
static void add_report_cost(table_t *table, const char *title, const group_t *index) {
    const size_t count = index->records.count;
    g_autofree double *items = allocate(3 * count, sizeof *items);
    double *times = items + count, *weights = times + count;
    EACH_OF(record, index->records) {
        items[record_at] = record->items;
        times[record_at] = measure_of(record, QUERY_TIME);
        weights[record_at] = pow(times[record_at], -2);
    }
    const line_fit_t fit = fit_line(items, times, weights, count);
    if (table->count == 0) ADD_ROW(table, "workload", "index", "base cost, ns", "cost per item, ns");
    ADD_ROW(table, title, marked_name(index->records.items[0], index->name), time_text(fit.intercept, ""),
            time_text(fit.slope, ""));
}

static const char *index_of(const record_t *record) {
    return record->index;
}

void add_report_cost_rows(records_t records, table_t *table) {
    const groups_t facets = facets_of(records, (const char *const[]){"range", NULL});
    EACH(facet, facets) {
        if (!same_text(facet->records.items[0]->query, "report") || !axis_varies(facet->records, "range"))
            continue;
        const groups_t indexes = grouped(facet->records, index_of);
        EACH(index, indexes)
            add_report_cost(table, facet->name, index);
    }
}
