#include "report/figures/costs.h"

#include "bench/record/columns.h"
#include "report/analysis/cost_model.h"
#include "report/analysis/verdicts.h"

/* A term that is under this share of every fitted cell is left out of a formula. */
#define SHOWN_SHARE 0.01

typedef struct residual {
    double per_bit, share;
} residual_t;

static residual_t worst_residual(const cost_model_t *model, const phase_model_t *phase) {
    residual_t worst = {NAN, NAN};
    EACH_OF(record, model->records) {
        if (!phase->is_fitted[record_at] || phase->terms.count == 0) continue;
        const double residual = fabs(phase->instructions[record_at] - modelled(phase, record_at));
        worst = (residual_t){fmax(worst.per_bit, residual / record->input_bits),
                             fmax(worst.share, residual / phase->instructions[record_at])};
    }
    return worst;
}

static const char *left_out(const cost_model_t *model, const phase_model_t *phase) {
    texts_t cells = {0};
    EACH_OF(record, model->records) {
        if (!phase->is_fitted[record_at])
            APPEND(cells, lasting_text("%s at n = %.0f", record->index, record->n));
    }
    return joined(cells, "; ");
}

static const char *remark_on(const cost_model_t *model, const phase_model_t *phase) {
    texts_t remarks = {0};
    if (phase->terms.count == 0) APPEND(remarks, "too few cells have one method");
    if (pays_by_position(model, phase)) APPEND(remarks, "pays by the position");
    if (phase->merged.count > 0)
        APPEND(remarks, lasting_text("these go as the bits do: %s", joined(phase->merged, ", ")));
    return joined(remarks, "; ");
}

static void add_phase_rows(table_t *table, const cost_model_t *model, const phase_model_t *phase) {
    const record_t *example = model->records.items[phase->example];
    const residual_t worst = worst_residual(model, phase);
    for (size_t at = 0; at < greater(1, phase->terms.count); at++) {
        const cost_term_t *term = at < phase->terms.count ? &phase->terms.items[at] : NULL;
        texts_t *row = ADD_ROW(table, example->experiment, model->index, example->query, model->facet,
                               phase->name, phase->method, term ? term->name : "", remark_on(model, phase),
                               example->index, left_out(model, phase), example->machine);
        const double figures[] = {term ? term->cost : NAN,
                                  example->n,
                                  term ? term->counts[phase->example] / example->input_bits : NAN,
                                  phase->instructions[phase->example] / example->input_bits,
                                  worst.per_bit,
                                  worst.share,
                                  (double)phase->fitted,
                                  (double)model->records.count};
        for (size_t column = 0; column < G_N_ELEMENTS(figures); column++)
            add_real(row, figures[column]);
    }
}

table_t cost_csv(records_t records) {
    const groups_t experiments = grouped(records, chapter_of);
    table_t table = {0};
    ADD_ROW(&table, "experiment", "index", "query", "cells", "phase", "method", "term", "remark", "example",
            "left_out", "machine", "coefficient", "example_n", "count_per_bit", "phase_per_bit",
            "residual_per_bit", "residual_share", "fitted", "points");
    EACH(experiment, experiments) {
        const cost_models_t models = cost_models_of(experiment->records);
        EACH(model, models) {
            EACH(phase, model->phases)
                add_phase_rows(&table, model, phase);
        }
    }
    return table;
}

/* Such as "55 × anchors + 0.2 × bits". */
static const char *formula_of(const cost_model_t *model, const phase_model_t *phase) {
    texts_t parts = {0};
    EACH(term, phase->terms) {
        bool shows = false;
        for (size_t cell = 0; cell < model->records.count; cell++)
            shows = shows || (phase->is_fitted[cell] &&
                              term->cost * term->counts[cell] >= SHOWN_SHARE * phase->instructions[cell]);
        if (!shows) continue;
        APPEND(parts, same_text(term->name, PER_BUILD)
                          ? lasting_text("%s once", figure_text(term->cost))
                          : lasting_text("%s × %s", figure_text(term->cost), term->name));
    }
    return phase->terms.count > 0 ? joined(parts, " + ") : "not fitted";
}

static void add_term_panel(const chapter_t *chapter, figure_t *figure, const cost_model_t *model) {
    const record_t *cell = model->records.items[model->cheapest];
    panel_t *panel = add_panel(
        figure,
        lasting_text("each phase's instructions as fitted, and what they come to in %s at n = 2^%.3g",
                     cell->index, log2(cell->n)),
        (axis_t){"instructions per input bit", LINEAR}, (axis_t){"", ROWS});
    EACH(phase, model->phases) {
        const double row =
            add_bar_row(panel, lasting_text("%s: %s", phase->name, formula_of(model, phase)), false);
        const bool is_fitted = phase->is_fitted[model->cheapest] && phase->terms.count > 0;
        const double by_position = is_fitted ? paid_by_position(phase, model->cheapest) : 0;
        double by_anchor = 0, total = 0;
        EACH(term, phase->terms)
            by_anchor += is_fitted && !term->is_by_position && ends_with(term->name, "anchors")
                             ? term->cost * term->counts[model->cheapest]
                             : 0;
        const named_t parts[] = {{"paid by the anchor", NULL, by_anchor},
                                 {"by the position", NULL, by_position},
                                 {"by other counts", NULL,
                                  is_fitted ? modelled(phase, model->cheapest) - by_anchor - by_position : 0},
                                 {"by another method than the fitted one", NULL,
                                  is_fitted ? 0 : phase->instructions[model->cheapest]}};
        for (const named_t *part = parts; part < parts + G_N_ELEMENTS(parts);
             total += part++->number / cell->input_bits) {
            const look_t look = part_look(&chapter->palette->payments, part->name);
            if (part->number >= 1)
                add_point(series_in(panel, part->name, look, BARS),
                          (point_t){.y = row, .low = total, .high = total + part->number / cell->input_bits});
        }
    }
}

static void add_residual_panel(figure_t *figure, const cost_model_t *model) {
    panel_t *panel = add_panel(figure, "residuals: every phase of every cell, from 0.1 instructions a bit",
                               (axis_t){"counted instructions per input bit", LOGARITHMIC},
                               (axis_t){"counted over fitted", LOGARITHMIC});
    panel->is_wide = true;
    EACH(phase, model->phases) {
        EACH_OF(record, model->records) {
            const double counted = phase->instructions[record_at];
            if (counted < 0.1 * record->input_bits) continue;
            add_point(
                phase->is_fitted[record_at]
                    ? series_in(panel, phase->name, spare_look((size_t)(phase - model->phases.items)), POINTS)
                    : series_in(panel, "left out: another method", (look_t){"#000000", CROSS}, POINTS),
                point_at(counted / record->input_bits, counted / modelled(phase, record_at)));
        }
    }
}

/* What turns a cost for each anchor into N / log N. */
static void add_condition_panels(figure_t *figure, const cost_model_t *model) {
    panel_t *density = add_panel(figure, "anchors m stay O(n/τ)?", (axis_t){"τ, symbols", LINEAR},
                                 (axis_t){"m τ / n", LINEAR}),
            *tau = add_panel(figure, "τ and the block keep up with log n?",
                             (axis_t){"n, symbols", POWERS_OF_TWO},
                             (axis_t){"τ / log n, block / log n", LINEAR});
    names_t sizes = {0};
    EACH_OF(record, model->records) {
        const char *size = lasting_text("n = 2^%.3g", log2(record->n));
        if (isnan(record->inner_strings)) continue;
        add_point(
            series_in(density, size,
                      (look_t){"#555555", HOLLOW + (uint32_t)name_number(&sizes, size) % HOLLOW}, CURVE),
            point_at(record->tau, record->inner_strings * record->tau / record->n));
        bool is_cheapest = true;
        EACH_OF(other, model->records)
            is_cheapest = is_cheapest && !(other->n == record->n &&
                                           other->instructions.own_build < record->instructions.own_build);
        const point_t point = point_at(record->n, record->tau / log2(record->n));
        add_point(series_in(tau, "each τ that was swept", (look_t){"#aaaaaa", HOLLOW}, POINTS), point);
        if (!is_cheapest) continue;
        add_point(series_in(tau, "the τ of the cheapest build", (look_t){"#000000", 0}, CURVE), point);
        EACH(phase, record->phases) {
            const named_t *blocks = phase->depth == 0 ? find_named(phase->operations, "blocks") : NULL;
            if (blocks)
                add_point(series_in(tau, "the positions of its scan's block", (look_t){"#0072b2", 1}, CURVE),
                          point_at(record->n, record->n / blocks->number / log2(record->n)));
        }
    }
}

void add_cost_models(const chapter_t *chapter, table_t *table) {
    const cost_models_t models = cost_models_of(chapter->records);
    EACH(model, models) {
        figure_t *figure = new_figure(
            chapter->figures, lasting_text("%s %s", facet_tag(chapter, model->records), model->index),
            lasting_text("What the build of %s pays for: %s", model->index, model->facet),
            "What each phase of the build pays for, by a fit of its instructions to the operations that it "
            "counted. A constant cost for "
            "each anchor is "
            "N / log N only while m τ / n stays bounded and τ / log n stays away from 0. costs.csv has every "
            "term.");
        figure->ending = "costs";
        figure->role = COST_MODEL;
        add_term_panel(chapter, figure, model);
        add_residual_panel(figure, model);
        add_condition_panels(figure, model);
        if (is_judged(model)) {
            const judgement_t judgement = judge_model(model);
            APPEND(figure->notes, lasting_text("Own P_t against N / log N is %s: %s.",
                                               outcome_name(judgement.outcome), judgement.reason));
        }
        if (table->count == 0)
            ADD_ROW(table, "index", "cells", "phase", "method", "instructions", "worst residual, a bit",
                    "fitted", "");
        EACH(phase, model->phases)
            ADD_ROW(table, model->index, model->facet, phase->name, phase->method, formula_of(model, phase),
                    figure_text(worst_residual(model, phase).per_bit),
                    lasting_text("%zu of %zu", phase->fitted, model->records.count), remark_on(model, phase));
    }
}
