/* One figure for the six pairs of problems: how much of the whole is the reduction's own, in each direction.
 */
#include "report/analysis/chapter.h"

static const char *const pairs[][2] = {{"sa", "select"},     {"isa", "special-rank"}, {"rank", "rank"},
                                       {"report", "report"}, {"empty", "empty"},      {"min", "min"}};

/* The largest cell of the first reduction that turns `query` into one of the other kind. Theorems come first.
 */
static const record_t *example_of(records_t records, bool is_prefix, const char *query) {
    const record_t *best = NULL;
    EACH_OF(record, records) {
        if (!record->inner_spec || is_prefix_cell(record) != is_prefix ||
            isnan(record->inner_strings) != is_prefix || !same_text(record->query, query) || record->remark)
            continue;
        if (!best || record->theorems > best->theorems ||
            (same_text(record->experiment, best->experiment) && same_text(record->index, best->index) &&
             record->n > best->n))
            best = record;
    }
    return best;
}

/* In instructions where they were counted. */
static double own_part(const record_t *record, measure_t measure) {
    const instructions_t *counts = &record->instructions;
    if (measure == BUILD_TIME && !isnan(counts->build)) return counts->own_build / counts->build;
    if (measure == QUERY_TIME && !isnan(counts->query)) return counts->own_query / counts->query;
    const double own = fmax(record->own[measure], 0);
    return own / (own + record->inner[measure]);
}

void add_pair_shares(const chapter_t *chapter) {
    figure_t *figure = new_figure(
        chapter->figures, "shares", "Own and inner shares of the six pairs",
        "How much of each measure is the reduction's own, and how much its inner structure's, from text "
        "queries to prefix queries and back. Two peaks need not add up, so P_s is a share of their sum.");
    figure->role = SHARES_OF_PAIRS;
    names_t sources = {0};
    for (measure_t measure = 0; measure < MEASURES; measure++) {
        panel_t *panel = add_panel(figure, quantity_title((quantity_t)measure), (axis_t){"percent", LINEAR},
                                   (axis_t){"", ROWS});
        panel->is_wide = false;
        for (size_t at = 0; at < 2 * G_N_ELEMENTS(pairs); at++) {
            const bool back = at >= G_N_ELEMENTS(pairs);
            const char *const *pair = pairs[at % G_N_ELEMENTS(pairs)];
            const record_t *record = example_of(chapter->records, back, pair[back]);
            if (!record) continue;
            const double own = 100 * own_part(record, measure),
                         row = add_bar_row(panel,
                                           lasting_text("%s%s, from %s%s", back ? "prefix " : "", pair[back],
                                                        back ? "" : "prefix ", pair[!back]),
                                           false);
            add_point(series_in(panel, "the reduction's own", (look_t){"#ffd9a8", 0}, BARS),
                      (point_t){.y = row, .high = own});
            add_point(series_in(panel, "the inner structure's", (look_t){"#7fa6cf", 1}, BARS),
                      (point_t){.y = row, .low = own, .high = 100});
            name_number(&sources,
                        lasting_text("%s on %s, with times %s.", record->index, record->data,
                                     isnan(record->instructions.query) ? "by the clock" : "in instructions"));
        }
    }
    figure->merit = (double)figure->panels.items[0]->rows.count;
    figure->notes = sources.texts;
}
