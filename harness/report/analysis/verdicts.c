#include "report/analysis/verdicts.h"

#include "bench/record/columns.h"
#include "report/analysis/cost_model.h"

enum { WORD_BITS = 64 };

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

/* Sets the bound as a term in what the curve sweeps, and in the unit of the share. */
static void set_bound(growth_t *growth, const curve_t *curve, uint32_t bounded) {
    const theorem_t *theorem = &curve->records.items[0]->theorem;
    if (curve->along == ALONG_INPUT) {
        growth->bound = theorem->terms[bounded];
        growth->is_by_the_word = growth->bound.power > 0 && growth->bound.logs < 0;
        growth->bound.logs += is_space(bounded);
    } else if (bounded == QUERY_TIME) {
        growth->bound.power = curve->along == ALONG_PATTERN ? theorem->per_pattern_word : theorem->per_item;
        growth->is_by_the_word = growth->bound.power > 0 && curve->along == ALONG_PATTERN;
    }
}

judgement_t judge(const curve_t *curve, uint32_t bounded) {
    const size_t count = curve->records.count;
    const record_t *last = curve->records.items[count - 1];
    g_autofree double *sizes = allocate(2 * count, sizeof *sizes);
    double *costs = sizes + count;
    growth_t growth = {.sizes = sizes, .costs = costs, .count = count};
    bool is_counted = true;
    EACH_OF(record, curve->records) {
        sizes[record_at] = place_along(record, curve->along);
        costs[record_at] = own_share(record, bounded);
        is_counted = is_counted && !isnan(costs[record_at]);
    }
    set_bound(&growth, curve, bounded);
    judgement_t judgement = {
        UNCLEAR, NAN, NAN, NAN,
        last->theorem.source ? "instructions were not counted" : "the reduction declares no bound"};
    if (last->theorem.source && is_counted) judgement = judge_growth(&growth);
    judgement.constant = own_share(last, bounded) / bound_of(last, bounded);
    return judgement;
}

static const char *bounded_name(uint32_t bounded) {
    return bounded == INNER_CALLS ? "inner calls" : measure_symbols[bounded];
}

/* The queries alone change along a pattern or a range. */
static uint32_t first_bounded(const curve_t *curve) {
    return curve->along == ALONG_INPUT ? SPACE : QUERY_TIME;
}

static const char *remark_on(records_t records) {
    size_t count = 0;
    EACH_OF(record, records)
        count += record->remark != NULL;
    return count == 0
               ? ""
               : lasting_text("%zu of %zu cells have tau = 1: no reduction at all", count, records.count);
}

/* A verdict on some cells, whose figures are those of `cell`. */
typedef struct verdict_row {
    const char *index, *facet, *along;
    records_t records;
    const record_t *cell;
    double largest;
    uint32_t bounded;
    judgement_t judgement;
} verdict_row_t;

static void add_csv_row(table_t *table, verdict_row_t row) {
    const record_t *cell = row.cell;
    texts_t *fields = ADD_ROW(table, cell->experiment, row.index, cell->query, row.facet,
                              or_empty(cell->theorem.source), bounded_name(row.bounded), row.along,
                              bound_text(cell, row.bounded), outcome_name(row.judgement.outcome),
                              row.judgement.reason, remark_on(row.records), cell->machine);
    const double figures[] = {
        row.judgement.constant,
        row.judgement.growth,
        row.judgement.error,
        (double)row.records.count,
        row.largest,
        own_share(cell, row.bounded),
        row.bounded == BUILD_TIME || row.bounded == QUERY_TIME ? cell->own[row.bounded] : NAN};
    for (size_t column = 0; column < G_N_ELEMENTS(figures); column++)
        add_real(fields, figures[column]);
}

static void add_curve_verdicts(table_t *table, records_t records) {
    const curves_t curves = curves_of(records);
    EACH(curve, curves) {
        const record_t *last = curve->records.items[curve->records.count - 1];
        for (uint32_t bounded = first_bounded(curve); bounded < BOUNDED; bounded++)
            add_csv_row(table, (verdict_row_t){last->index, curve->facet, axis_names[curve->along],
                                               curve->records, last, place_along(last, curve->along), bounded,
                                               judge(curve, bounded)});
    }
}

static void add_model_verdicts(table_t *table, records_t records) {
    const cost_models_t models = cost_models_of(records);
    EACH(model, models) {
        if (!is_judged(model)) continue;
        const record_t *cell = model->records.items[model->cheapest];
        judgement_t judgement = judge_model(model);
        judgement.constant = own_share(cell, BUILD_TIME) / bound_of(cell, BUILD_TIME);
        add_csv_row(table, (verdict_row_t){model->index, model->facet, joined(model->keys, " and "),
                                           model->records, cell, cell->input_bits, BUILD_TIME, judgement});
    }
}

table_t verdict_csv(records_t records) {
    const groups_t experiments = grouped(records, chapter_of);
    table_t table = {0};
    ADD_ROW(&table, "experiment", "index", "query", "cells", "theorem", "measure", "along", "bound",
            "verdict", "reason", "remark", "machine", "constant", "growth", "growth_error", "points",
            "largest", "own_share", "own_ns");
    EACH(experiment, experiments) {
        if (experiment->records.items[0]->theorems) add_curve_verdicts(&table, experiment->records);
        add_model_verdicts(&table, experiment->records);
    }
    return table;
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
        APPEND(*row, remark_on(curve->records));
    }
}
