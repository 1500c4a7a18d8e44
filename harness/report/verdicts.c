#include "report/verdicts.h"

#include "base/escape.h"
#include "record/fields.h"

#define DIVIDING_GROWTH 0.5
#define LEAST_SPAN 1.25

enum {
    WORD_BITS = 64,
    FEWEST_POINTS = 3,
    FREE_BITS = 1,
    FREE_INSTRUCTIONS = 3,
    MOST_BITS = 32,
    MOST_INSTRUCTIONS = 64
};

static const char *const axis_names[ALONGS] = {"n", "pattern-length", "range"};

double place_along(const record_t *record, along_t along) {
    return along == ALONG_INPUT     ? record->input_bits
           : along == ALONG_PATTERN ? record->pattern_length
                                    : record->items;
}

/* Only one of the three differs within a curve. */
static int by_size(const void *left, const void *right) {
    const record_t *first = *(record_t *const *)left, *second = *(record_t *const *)right;
    return compare_figures(first->input_bits, second->input_bits) +
           compare_figures(first->pattern_length, second->pattern_length) +
           compare_figures(first->range, second->range);
}

static const char *index_if_reduction(const record_t *record) {
    return record->inner_spec ? record->index : NULL;
}

static void add_curves_of(curves_t *curves, const group_t *facet, along_t along) {
    records_t reference = {0};
    EACH_OF(record, facet->records) {
        if (same_text(record->spec, "plain")) APPEND(reference, record);
    }
    const groups_t reductions = grouped(facet->records, index_if_reduction);
    EACH(reduction, reductions) {
        SORT(reduction->records, by_size);
        APPEND(*curves, (curve_t){facet->name, along, reduction->records, reference});
    }
}

curves_t curves_of(records_t records) {
    curves_t curves = {0};
    const bool varies_queries =
        axis_varies(records, axis_names[ALONG_PATTERN]) || axis_varies(records, axis_names[ALONG_RANGE]);
    for (along_t along = 0; along < ALONGS; along++) {
        const groups_t facets = facets_of(records, (const char *const[]){axis_names[along], NULL});
        EACH(facet, facets) {
            if (axis_varies(facet->records, axis_names[along]) || (along == ALONG_INPUT && !varies_queries))
                add_curves_of(&curves, facet, along);
        }
    }
    return curves;
}

static bool is_space(uint32_t bounded) {
    return bounded == SPACE || bounded == BUILD_SPACE;
}

double own_share(const record_t *record, uint32_t bounded) {
    const instructions_t *counts = &record->instructions;
    return is_space(bounded)       ? record->own[bounded == SPACE ? SPACE : BUILD_SPACE]
           : bounded == BUILD_TIME ? counts->own_build
           : bounded == QUERY_TIME ? counts->own_query
                                   : counts->inner_calls;
}

double bound_of(const record_t *record, uint32_t bounded) {
    const theorem_t *theorem = &record->theorem;
    const sapq_term_t term = theorem->terms[bounded];
    if (!theorem->source) return NAN;
    const double logarithm = fmax(log2(record->input_bits), 2), words = pow(record->input_bits, term.power) *
                                                                        pow(logarithm, term.logs) *
                                                                        pow(log2(logarithm), term.log_logs);
    if (bounded != QUERY_TIME) return is_space(bounded) ? words * logarithm : words;
    return words + theorem->per_pattern_word * record->instructions.pattern_bits / WORD_BITS +
           theorem->per_item * record->instructions.items;
}

static void add_factor(texts_t *above, texts_t *below, const char *name, double exponent) {
    texts_t *side = exponent > 0 ? above : below;
    if (exponent != 0)
        APPEND(*side, fabs(exponent) == 1 ? name : lasting_text("(%s)^%g", name, fabs(exponent)));
}

const char *bound_text(const record_t *record, uint32_t bounded) {
    const theorem_t *theorem = &record->theorem;
    const sapq_term_t term = theorem->terms[bounded];
    texts_t above = {0}, below = {0};
    if (!theorem->source) return "none";
    add_factor(&above, &below, "N", term.power);
    add_factor(&above, &below, "log N", term.logs + is_space(bounded));
    add_factor(&above, &below, "log log N", term.log_logs);
    return lasting_text("%s%s%s%s%s", above.count > 0 ? joined(above, " ") : "1", below.count > 0 ? "/" : "",
                        joined(below, "/"),
                        bounded == QUERY_TIME && theorem->per_pattern_word > 0 ? " + |P|/w" : "",
                        bounded == QUERY_TIME && theorem->per_item > 0 ? " + items" : "");
}

const char *outcome_name(outcome_t outcome) {
    return (const char *const[]){"within", "unclear", "outside"}[outcome];
}

static judgement_t settled(judgement_t judgement, outcome_t outcome, const char *reason) {
    judgement.outcome = outcome;
    judgement.reason = reason;
    return judgement;
}

/* Taking gains leaves out the fixed cost of a build, which at these sizes would hide any growth. */
static judgement_t judge_growth(const curve_t *curve, uint32_t bounded, judgement_t judgement) {
    const size_t first = bounded < QUERY_TIME, count = curve->records.count - first;
    AUTO_FREE double *places = allocate(2 * count + 1, sizeof *places);
    double *ratios = places + count;
    for (size_t at = 0; at < count; at++) {
        const record_t *record = curve->records.items[first + at], *before = curve->records.items[at];
        const double weight = (double)first;
        places[at] = log(log2(place_along(record, curve->along) + 1));
        ratios[at] = log((own_share(record, bounded) - weight * own_share(before, bounded)) /
                         (bound_of(record, bounded) - weight * bound_of(before, bounded)));
    }
    if (count < FEWEST_POINTS || !(places[count - 1] - places[0] >= log(LEAST_SPAN)))
        return settled(judgement, UNCLEAR, "too few points, or too close together");
    const line_fit_t fit = fit_line(places, ratios, NULL, count);
    judgement.growth = fit.slope;
    judgement.error = slope_error(places, ratios, count, fit);
    if (!isfinite(judgement.error)) return settled(judgement, UNCLEAR, "the share is 0 or shrinks somewhere");
    if (fit.slope + 2 * judgement.error < DIVIDING_GROWTH)
        return settled(judgement, WITHIN, "it grows as its bound, or less");
    if (fit.slope - 2 * judgement.error > DIVIDING_GROWTH)
        return settled(judgement, OUTSIDE, "it grows faster than its bound");
    return settled(judgement, UNCLEAR, "its growth is too uneven, or too near the line");
}

/* The word has 64 bits whatever N is, so a pass over words grows just as a pass over bits does, and only
 * their cost tells them apart. That concerns the paper's bounds, and no other. */
static bool is_by_the_word(const record_t *record, uint32_t bounded) {
    const sapq_term_t term = record->theorem.terms[bounded];
    return bounded < QUERY_TIME && term.power == 1 && term.logs == -1 && term.log_logs == 0;
}

judgement_t judge(const curve_t *curve, uint32_t bounded) {
    const size_t count = curve->records.count;
    const record_t *last = curve->records.items[count - 1],
                   *before = curve->records.items[count - lesser(count, 2)];
    judgement_t judgement = {UNCLEAR, own_share(last, bounded) / bound_of(last, bounded), NAN, NAN,
                             "the reduction declares no bound"};
    if (!last->theorem.source) return judgement;
    EACH_OF(record, curve->records) {
        if (isnan(own_share(record, bounded)))
            return settled(judgement, UNCLEAR, "instructions were not counted");
    }
    if (bounded == INNER_CALLS) {
        /* A range may need no call at all. */
        double most = 0;
        EACH_OF(record, curve->records)
            most = fmax(most, own_share(record, bounded) / bound_of(record, bounded));
        if (count >= FEWEST_POINTS && most <= 2)
            return settled(judgement, WITHIN, "at most two calls a query");
        const record_t *first = curve->records.items[0];
        if (judgement.constant > 2 * fmax(2, own_share(first, bounded) / bound_of(first, bounded)))
            return settled(judgement, OUTSIDE, "the calls multiply along the curve");
    }
    judgement = judge_growth(curve, bounded, judgement);
    if (!is_by_the_word(last, bounded)) return judgement;
    const double gain =
        (own_share(last, bounded) - own_share(before, bounded)) / (last->input_bits - before->input_bits);
    const char *cost = lasting_text("%s %s for each further input bit", figure_text(gain),
                                    is_space(bounded) ? "bits" : "instructions");
    if (gain < (is_space(bounded) ? FREE_BITS : FREE_INSTRUCTIONS))
        return settled(judgement, WITHIN, lasting_text("only %s", cost));
    if (gain >= (is_space(bounded) ? MOST_BITS : MOST_INSTRUCTIONS)) return settled(judgement, OUTSIDE, cost);
    return judgement;
}

static const char *bounded_name(uint32_t bounded) {
    return bounded == INNER_CALLS ? "inner calls" : measure_symbols[bounded];
}

/* The queries alone change along a pattern or a range. */
static uint32_t first_bounded(const curve_t *curve) {
    return curve->along == ALONG_INPUT ? SPACE : QUERY_TIME;
}

static const char *remark_on(const curve_t *curve) {
    size_t count = 0;
    EACH_OF(record, curve->records)
        count += record->remark != NULL;
    return count == 0 ? ""
                      : lasting_text("%zu of %zu cells have tau = 1: no reduction at all", count,
                                     curve->records.count);
}

static void append_verdict_rows(bytes_t *out, const curve_t *curve) {
    const record_t *last = curve->records.items[curve->records.count - 1];
    for (uint32_t bounded = first_bounded(curve); bounded < BOUNDED; bounded++) {
        const judgement_t judgement = judge(curve, bounded);
        const char *const texts[] = {last->experiment,
                                     last->index,
                                     last->query,
                                     curve->facet,
                                     or_empty(last->theorem.source),
                                     bounded_name(bounded),
                                     axis_names[curve->along],
                                     bound_text(last, bounded),
                                     outcome_name(judgement.outcome),
                                     judgement.reason,
                                     remark_on(curve),
                                     last->machine};
        const double figures[] = {judgement.constant,
                                  judgement.growth,
                                  judgement.error,
                                  (double)curve->records.count,
                                  place_along(last, curve->along),
                                  own_share(last, bounded),
                                  bounded == BUILD_TIME || bounded == QUERY_TIME ? last->own[bounded] : NAN};
        for (size_t at = 0; at < COUNT_OF(texts); at++) {
            append_csv(out, texts[at]);
            bytes_append(out, ",", 1);
        }
        for (size_t at = 0; at < COUNT_OF(figures); at++)
            bytes_printf(out, "%s%c", or_empty(real_text(figures[at])),
                         at + 1 < COUNT_OF(figures) ? ',' : '\n');
    }
}

static const char *theorem_experiment(const record_t *record) {
    return record->theorems && is_ok(record) ? lasting_text("%s\n%s", record->machine, record->experiment)
                                             : NULL;
}

void append_verdict_csv(bytes_t *out, records_t records) {
    const groups_t experiments = grouped(records, theorem_experiment);
    bytes_printf(out,
                 "experiment,index,query,cells,theorem,measure,along,bound,verdict,reason,remark,machine,"
                 "constant,growth,growth_error,points,largest,own_share,own_ns\n");
    EACH(experiment, experiments) {
        const curves_t curves = curves_of(experiment->records);
        EACH(curve, curves)
            append_verdict_rows(out, curve);
    }
}

void add_verdict_rows(records_t records, table_t *table) {
    const curves_t curves = curves_of(records);
    EACH(curve, curves) {
        const record_t *last = curve->records.items[curve->records.count - 1];
        if (table->count == 0)
            ADD_ROW(table, "reduction", "cells", "along", "S", "P_t", "P_s", "Q", "inner calls", "own Q, ns",
                    "");
        texts_t *row = ADD_ROW(table, last->index, curve->facet, axis_names[curve->along]);
        for (uint32_t bounded = 0; bounded < BOUNDED; bounded++) {
            const judgement_t judgement = judge(curve, bounded);
            APPEND(*row, bounded < first_bounded(curve)
                             ? ""
                             : lasting_text(
                                   "%s (%s)",
                                   judgement.outcome == OUTSIDE ? "OUTSIDE" : outcome_name(judgement.outcome),
                                   figure_text(judgement.constant)));
        }
        add_figure(row, round(last->own[QUERY_TIME]) + 0.0, "");
        APPEND(*row, remark_on(curve));
    }
}
