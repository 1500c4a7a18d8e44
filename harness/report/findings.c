#include "report/findings.h"

#include "record/ratios.h"
#include "record/warnings.h"
#include "report/frontiers.h"

enum { MOST_FACETS = 3 };

groups_t main_facets(records_t records) {
    const groups_t facets = largest_facets(records, NULL);
    groups_t chosen = {0};
    EACH(facet, facets) {
        if (chosen.count < MOST_FACETS && facet->records.count > 1) APPEND(chosen, *facet);
    }
    return chosen;
}

static double value_of(const record_t *record, quantity_t quantity) {
    return point_of(record, quantity, 0).y;
}

/* The least by `quantity`, leaving out `rival` and, if any others remain, its family. Space that is not
 * counted takes no part. */
static const record_t *best_of(records_t records, quantity_t quantity, const record_t *rival) {
    const measure_t measure = (measure_t)quantity;
    const record_t *best = NULL, *best_of_kin = NULL;
    EACH_OF(record, records) {
        const bool uncounted = (measure == SPACE || measure == BUILD_SPACE) &&
                               (is_doubted(record, SPACE) || is_doubted(record, measure));
        if (record == rival || uncounted || !(value_of(record, quantity) > 0)) continue;
        const record_t **place =
            rival && same_text(family_of(record), family_of(rival)) ? &best_of_kin : &best;
        if (!*place || value_of(record, quantity) < value_of(*place, quantity)) *place = record;
    }
    return best ? best : best_of_kin;
}

static const char *lead_text(const record_t *best, const record_t *next, quantity_t quantity) {
    const timed_t timed = (measure_t)quantity == BUILD_TIME ? TIMED_BUILD
                          : quantity == THROUGHPUT          ? TIMED_THROUGHPUT
                          : quantity == BATCH_TIME          ? TIMED_BATCH
                                                            : TIMED_QUERY;
    const char *value = figure_text(value_of(next, quantity));
    if ((measure_t)quantity == SPACE || (measure_t)quantity == BUILD_SPACE)
        return lasting_text("The next structure is %s, with %s.", marked_name(next, next->index), value);
    const ratio_t ratio = pair_up(next, best).ratios[timed];
    if (isnan(ratio.low))
        return lasting_text(
            "The next is %s, with %s; without two paired rounds the difference is not resolved.",
            marked_name(next, next->index), value);
    return lasting_text("The next structure, %s, takes %s times as long (95%% confidence: %s to %s)%s.",
                        marked_name(next, next->index), figure_text(ratio.value), figure_text(ratio.low),
                        figure_text(ratio.high),
                        is_resolved(ratio) ? "" : ", so the difference is not resolved");
}

texts_t findings_of(const group_t *facet) {
    static const char *const virtues[] = {"is the smallest",
                                          "builds fastest",
                                          "builds in the least memory",
                                          "has the lowest latency",
                                          "has the best throughput in single calls",
                                          "has the best throughput in batches"};
    texts_t sentences = {0}, frontier = {0};
    for (quantity_t quantity = 0; quantity < COUNT_OF(virtues); quantity++) {
        const record_t *best = best_of(facet->records, quantity, NULL),
                       *next = best ? best_of(facet->records, quantity, best) : NULL;
        if (!next) continue;
        APPEND(
            sentences,
            lasting_text("%s %s: %s %s%s. %s", marked_name(best, best->index), virtues[quantity],
                         figure_text(value_of(best, quantity)), quantity_unit(quantity, best),
                         point_of(best, quantity, 0).doubted ? " (!)" : "", lead_text(best, next, quantity)));
    }
    const records_t on_it = latency_frontier(facet->records);
    names_t families = {0};
    EACH_OF(record, on_it) {
        if (is_new(&families, family_of(record))) APPEND(frontier, family_of(record));
    }
    texts_t beaten = {0};
    EACH_OF(record, facet->records) {
        if (record->space_bits > 0 && is_new(&families, family_of(record))) APPEND(beaten, family_of(record));
    }
    if (frontier.count > 0)
        APPEND(
            sentences,
            lasting_text("By the medians, the frontier of latency against space is drawn by %s.%s%s%s",
                         joined(frontier, ", "), beaten.count > 0 ? " Beaten in both at every setting: " : "",
                         joined(beaten, ", "), beaten.count > 0 ? "." : ""));
    return sentences;
}
