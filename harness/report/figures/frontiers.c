#include "report/figures/frontiers.h"

#include "bench/record/warnings.h"

/* One trade-off. BATCH_TIME stands for the better of a cell's two throughputs. */
typedef struct trade {
    const char *title;
    measure_t space;
    quantity_t time;
} trade_t;

static const trade_t latency = {"latency, of dependent queries", SPACE, (quantity_t)QUERY_TIME},
                     throughput = {"throughput, in batches if they are faster", SPACE, BATCH_TIME},
                     building = {"the build", BUILD_SPACE, (quantity_t)BUILD_TIME};

typedef struct member {
    record_t *record;
    point_t point;
    named_list_t settings; /* those that the sweep set in any of its family */
} member_t;

typedef LIST(member_t) members_t;

static member_t member_of(record_t *record, const trade_t *trade) {
    point_t point = point_of(record, trade->time == BATCH_TIME ? best_throughput(record) : trade->time,
                             measure_of(record, trade->space) / record->n);
    point.doubted = point.doubted || record->doubted[trade->space];
    return (member_t){.record = record, .point = point};
}

static int by_place(const void *left, const void *right) {
    const point_t *first = &((const member_t *)left)->point, *second = &((const member_t *)right)->point;
    return first->x != second->x ? compare_figures(first->x, second->x)
                                 : compare_figures(first->y, second->y);
}

/* A space of 0 was not counted, and must not pass for the best. */
static members_t frontier_of(records_t records, const trade_t *trade) {
    members_t all = {0}, frontier = {0};
    EACH_OF(record, records)
        APPEND(all, member_of(record, trade));
    SORT(all, by_place);
    double best = INFINITY;
    EACH(member, all) {
        if (member->point.x > 0 && member->point.y < best) best = APPEND(frontier, *member)->point.y;
    }
    return frontier;
}

records_t latency_frontier(records_t records) {
    const members_t frontier = frontier_of(records, &latency);
    records_t on_it = {0};
    EACH(member, frontier)
        APPEND(on_it, member->record);
    return on_it;
}

/* The number of leading settings in which two members agree. */
static size_t shared_settings(const member_t *left, const member_t *right) {
    size_t same = 0;
    while (same < lesser(left->settings.count, right->settings.count) &&
           same_text(left->settings.items[same].text, right->settings.items[same].text))
        same++;
    return same;
}

static int by_settings(const void *left, const void *right) {
    const member_t *first = left, *second = right;
    const size_t same = shared_settings(first, second);
    if (same == lesser(first->settings.count, second->settings.count))
        return compare_figures((double)first->settings.count, (double)second->settings.count);
    const named_t *one = &first->settings.items[same], *other = &second->settings.items[same];
    return isnan(one->number) || isnan(other->number) ? strcmp(one->text, other->text)
                                                      : compare_figures(one->number, other->number);
}

/* A family of one has no line to tell whose point it is, so its name is added. */
static const char *label_of(const member_t *member, const group_t *family) {
    texts_t parts = {0};
    EACH(setting, member->settings)
        APPEND(parts,
               lasting_text("%s=%s", same_text(setting->name, "tau") ? "τ" : setting->name, setting->text));
    if (parts.count == 0) return family->name;
    return family->records.count > 1 ? joined(parts, ",")
                                     : lasting_text("%s %s", family->name, joined(parts, ","));
}

/* Its points are joined in the order of their settings, where they differ only in the last that varies. */
static void add_family(const chapter_t *chapter, panel_t *panel, const group_t *family,
                       const trade_t *trade) {
    names_t keys = {0};
    EACH_OF(record, family->records) {
        const named_list_t given = settings_of(record, record->index);
        EACH(setting, given)
            name_number(&keys, setting->name);
    }
    members_t members = {0};
    EACH_OF(record, family->records) {
        const named_list_t all = settings_of(record, record->spec);
        member_t *member = APPEND(members, member_of(record, trade));
        EACH_OF(key, keys.texts) {
            EACH(setting, all) {
                if (same_text(setting->name, key)) APPEND(member->settings, *setting);
            }
        }
    }
    SORT(members, by_settings);
    size_t last_varying = 0;
    for (size_t at = 1; at < members.count; at++) {
        const size_t same = shared_settings(&members.items[at - 1], &members.items[at]);
        if (same < members.items[at].settings.count) last_varying = greater(last_varying, same);
    }
    series_t *series =
        series_in(panel, family->name, family_look(chapter->palette, family->records.items[0]), CURVE);
    series->ordered = true;
    EACH(member, members) {
        member->point.label = label_of(member, family);
        member->point.parted = member > members.items && shared_settings(member - 1, member) < last_varying;
        add_point(series, member->point);
    }
}

static void add_trade(const chapter_t *chapter, figure_t *figure, records_t records, const trade_t *trade) {
    const record_t *first = records.items[0];
    const char *unit = quantity_unit(trade->time, first);
    panel_t *panel = add_panel(
        figure, trade->title,
        (axis_t){lasting_text("%s, %s", measure_symbols[trade->space],
                              quantity_unit((quantity_t)trade->space, first)),
                 LOGARITHMIC},
        (axis_t){trade == &throughput ? unit : lasting_text("%s, %s", measure_symbols[trade->time], unit),
                 LOGARITHMIC});
    const members_t frontier = frontier_of(records, trade);
    series_t *outline = series_in(panel, "Pareto frontier", (look_t){"#aaaaaa", 0}, OUTLINE);
    for (size_t at = 0; frontier.count > 1 && at < frontier.count; at++) {
        if (at > 0) add_point(outline, point_at(frontier.items[at].point.x, frontier.items[at - 1].point.y));
        add_point(outline, point_at(frontier.items[at].point.x, frontier.items[at].point.y));
    }
    const groups_t families = grouped(records, family_of);
    EACH(family, families)
        add_family(chapter, panel, family, trade);
}

#define HOW_TO_READ                                                                                         \
    ", where down and to the left is better. A line joins one structure's settings in their order, and no " \
    "cell lies below the Pareto frontier."

figure_t *add_query_frontier(const chapter_t *chapter, const group_t *facet) {
    figure_t *figure =
        new_figure(chapter->figures, lasting_text("%s frontier", facet_tag(chapter, facet->records)),
                   lasting_text("Query time against space: %s", facet->name),
                   "What each structure's queries cost for its space" HOW_TO_READ);
    figure->role = is_prefix_cell(facet->records.items[0]) ? PREFIX_FRONTIER : TEXT_FRONTIER;
    add_trade(chapter, figure, facet->records, &latency);
    add_trade(chapter, figure, facet->records, &throughput);
    return figure;
}

static void add_build_frontier(const chapter_t *chapter, const group_t *facet) {
    figure_t *figure =
        new_figure(chapter->figures, lasting_text("%s build", facet_tag(chapter, facet->records)),
                   lasting_text("Build time against build space: %s", facet->name),
                   "What each structure's build costs in time and in memory" HOW_TO_READ);
    figure->role = BUILD_FRONTIER;
    add_trade(chapter, figure, facet->records, &building);
}

void add_frontiers(const chapter_t *chapter) {
    const groups_t facets = largest_facets(chapter->records, NULL);
    EACH(facet, facets) {
        if (facet->records.count > 1) add_query_frontier(chapter, facet);
    }
    /* The workload leaves the build as it is. */
    names_t drawn = {0};
    EACH(facet, facets) {
        const char *build = facets_of(facet->records, (const char *const[]){"workload", NULL}).items[0].name;
        if (facet->records.count > 1 && is_new(&drawn, build))
            add_build_frontier(chapter, &(group_t){build, facet->records});
    }
}
