/* What each reduction adds to its inner structure, beside what its theorem allows. */
#include "record/warnings.h"
#include "report/chapter.h"

/* One reduction's cells over N, and those of `plain` beside them. */
typedef struct curve {
    const char *title;
    records_t records, reference;
} curve_t;

typedef LIST(curve_t) curves_t;

static double per_bit(const record_t *record, double figure, measure_t measure) {
    return figure / (measure == QUERY_TIME ? 1 : record->input_bits);
}

static int by_input(const void *left, const void *right) {
    return compare_figures((*(record_t *const *)left)->input_bits, (*(record_t *const *)right)->input_bits);
}

/* Only the way from text to prefix adds log log N to a query; the others add a constant. */
static bool adds_log_log(const record_t *record) {
    return strncmp(or_empty(record->spec), "sync(", 5) == 0 ||
           strncmp(or_empty(record->spec), "minimizer(", 10) == 0;
}

/* The shape of the bound on the reduction's own share, per input bit or per query. */
static double bound_shape(const record_t *record, measure_t measure) {
    return measure == QUERY_TIME && adds_log_log(record) ? log2(log2(record->input_bits)) : 1;
}

/* The exponent e in own share ~ N^e, to two places. The theorems allow 1, and for Q next to 0. Shares of 0 or
 * less, which noise can give a time, are left out. */
static double own_slope(records_t records, measure_t measure) {
    AUTO_FREE double *sizes = allocate(2 * records.count, sizeof *sizes);
    double *shares = sizes + records.count;
    size_t count = 0;
    EACH_OF(record, records) {
        sizes[count] = log(record->input_bits);
        shares[count] = log(record->own[measure]);
        count += isfinite(sizes[count]) && isfinite(shares[count]);
    }
    return round(100 * fit_line(sizes, shares, NULL, count).slope) / 100 + 0.0;
}

static const char *index_if_reduction(const record_t *record) {
    return record->inner_spec ? record->index : NULL;
}

static curves_t curves_of(records_t records) {
    const groups_t facets = facets_of(records, (const char *const[]){"n", NULL});
    curves_t curves = {0};
    EACH(facet, facets) {
        records_t reference = {0};
        EACH_OF(record, facet->records) {
            if (same_text(record->spec, "plain")) APPEND(reference, record);
        }
        const groups_t reductions = grouped(facet->records, index_if_reduction);
        EACH(reduction, reductions) {
            SORT(reduction->records, by_input);
            APPEND(curves, (curve_t){lasting_text("%s: %s", reduction->name, facet->name), reduction->records,
                                     reference});
        }
    }
    return curves;
}

static const axis_t input_axis = {"N, input bits", POWERS_OF_TWO};

static series_t *inner_series(const chapter_t *chapter, panel_t *panel, const record_t *record) {
    return series_in(panel, "the inner structure's share",
                     (look_t){family_look(chapter->palette, record).colour, 5}, CURVE);
}

static point_t share_point(const record_t *record, double figure, measure_t measure) {
    point_t point = point_at(record->input_bits, per_bit(record, figure, measure));
    point.doubted = is_doubted(record, measure);
    return point;
}

static void add_share_panel(const chapter_t *chapter, figure_t *figure, const curve_t *curve,
                            measure_t measure) {
    const record_t *first = curve->records.items[0];
    const double slope = own_slope(curve->records, measure);
    const bool of_query = measure == QUERY_TIME;
    const char *title = lasting_text("%s: %s, bound %s", measure_symbols[measure],
                                     isnan(slope) ? "no fit" : lasting_text("own ~ N^%.2f", slope),
                                     !of_query             ? "N"
                                     : adds_log_log(first) ? "log log N"
                                                           : "1");
    const char *unit =
        lasting_text("%s per %s", times_of(first, measure) ? "ns" : "bits", of_query ? "query" : "input bit");
    panel_t *panel = add_panel(figure, title, input_axis, (axis_t){unit, of_query ? LINEAR : LOGARITHMIC});
    series_t *own = series_in(panel, "the reduction's own share",
                              (look_t){family_look(chapter->palette, first).colour, 0}, CURVE);
    double scale = 0;
    EACH_OF(record, curve->records) {
        add_point(own, share_point(record, record->own[measure], measure));
        add_point(inner_series(chapter, panel, record), share_point(record, record->inner[measure], measure));
        if (scale <= 0) scale = per_bit(record, record->own[measure], measure) / bound_shape(record, measure);
    }
    series_t *bound = series_in(panel, "the bound on the own share, scaled to its first point",
                                (look_t){"#888888", 0}, OUTLINE);
    EACH_OF(record, curve->records)
        add_point(bound, point_at(record->input_bits, fmax(scale, 0) * bound_shape(record, measure)));
    EACH_OF(record, curve->reference) {
        add_point(series_in(panel, "plain", family_look(chapter->palette, record), CURVE),
                  share_point(record, measure_of(record, measure), measure));
    }
}

void add_theorem_figures(const chapter_t *chapter) {
    const curves_t curves = curves_of(chapter->records);
    EACH(curve, curves) {
        figure_t *figure = new_figure(
            chapter->figures, facet_tag(chapter, curve->records), curve->title,
            "A share that grows as N is level here, since it is drawn per input bit. The inner Q is timed by "
            "replaying the recorded inner queries; the own Q is the rest, and noise can take it below 0.");
        for (measure_t measure = 0; measure < MEASURES; measure++)
            add_share_panel(chapter, figure, curve, measure);
        panel_t *growth = add_panel(figure, "growth of the instance", input_axis, (axis_t){"N'/N", LINEAR}),
                *calls = add_panel(figure, "inner queries", input_axis, (axis_t){"calls per query", LINEAR});
        EACH_OF(record, curve->records) {
            add_point(inner_series(chapter, growth, record), point_at(record->input_bits, record->growth));
            add_point(inner_series(chapter, calls, record),
                      point_at(record->input_bits, record->inner_calls));
        }
    }
}

static texts_t *begin_row(table_t *table, const record_t *record) {
    return ADD_ROW(table, record->index,
                   lasting_text("%s%s", is_prefix_cell(record) ? "prefix " : "", record->query),
                   lasting_text("2^%.1f", log2(record->input_bits)), figure_text(record->growth));
}

void add_overhead_rows(records_t records, table_t *table) {
    const curves_t curves = curves_of(records);
    EACH(curve, curves) {
        const record_t *largest = curve->records.items[curve->records.count - 1];
        if (table->count == 0)
            ADD_ROW(table, "reduction", "query", "N, bits", "N'/N", "S", "P_t", "P_s", "Q", "added to Q",
                    "slope S", "slope P_t", "slope P_s", "slope Q");
        texts_t *row = begin_row(table, largest);
        for (measure_t measure = 0; measure < MEASURES; measure++)
            add_figure(row, measure_of(largest, measure) / largest->inner[measure], "×");
        add_figure(row, round(largest->own[QUERY_TIME]) + 0.0, " ns");
        for (measure_t measure = 0; measure < MEASURES; measure++)
            add_figure(row, own_slope(curve->records, measure), "");
    }
}

void add_share_rows(records_t records, table_t *table) {
    EACH_OF(record, records) {
        if (!record->inner_spec) continue;
        if (table->count == 0)
            ADD_ROW(table, "reduction", "query", "N, bits", "N'/N", "inner S", "own S", "inner P_t",
                    "own P_t", "inner P_s", "own P_s", "inner Q", "own Q");
        texts_t *row = begin_row(table, record);
        for (measure_t measure = 0; measure < MEASURES; measure++) {
            add_figure(row, per_bit(record, record->inner[measure], measure), "");
            add_figure(row, per_bit(record, record->own[measure], measure), "");
        }
    }
}
