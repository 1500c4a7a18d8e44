#include "report/analysis/cost_model.h"

/* Counts that stay within this factor, for a bit, go as the bits do. */
#define LEVEL_FACTOR 1.25

/* The share of a cost from which a term matters. */
#define TELLING_SHARE 0.1

/* A count that never reaches this share of its phase's largest is too rare to be given a cost. */
#define RARE_SHARE 1e-4

/* Clearing memory is a side of the work. If the fit gives it more of a phase, it stands in for another count.
 */
#define HEAP_BYTES "heap bytes"
#define MOST_HEAP_SHARE 0.2

/* Every phase has the first two terms, and fit_to_ones needs two cells more than that. */
enum { BUILD_TERM, BIT_TERM, USUAL_TERMS, FEWEST_CELLS = USUAL_TERMS + 2 };

static const phase_t *own_phase(const record_t *record, const char *name) {
    EACH(phase, record->phases) {
        if (phase->depth == 0 && same_text(phase->name, name)) return phase;
    }
    return NULL;
}

static double own_instructions(const record_t *record) {
    return record->inner_spec ? record->instructions.own_build : record->instructions.build;
}

/* The axes that set a number in the outermost structure. The list ends with NULL, which it does not count. */
static texts_t keys_of(const record_t *record) {
    texts_t keys = {0};
    sapq_spec_t *spec = NULL;
    const bool parses = sapq_spec_parse(record->index, &spec, NULL) == SAPQ_OK;
    EACH(axis, record->axes) {
        const char *dot = strrchr(axis->name, '.');
        if (parses && !axis->text && is_index_axis(axis->name) &&
            sapq_spec_find(spec, dot ? dot + 1 : axis->name))
            APPEND(keys, axis->name);
    }
    sapq_spec_free(spec);
    APPEND(keys, NULL);
    keys.count--;
    return keys;
}

static const char *index_if_modelled(const record_t *record) {
    bool counts = false;
    EACH(phase, record->phases)
        counts = counts || (phase->depth == 0 && phase->operations.count > 0);
    return counts && !isnan(own_instructions(record)) ? index_apart_from(record, keys_of(record).items)
                                                      : NULL;
}

static int by_text(const void *left, const void *right) {
    return strcmp(*(const char *const *)left, *(const char *const *)right);
}

static const char *method_of(const phase_t *phase) {
    texts_t methods = {0};
    EACH(operation, phase->operations) {
        if (is_method(operation->name)) APPEND(methods, operation->name);
    }
    SORT(methods, by_text);
    return joined(methods, ", ");
}

/* The cell with the fewest instructions at the largest n, among those that `is_eligible` marks if it is not
 * NULL. */
static size_t cheapest_cell(records_t records, const bool *is_eligible) {
    const record_t *best = NULL;
    size_t number = 0;
    EACH_OF(record, records) {
        if (is_eligible && !is_eligible[record_at]) continue;
        if (best && (record->n < best->n ||
                     (record->n == best->n && own_instructions(record) >= own_instructions(best))))
            continue;
        best = record;
        number = record_at;
    }
    return number;
}

/* Keeps the cells of the commonest method, and on a tie those of the cheapest cell's. */
static void choose_cells(const cost_model_t *model, phase_model_t *fit) {
    texts_t methods = {0};
    EACH_OF(record, model->records) {
        const phase_t *phase = own_phase(record, fit->name);
        fit->instructions[record_at] = phase ? phase->instructions : 0;
        APPEND(methods, phase && phase->instructions > 0 ? method_of(phase) : NULL);
    }
    EACH_OF(method, methods) {
        size_t count = 0;
        EACH_OF(other, methods)
            count += same_text(method, other);
        if (count < fit->fitted || (count == fit->fitted && method_at != model->cheapest)) continue;
        fit->method = method;
        fit->fitted = count;
    }
    EACH_OF(method, methods)
        fit->is_fitted[method_at] = same_text(method, fit->method);
    fit->example = cheapest_cell(model->records, fit->is_fitted);
}

static cost_term_t term_of(const cost_model_t *model, const phase_model_t *fit, const char *name) {
    cost_term_t term = {.name = name, .counts = lasting(model->records.count, sizeof(double))};
    EACH_OF(record, model->records) {
        const phase_t *phase = own_phase(record, fit->name);
        const named_t *counted = phase ? find_named(phase->operations, name) : NULL;
        term.counts[record_at] = same_text(name, PER_BUILD) ? 1
                                 : same_text(name, PER_BIT) ? record->input_bits
                                 : counted                  ? counted->number
                                                            : 0;
    }
    return term;
}

static bool goes_as_bits(const cost_model_t *model, const phase_model_t *fit, const cost_term_t *term) {
    double low = INFINITY, high = 0;
    EACH_OF(record, model->records) {
        if (!fit->is_fitted[record_at]) continue;
        low = fmin(low, term->counts[record_at] / record->input_bits);
        high = fmax(high, term->counts[record_at] / record->input_bits);
    }
    return high < LEVEL_FACTOR * low;
}

/* Whether its count for a bit is higher in the example than in every shorter cell with the same keys. */
static bool rises_with_n(const cost_model_t *model, const phase_model_t *fit, const cost_term_t *term) {
    const record_t *example = model->records.items[fit->example];
    double most = NAN;
    EACH_OF(record, model->records) {
        if (fit->is_fitted[record_at] && record->n < example->n && same_text(record->index, example->index))
            most = fmax(most, term->counts[record_at] / record->input_bits);
    }
    return term->counts[fit->example] / example->input_bits > (1 + TELLING_SHARE / 2) * most;
}

static bool is_telling(const named_t *operation, named_list_t operations) {
    bool is_rare = false;
    EACH(other, operations)
        is_rare = is_rare ||
                  (!same_text(other->name, HEAP_BYTES) && operation->number < RARE_SHARE * other->number);
    return !is_rare && !is_method(operation->name);
}

static void list_terms(const cost_model_t *model, phase_model_t *fit) {
    names_t names = {0};
    name_number(&names, PER_BUILD);
    name_number(&names, PER_BIT);
    EACH_OF(record, model->records) {
        if (!fit->is_fitted[record_at]) continue;
        const named_list_t operations = own_phase(record, fit->name)->operations;
        EACH(operation, operations) {
            if (is_telling(operation, operations)) name_number(&names, operation->name);
        }
    }
    EACH_OF(name, names.texts) {
        cost_term_t term = term_of(model, fit, name);
        const bool is_positions = same_text(name, PER_POSITION), is_level = goes_as_bits(model, fit, &term);
        term.is_by_position = is_positions || is_level || rises_with_n(model, fit, &term);
        if (name_at < USUAL_TERMS || !is_level) {
            if (fit->terms.count < MOST_TERMS) APPEND(fit->terms, term);
        } else if (is_positions) {
            fit->terms.items[BIT_TERM] = term;
        } else {
            APPEND(fit->merged, name);
        }
    }
}

/* The cells span decades, so the fit minimises relative errors. */
static void fit_terms(const cost_model_t *model, phase_model_t *fit) {
    g_autofree double *numbers = allocate(fit->terms.count * fit->fitted, sizeof *numbers);
    const double *columns[MOST_TERMS];
    double costs[MOST_TERMS] = {0}, *next = numbers;
    for (size_t at = 0; at < fit->terms.count; at++) {
        columns[at] = next;
        for (size_t cell = 0; cell < model->records.count; cell++) {
            if (fit->is_fitted[cell]) *next++ = fit->terms.items[at].counts[cell] / fit->instructions[cell];
        }
    }
    fit_to_ones(columns, fit->terms.count, USUAL_TERMS, fit->fitted, costs);
    for (size_t at = 0; at < fit->terms.count; at++)
        fit->terms.items[at].cost = costs[at];
}

/* Returns whether it dropped that term. */
static bool drop_stand_in(phase_model_t *fit) {
    EACH(term, fit->terms) {
        if (!same_text(term->name, HEAP_BYTES) ||
            term->cost * term->counts[fit->example] <= MOST_HEAP_SHARE * fit->instructions[fit->example])
            continue;
        *term = fit->terms.items[--fit->terms.count];
        return true;
    }
    return false;
}

static void fit_phases(cost_model_t *model) {
    const size_t cells = model->records.count;
    names_t names = {0};
    EACH_OF(record, model->records) {
        EACH(phase, record->phases) {
            if (phase->depth > 0 || !(phase->instructions > 0) || !is_new(&names, or_empty(phase->name)))
                continue;
            phase_model_t *fit =
                APPEND(model->phases, (phase_model_t){.name = or_empty(phase->name),
                                                      .method = "",
                                                      .instructions = lasting(cells, sizeof(double)),
                                                      .is_fitted = lasting(cells, sizeof(bool))});
            choose_cells(model, fit);
            if (fit->fitted < FEWEST_CELLS) continue;
            list_terms(model, fit);
            fit_terms(model, fit);
            if (drop_stand_in(fit)) fit_terms(model, fit);
        }
    }
}

cost_models_t cost_models_of(records_t records) {
    cost_models_t models = {0};
    const groups_t facets = facets_of(records, (const char *const[]){"n", NULL});
    EACH(facet, facets) {
        const groups_t indexes = grouped(facet->records, index_if_modelled);
        EACH(index, indexes) {
            cost_model_t model = {.index = index->name,
                                  .facet = facet->name,
                                  .records = index->records,
                                  .cheapest = cheapest_cell(index->records, NULL)};
            const texts_t keys = keys_of(index->records.items[0]);
            EACH_OF(key, keys) {
                if (axis_varies(model.records, key)) APPEND(model.keys, key);
            }
            if (model.keys.count > 0 && axis_varies(model.records, "n")) fit_phases(APPEND(models, model));
        }
    }
    return models;
}

static double sum_of_terms(const phase_model_t *phase, size_t cell, bool only_by_position) {
    double sum = 0;
    EACH(term, phase->terms)
        sum += !only_by_position || term->is_by_position ? term->cost * term->counts[cell] : 0;
    return sum;
}

double modelled(const phase_model_t *phase, size_t cell) {
    return sum_of_terms(phase, cell, false);
}

double paid_by_position(const phase_model_t *phase, size_t cell) {
    return sum_of_terms(phase, cell, true);
}

bool pays_by_position(const cost_model_t *model, const phase_model_t *phase) {
    const double whole = own_instructions(model->records.items[phase->example]);
    return paid_by_position(phase, phase->example) >=
           TELLING_SHARE * fmax(phase->instructions[phase->example], TELLING_SHARE * whole);
}

bool is_judged(const cost_model_t *model) {
    const theorem_t *theorem = &model->records.items[model->cheapest]->theorem;
    return theorem->source && theorem->terms[BUILD_TIME].power == 1 && theorem->terms[BUILD_TIME].logs < 0;
}

/* Work that is counted by the position is outside. Work that merely goes as the bits do may be a pass over
 * words. */
judgement_t judge_model(const cost_model_t *model) {
    const size_t cell = model->cheapest;
    const double whole = own_instructions(model->records.items[cell]);
    double counted = 0, uncleared = 0;
    EACH(phase, model->phases) {
        const double instructions = phase->instructions[cell];
        const bool is_fitted = phase->is_fitted[cell] && phase->terms.count > 0;
        uncleared += is_fitted ? paid_by_position(phase, cell) + fabs(instructions - modelled(phase, cell))
                               : instructions;
        EACH(term, phase->terms)
            counted += is_fitted && same_text(term->name, PER_POSITION) ? term->cost * term->counts[cell] : 0;
    }
    const bool is_outside = counted >= TELLING_SHARE * whole;
    const char *share = lasting_text("%.0f%% of the cheapest build, %s,",
                                     100 * fmin(1, (is_outside ? counted : uncleared) / whole),
                                     model->records.items[cell]->index);
    if (is_outside)
        return (judgement_t){OUTSIDE, NAN, NAN, NAN, lasting_text("%s is counted by the position", share)};
    const bool is_within = uncleared < TELLING_SHARE * whole;
    return (judgement_t){
        is_within ? WITHIN : UNCLEAR, NAN, NAN, NAN,
        lasting_text("%s%s goes as the bits do or is not explained", is_within ? "only " : "", share)};
}
