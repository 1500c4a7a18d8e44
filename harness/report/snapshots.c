/* Figures of one size of input: space by component, build time by phase, and Q against S. */
#include "report/chapter.h"

enum { PANELS_A_FIGURE = 4, MOST_LABELLED = 16 };

/* Adds a segment to the right of the row's last. *total is their sum so far. */
static void stack(const chapter_t *chapter, json_t *panel, const char *group, const char *name, double row,
                  double amount, double *total) {
    if (!(amount > 0)) return;
    add_point(series_in(panel, name, part_colour(chapter->palette, group, name), BARS), 0, row, *total,
              *total + amount);
    *total += amount;
}

/* The last figure if it is of this kind and has room, else a new one. */
static json_t *figure_with_room(const chapter_t *chapter, const char *title, const char *caption) {
    json_t *last = json_array_get(chapter->figures, json_array_size(chapter->figures) - 1);
    const bool has_room =
        text_is(last, "title", title) && json_array_size(json_object_get(last, "panels")) < PANELS_A_FIGURE;
    return has_room ? last : add_figure_to(chapter->figures, title, caption);
}

/* The facets at the largest n of each input. */
static json_t *largest_facets(const json_t *outcomes, const char *free) {
    json_auto_t *curves = facets_of(outcomes, (const char *const[]){"n", free, NULL}),
                *largest = json_array();
    FOR_EACH_MEMBER(title, curve, curves) {
        double most = 0;
        FOR_EACH(outcome, curve) most = fmax(most, number_of(outcome, "n"));
        FOR_EACH(outcome, curve) {
            if (number_of(outcome, "n") == most) json_array_append(largest, outcome);
        }
    }
    return facets_of(largest, (const char *const[]){free, NULL});
}

static void add_component_row(const chapter_t *chapter, json_t *panel, const json_t *outcome) {
    AUTO_FREE char *label = formatted("τ = %.0f", axis_value(outcome, "tau"));
    const double row = add_bar_row(panel, label), count = number_of(outcome, "n");
    double total = 0;
    FOR_EACH(component, json_object_get(json_object_get(outcome, "sizes"), "children")) {
        stack(chapter, panel, "components", text_of(component, "name"), row,
              number_of(component, "bits") / count, &total);
    }
    stack(chapter, panel, "components", "other", row, number_of(outcome, "space_bits") / count - total,
          &total);
}

void add_components(const chapter_t *chapter) {
    json_auto_t *facets = largest_facets(chapter->outcomes, "workload");
    FOR_EACH_MEMBER(facet_title, facet, facets) {
        if (!axis_varies(facet, "tau")) continue;
        AUTO_FREE char *title = formatted("Space by component against τ: %s", facet_title);
        json_t *figure = add_figure_to(chapter->figures, title,
                                       "Anchors thin out as τ grows, while the directory of keys grows. The "
                                       "inner structure goes by its own name.");
        json_auto_t *panels = json_object(), *drawn = json_object();
        FOR_EACH(outcome, facet) {
            const char *index = written_index(outcome);
            if (isnan(axis_value(outcome, "tau")) || json_object_get(drawn, text_of(outcome, "index")))
                continue;
            json_object_set(drawn, text_of(outcome, "index"), outcome);
            if (!json_object_get(panels, index))
                json_object_set(panels, index, add_panel(figure, index, "bits per symbol", LINEAR, "", ROWS));
            add_component_row(chapter, json_object_get(panels, index), outcome);
        }
        FOR_EACH(outcome, facet) {
            if (!text_is(outcome, "spec", "plain")) continue;
            FOR_EACH_MEMBER(index, panel, panels)
            add_point(series_in(panel, "plain", structure_colour(chapter->palette, outcome), LEVEL), 0,
                      number_of(outcome, "space_bits") / number_of(outcome, "n"), NAN, NAN);
        }
    }
}

static void add_phase_panel(const chapter_t *chapter, const char *title, const json_t *facet) {
    json_t *figure = figure_with_room(
        chapter, "Build time by phase",
        "Each phase's median. A phase of an inner structure has that structure's name before it.");
    AUTO_FREE char *unit = formatted("ns per %s", item_name(json_array_get(facet, 0)));
    json_t *panel = add_panel(figure, title, unit, LINEAR, "", ROWS);
    json_auto_t *drawn = json_object();
    FOR_EACH(outcome, facet) {
        if (json_object_get(drawn, text_of(outcome, "index"))) continue;
        json_object_set(drawn, text_of(outcome, "index"), outcome);
        const double row = add_bar_row(panel, text_of(outcome, "index"));
        double total = 0, other = 0;
        FOR_EACH(phase, json_object_get(outcome, "phases")) {
            const bool inner = number_of(phase, "depth") > 0;
            AUTO_FREE char *name = formatted("%s%s%s", inner ? text_of(phase, "structure") : "",
                                             inner ? ": " : "", text_of(phase, "name"));
            const double amount = number_of(phase, "ns") / number_of(outcome, "n");
            other += text_is(phase, "name", "other") ? amount : 0;
            if (!text_is(phase, "name", "other")) stack(chapter, panel, "phases", name, row, amount, &total);
        }
        stack(chapter, panel, "phases", "other", row, other, &total);
    }
}

static double space_of(const json_t *outcome) {
    return number_of(outcome, "space_bits") / number_of(outcome, "n");
}

static int by_space(const json_t *left, const json_t *right) {
    return (space_of(left) > space_of(right)) - (space_of(left) < space_of(right));
}

/* The numeric keys that the spec sets, such as "tau=4". The caller frees it. */
static char *settings_of(const char *spec) {
    bytes_t text = {0};
    bytes_append(&text, "", 0);
    for (size_t length = 0; *spec; spec += length + (spec[length] != '\0')) {
        length = strcspn(spec, "(,)");
        const char *sign = memchr(spec, '=', length);
        if (sign && sign[1] >= '0' && sign[1] <= '9')
            bytes_printf(&text, "%s%.*s", text.length > 0 ? "," : "", (int)length, spec);
    }
    return text.data;
}

static void add_frontier_panel(const chapter_t *chapter, const char *title, json_t *facet) {
    json_t *figure = figure_with_room(chapter, "Query time against space",
                                      "Down and to the left is better. A line joins one structure's "
                                      "settings; no cell lies below the Pareto frontier.");
    AUTO_FREE char *unit = formatted("S, bits per %s", item_name(json_array_get(facet, 0)));
    json_t *panel = add_panel(figure, title, unit, LOGARITHMIC, "Q, ns per query", LOGARITHMIC);
    json_t *frontier = series_in(panel, "Pareto frontier", "#888888", OUTLINE);
    FOR_EACH(outcome, facet) {
        AUTO_FREE char *family = structure_family(outcome);
        AUTO_FREE char *settings = settings_of(text_of(outcome, "index"));
        if (json_array_size(facet) <= MOST_LABELLED)
            add_note(panel, space_of(outcome), number_of(outcome, "query_ns"), settings,
                     structure_colour(chapter->palette, outcome));
        add_point(series_in(panel, family, structure_colour(chapter->palette, outcome), CURVE),
                  space_of(outcome), number_of(outcome, "query_ns"), number_of(outcome, "query_min_ns"),
                  number_of(outcome, "query_max_ns"));
    }
    sort_array(facet, by_space);
    double best = INFINITY;
    FOR_EACH(outcome, facet) {
        if (number_of(outcome, "query_ns") >= best) continue;
        add_point(frontier, space_of(outcome), best, NAN, NAN);
        best = number_of(outcome, "query_ns");
        add_point(frontier, space_of(outcome), best, NAN, NAN);
    }
}

void add_snapshots(const chapter_t *chapter) {
    if (axis_varies(chapter->outcomes, "range") || axis_varies(chapter->outcomes, "sigma")) return;
    json_auto_t *by_workload = largest_facets(chapter->outcomes, NULL),
                *by_build = largest_facets(chapter->outcomes, "workload");
    FOR_EACH_MEMBER(title, facet, by_workload) add_frontier_panel(chapter, title, facet);
    FOR_EACH_MEMBER(title, facet, by_build) add_phase_panel(chapter, title, facet);
}
