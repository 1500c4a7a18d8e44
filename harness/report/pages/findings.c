#include "report/pages/findings.h"

#include "bench/record/ratios.h"
#include "bench/record/warnings.h"
#include "report/figures/frontiers.h"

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

static timed_t timed_of(quantity_t quantity) {
    return (measure_t)quantity == BUILD_TIME ? TIMED_BUILD
           : quantity == THROUGHPUT          ? TIMED_THROUGHPUT
           : quantity == BATCH_TIME          ? TIMED_BATCH
                                             : TIMED_QUERY;
}

/* Space that is not counted in S is not counted in P_s either. */
static bool is_trusted(const record_t *record, quantity_t quantity) {
    const measure_t measure = (measure_t)quantity;
    if (measure == SPACE || measure == BUILD_SPACE)
        return value_of(record, quantity) > 0 && !record->doubted[SPACE] && !record->doubted[measure];
    return value_of(record, quantity) > 0 && !point_of(record, quantity, 0).doubted &&
           !is_unsteady(&record->times[timed_of(quantity)]);
}

static bool is_placed_surely(const record_t *record) {
    return is_trusted(record, (quantity_t)SPACE) && is_trusted(record, (quantity_t)QUERY_TIME);
}

/* The least by `quantity` of those that are trusted, leaving out `rival` and, if any others remain, its
 * family. */
static const record_t *best_of(records_t records, quantity_t quantity, const record_t *rival) {
    const record_t *best = NULL, *best_of_kin = NULL;
    EACH_OF(record, records) {
        if (record == rival || !is_trusted(record, quantity)) continue;
        const record_t **place =
            rival && same_text(family_of(record), family_of(rival)) ? &best_of_kin : &best;
        if (!*place || value_of(record, quantity) < value_of(*place, quantity)) *place = record;
    }
    return best ? best : best_of_kin;
}

static const char *left_out_text(records_t records, quantity_t quantity) {
    texts_t names = {0};
    EACH_OF(record, records) {
        if (!isnan(value_of(record, quantity)) && !is_trusted(record, quantity)) APPEND(names, record->index);
    }
    return names.count > 0 ? lasting_text(" Left out, as doubted: %s.", joined(names, ", ")) : "";
}

/* Whether a doubted cell has a lower median than `best`, which may then not be the best at all. */
static bool is_undercut(records_t records, quantity_t quantity, const record_t *best) {
    EACH_OF(record, records) {
        if (value_of(record, quantity) > 0 && value_of(record, quantity) < value_of(best, quantity))
            return true;
    }
    return false;
}

static const char *times_as_long(ratio_t ratio) {
    return lasting_text("%s times as long (95%% confidence: %s to %s)%s", figure_text(ratio.value),
                        figure_text(ratio.low), figure_text(ratio.high),
                        is_resolved(ratio) ? "" : ", so the difference is not resolved");
}

static const char *lead_text(const record_t *best, const record_t *next, quantity_t quantity) {
    const char *value = figure_text(value_of(next, quantity));
    if ((measure_t)quantity == SPACE || (measure_t)quantity == BUILD_SPACE)
        return lasting_text("The next structure is %s, with %s.", marked_name(next, next->index), value);
    const ratio_t ratio = pair_up(next, best).ratios[timed_of(quantity)];
    if (isnan(ratio.low))
        return lasting_text(
            "The next is %s, with %s; without two paired rounds the difference is not resolved.",
            marked_name(next, next->index), value);
    return lasting_text("The next structure, %s, takes %s.", marked_name(next, next->index),
                        times_as_long(ratio));
}

/* A structure is beaten only if each of its cells is known to be. */
static void add_frontier_sentence(records_t records, texts_t *sentences) {
    records_t sure = {0};
    names_t named = {0};
    texts_t frontier = {0}, unsure = {0}, beaten = {0};
    EACH_OF(record, records) {
        if (is_placed_surely(record)) APPEND(sure, record);
    }
    const records_t on_it = latency_frontier(sure);
    EACH_OF(record, on_it) {
        if (is_new(&named, family_of(record))) APPEND(frontier, family_of(record));
    }
    EACH_OF(record, records) {
        if (!is_placed_surely(record) && is_new(&named, family_of(record))) APPEND(unsure, family_of(record));
    }
    EACH_OF(record, sure) {
        if (is_new(&named, family_of(record))) APPEND(beaten, family_of(record));
    }
    if (sure.count > 1)
        APPEND(
            *sentences,
            lasting_text(
                "By the medians, the frontier of latency against space is drawn by %s.%s%s",
                joined(frontier, ", "),
                beaten.count > 0 ? lasting_text(" Beaten in both at every setting: %s.", joined(beaten, ", "))
                                 : "",
                unsure.count > 0 ? lasting_text(" Not placed, as doubted: %s.", joined(unsure, ", ")) : ""));
}

texts_t findings_of(const group_t *facet) {
    static const char *const virtues[] = {"is the smallest",
                                          "builds fastest",
                                          "builds in the least memory",
                                          "has the lowest latency",
                                          "has the best throughput in single calls",
                                          "has the best throughput in batches"};
    texts_t sentences = {0};
    for (quantity_t quantity = 0; quantity < G_N_ELEMENTS(virtues); quantity++) {
        const record_t *best = best_of(facet->records, quantity, NULL),
                       *next = best ? best_of(facet->records, quantity, best) : NULL;
        const char *left_out = left_out_text(facet->records, quantity);
        if (next && is_undercut(facet->records, quantity, best)) {
            APPEND(sentences, lasting_text("It is not settled which %s, since the best median is doubted. Of "
                                           "the rest it is %s, with %s %s.%s",
                                           virtues[quantity], marked_name(best, best->index),
                                           figure_text(value_of(best, quantity)),
                                           quantity_unit(quantity, best), left_out));
        } else if (next) {
            APPEND(sentences,
                   lasting_text("%s %s: %s %s. %s%s", marked_name(best, best->index), virtues[quantity],
                                figure_text(value_of(best, quantity)), quantity_unit(quantity, best),
                                lead_text(best, next, quantity), left_out));
        } else if (left_out[0]) {
            APPEND(sentences, lasting_text("Too few cells can be trusted to say which %s.%s",
                                           virtues[quantity], left_out));
        }
    }
    add_frontier_sentence(facet->records, &sentences);
    return sentences;
}

bool is_of_plug_in(const record_t *record) {
    if (same_text(record->index, "libsais")) return false;
    EACH(plugin, record->plugins) {
        if (!ends_with(or_empty(plugin->file), PEERS_MODULE)) return true;
    }
    return false;
}

/* The fastest of the others that takes no more space, or else the smallest of them. */
static const record_t *rival_of(records_t records, const record_t *own) {
    records_t others = {0};
    EACH_OF(record, records) {
        if (!is_of_plug_in(record) && is_placed_surely(record)) APPEND(others, record);
    }
    const records_t frontier = latency_frontier(others);
    const record_t *rival = frontier.count > 0 ? frontier.items[0] : NULL;
    EACH_OF(record, frontier)
        rival = record->space_bits <= own->space_bits ? record : rival;
    return rival;
}

static const char *standing_text(const record_t *own, const record_t *rival) {
    if (!is_placed_surely(own))
        return lasting_text("Its figures are doubted, so it is not placed: %s.",
                            own->warnings[0] ? own->warnings : "its time is unsteady");
    if (!rival) return "No other structure has figures that can be trusted.";
    const ratio_t ratio = pair_up(own, rival).ratios[TIMED_QUERY];
    const double counted = own->instructions.query / rival->instructions.query;
    return lasting_text(
        "%s %s, with %s. Against that its queries take %s.%s",
        rival->space_bits <= own->space_bits ? "The fastest other structure in no more space is"
                                             : "It is smaller than every other, of which the smallest is",
        marked_name(rival, rival->index), figure_text(value_of(rival, (quantity_t)SPACE)),
        isnan(ratio.low)
            ? lasting_text("%s times as long, which without two paired rounds is not resolved",
                           figure_text(measure_of(own, QUERY_TIME) / measure_of(rival, QUERY_TIME)))
            : times_as_long(ratio),
        isnan(counted) ? "" : lasting_text(" They take %s times the instructions.", figure_text(counted)));
}

texts_t standings_of(const group_t *facet) {
    texts_t sentences = {0};
    EACH_OF(record, facet->records) {
        if (is_of_plug_in(record))
            APPEND(sentences, lasting_text("%s takes %s %s. %s", marked_name(record, record->index),
                                           figure_text(value_of(record, (quantity_t)SPACE)),
                                           quantity_unit((quantity_t)SPACE, record),
                                           standing_text(record, rival_of(facet->records, record))));
    }
    return sentences;
}
