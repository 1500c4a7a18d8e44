/* What each reduction adds to its inner structure, beside what its theorem allows. */
#include "base/statistics.h"
#include "report/chapter.h"
#include "results/table.h"

static double share_of(const json_t *outcome, const char *whose, const measure_t *measure) {
    AUTO_FREE char *key = formatted("%s%s", whose, measure->key);
    return number_of(outcome, key);
}

static double input_of(const json_t *outcome) {
    return number_of(outcome, "input_bits");
}

static double per_bit(const json_t *outcome, const char *whose, const measure_t *measure) {
    return share_of(outcome, whose, measure) / (measure->per_item ? input_of(outcome) : 1);
}

static int by_input(const json_t *left, const json_t *right) {
    return (input_of(left) > input_of(right)) - (input_of(left) < input_of(right));
}

/* Only the way from text to prefix adds log log N to a query; the others add a constant. */
static bool adds_log_log(const json_t *outcome) {
    return strncmp(text_of(outcome, "spec"), "sync(", 5) == 0 ||
           strncmp(text_of(outcome, "spec"), "minimizer(", 10) == 0;
}

/* The shape of the bound on the reduction's own share, per input bit or per query. */
static double bound_shape(const json_t *outcome, const measure_t *measure) {
    return !measure->per_item && adds_log_log(outcome) ? log2(log2(input_of(outcome))) : 1;
}

/* The exponent e in own share ~ N^e. The theorems allow 1, and for Q next to 0. Shares of 0 or less, which
 * noise can give a time, are left out. */
static double own_slope(const json_t *curve, const measure_t *measure) {
    AUTO_FREE double *sizes = allocate(2 * json_array_size(curve), sizeof *sizes);
    double *shares = sizes + json_array_size(curve);
    size_t count = 0;
    FOR_EACH(outcome, curve) {
        sizes[count] = log(input_of(outcome));
        shares[count] = log(share_of(outcome, "own_", measure));
        count += isfinite(sizes[count]) && isfinite(shares[count]);
    }
    return fit_line(sizes, shares, NULL, count).slope;
}

/* Groups the outcomes of reductions into curves over N. A facet's `plain` is each curve's "reference". */
static json_t *curves_of(const json_t *outcomes) {
    json_t *curves = json_object();
    json_auto_t *facets = facets_of(outcomes, (const char *const[]){"n", NULL});
    FOR_EACH_MEMBER(facet_title, facet, facets) {
        json_auto_t *reference = json_array();
        FOR_EACH(outcome, facet) {
            if (text_is(outcome, "spec", "plain")) json_array_append(reference, outcome);
            if (!json_object_get(outcome, "inner_spec")) continue;
            AUTO_FREE char *title = formatted("%s: %s", text_of(outcome, "index"), facet_title);
            json_array_append(array_at(object_at(curves, title), "outcomes"), outcome);
            json_object_set(object_at(curves, title), "reference", reference);
        }
    }
    FOR_EACH_MEMBER(title, curve, curves) sort_array(json_object_get(curve, "outcomes"), by_input);
    return curves;
}

static void add_share_panel(const chapter_t *chapter, json_t *figure, const json_t *curve,
                            const measure_t *measure) {
    const json_t *outcomes = json_object_get(curve, "outcomes"), *first = json_array_get(outcomes, 0);
    const double slope = own_slope(outcomes, measure);
    AUTO_FREE char *fitted =
        isnan(slope) ? formatted("no fit") : formatted("own ~ N^%.2f", round(100 * slope) / 100 + 0.0);
    AUTO_FREE char *title = formatted("%s: %s, bound %s", measure->symbol, fitted,
                                      measure->per_item     ? "N"
                                      : adds_log_log(first) ? "log log N"
                                                            : "1");
    AUTO_FREE char *unit = formatted("%s per %s", measure->unit, measure->per_item ? "input bit" : "query");
    json_t *panel = add_panel(figure, title, "N, input bits", POWERS_OF_TWO, unit,
                              measure->per_item ? LOGARITHMIC : LINEAR);
    const char *colour = structure_colour(chapter->palette, first);
    double scale = 0;
    FOR_EACH(outcome, outcomes) {
        add_point(series_in(panel, "the reduction's own share", colour, CURVE), input_of(outcome),
                  per_bit(outcome, "own_", measure), NAN, NAN);
        add_point(series_in(panel, "the inner structure's share", colour, DASHED), input_of(outcome),
                  per_bit(outcome, "inner_", measure), NAN, NAN);
        if (scale <= 0) scale = per_bit(outcome, "own_", measure) / bound_shape(outcome, measure);
    }
    FOR_EACH(outcome, outcomes)
    add_point(series_in(panel, "the bound on the own share, scaled to its first point", "#888888", OUTLINE),
              input_of(outcome), fmax(scale, 0) * bound_shape(outcome, measure), NAN, NAN);
    FOR_EACH(outcome, json_object_get(curve, "reference"))
    add_point(series_in(panel, "plain", structure_colour(chapter->palette, outcome), CURVE),
              input_of(outcome), per_bit(outcome, "", measure), NAN, NAN);
}

void add_theorem_figures(const chapter_t *chapter) {
    json_auto_t *curves = curves_of(chapter->outcomes);
    FOR_EACH_MEMBER(title, curve, curves) {
        const json_t *outcomes = json_object_get(curve, "outcomes");
        json_t *figure = add_figure_to(
            chapter->figures, title,
            "A share that grows as N is level here, since it is drawn per input bit. The inner Q is timed by "
            "replaying the recorded inner queries; the own Q is the rest, and noise can take it below 0.");
        for (const measure_t *measure = measures; measure < measures + MEASURES; measure++)
            add_share_panel(chapter, figure, curve, measure);
        json_t *growth =
            add_panel(figure, "growth of the instance", "N, input bits", POWERS_OF_TWO, "N'/N", LINEAR);
        json_t *calls =
            add_panel(figure, "inner queries", "N, input bits", POWERS_OF_TWO, "calls per query", LINEAR);
        FOR_EACH(outcome, outcomes) {
            add_point(series_in(growth, "the inner structure's share",
                                structure_colour(chapter->palette, outcome), DASHED),
                      input_of(outcome), number_of(outcome, "growth"), NAN, NAN);
            add_point(series_in(calls, "the inner structure's share",
                                structure_colour(chapter->palette, outcome), DASHED),
                      input_of(outcome), number_of(outcome, "inner_calls"), NAN, NAN);
        }
    }
}

static json_t *begin_row(json_t *table, const json_t *outcome) {
    AUTO_FREE char *query =
        formatted("%s%s", text_is(outcome, "kind", "prefix") ? "prefix " : "", text_of(outcome, "query"));
    json_t *row = add_row(table, (const char *const[]){text_of(outcome, "index"), query, NULL});
    add_field(row, "2^%.1f", log2(input_of(outcome)));
    add_figure(row, number_of(outcome, "growth"), "");
    return row;
}

void add_overhead_rows(const json_t *outcomes, json_t *table) {
    json_auto_t *curves = curves_of(outcomes);
    FOR_EACH_MEMBER(title, curve, curves) {
        const json_t *points = json_object_get(curve, "outcomes"),
                     *largest = json_array_get(points, json_array_size(points) - 1);
        if (json_array_size(table) == 0)
            add_row(table, (const char *const[]){"reduction", "query", "N, bits", "N'/N", "S", "P_t", "P_s",
                                                 "Q", "added to Q", "slope S", "slope P_t", "slope P_s",
                                                 "slope Q", NULL});
        json_t *row = begin_row(table, largest);
        for (const measure_t *measure = measures; measure < measures + MEASURES; measure++)
            add_figure(row, share_of(largest, "", measure) / share_of(largest, "inner_", measure), "×");
        add_figure(row, round(number_of(largest, "own_query_ns")) + 0.0, " ns");
        for (const measure_t *measure = measures; measure < measures + MEASURES; measure++)
            add_figure(row, round(100 * own_slope(points, measure)) / 100 + 0.0, "");
    }
}

void add_share_rows(const json_t *outcomes, json_t *table) {
    FOR_EACH(outcome, outcomes) {
        if (!json_object_get(outcome, "inner_spec")) continue;
        if (json_array_size(table) == 0)
            add_row(table, (const char *const[]){"reduction", "query", "N, bits", "N'/N", "inner S", "own S",
                                                 "inner P_t", "own P_t", "inner P_s", "own P_s", "inner Q",
                                                 "own Q", NULL});
        json_t *row = begin_row(table, outcome);
        for (const measure_t *measure = measures; measure < measures + MEASURES; measure++) {
            add_figure(row, per_bit(outcome, "inner_", measure), "");
            add_figure(row, per_bit(outcome, "own_", measure), "");
        }
    }
}
