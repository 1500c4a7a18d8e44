/* Stacked bars at one size of input: space by component, and build time by phase. */
#include "bench/record/warnings.h"
#include "report/analysis/chapter.h"

typedef struct bar {
    panel_t *panel;
    names_t *parts; /* of the palette */
    double row, total;
} bar_t;

/* Adds a segment to the right of the bar's last. */
static void stack(bar_t *bar, const char *name, double amount) {
    if (!(amount > 0)) return;
    add_point(series_in(bar->panel, name, part_look(bar->parts, name), BARS),
              (point_t){.y = bar->row, .low = bar->total, .high = bar->total + amount});
    bar->total += amount;
}

/* The first record of each index: the others differ only in their queries. */
static records_t distinct_builds(records_t records) {
    names_t seen = {0};
    records_t builds = {0};
    EACH_OF(record, records) {
        if (is_new(&seen, record->index)) APPEND(builds, record);
    }
    return builds;
}

static void add_component_row(const chapter_t *chapter, panel_t *panel, const record_t *record) {
    bar_t bar = {
        panel, &chapter->palette->components,
        add_bar_row(panel, lasting_text("τ = %.0f", axis_value(record, "tau")), record->doubted[SPACE]), 0};
    EACH(component, record->sizes.children)
        stack(&bar, or_empty(component->name), component->bits / record->n);
    stack(&bar, "other", record->space_bits / record->n - bar.total);
}

static const char *index_if_along_tau(const record_t *record) {
    return isnan(axis_value(record, "tau")) ? NULL : index_along(record, "tau");
}

void add_components(const chapter_t *chapter) {
    const groups_t facets = largest_facets(chapter->records, "workload");
    EACH(facet, facets) {
        if (!axis_varies(facet->records, "tau")) continue;
        const records_t builds = distinct_builds(facet->records);
        const groups_t indexes = grouped(builds, index_if_along_tau);
        figure_t *figure = new_figure(chapter->figures, lasting_text("%s space", facet_tag(chapter, builds)),
                                      lasting_text("Space by component against τ: %s", facet->name),
                                      "Anchors thin out as τ grows, while the directory of keys grows. The "
                                      "inner structure goes by its own name.");
        EACH(index, indexes) {
            panel_t *panel =
                add_panel(figure, index->name, (axis_t){"bits per symbol", LINEAR}, (axis_t){"", ROWS});
            EACH_OF(record, index->records)
                add_component_row(chapter, panel, record);
            EACH_OF(record, builds) {
                if (same_text(record->spec, "plain"))
                    add_point(series_in(panel, "plain", family_look(chapter->palette, record), LEVEL),
                              point_of(record, (quantity_t)SPACE, 0));
            }
        }
    }
}

static void add_phase_row(const chapter_t *chapter, panel_t *panel, const record_t *record) {
    bar_t bar = {panel, &chapter->palette->phases,
                 add_bar_row(panel, marked_name(record, record->index), record->doubted[BUILD_TIME]), 0};
    double other = 0;
    EACH(phase, record->phases) {
        const bool inner = phase->depth > 0;
        if (same_text(phase->name, "other")) {
            other += phase->ns / record->n;
        } else {
            stack(&bar,
                  lasting_text("%s%s%s", inner ? or_empty(phase->structure) : "", inner ? ": " : "",
                               or_empty(phase->name)),
                  phase->ns / record->n);
        }
    }
    stack(&bar, "other", other);
}

void add_phases(const chapter_t *chapter) {
    const groups_t facets = largest_facets(chapter->records, "workload");
    EACH(facet, facets) {
        const records_t builds = distinct_builds(facet->records);
        figure_t *figure = new_figure(
            chapter->figures, lasting_text("%s phases", facet_tag(chapter, facet->records)),
            lasting_text("Build time by phase: %s", facet->name),
            "Each phase's median. A phase of an inner structure has that structure's name before it.");
        panel_t *panel =
            add_panel(figure, "build time P_t",
                      (axis_t){quantity_unit((quantity_t)BUILD_TIME, facet->records.items[0]), LINEAR},
                      (axis_t){"", ROWS});
        EACH_OF(record, builds)
            add_phase_row(chapter, panel, record);
    }
}
