/* The equivalence as a picture: the curve of some inner structures, and the curve that one reduction makes of
 * it. */
#include "bench/record/warnings.h"
#include "report/analysis/chapter.h"

/* As a share of the span of the inner structures. */
#define SAME_SPACE 0.04

enum { LONG_STRING_BITS = 8 };

/* One cell on one pair of axes. */
typedef struct shift {
    point_t inner, whole;
    double column; /* where the curves pass through it */
} shift_t;

typedef LIST(shift_t) shifts_t;

static const char *outer_of(const record_t *record) {
    return record->inner_spec ? split_index(record).outer : NULL;
}

static bool all_are_counted(records_t records) {
    bool counted = true;
    EACH_OF(record, records)
        counted = counted && !isnan(record->instructions.inner_query);
    return counted;
}

/* Both are per symbol of the outer input, or per outer query. */
static shift_t shift_of(const record_t *record, measure_t space, measure_t time, bool is_counted) {
    const instructions_t *counts = &record->instructions;
    const double per = time == BUILD_TIME ? record->n : 1,
                 inner = !is_counted          ? record->inner[time]
                         : time == BUILD_TIME ? counts->inner_build
                                              : counts->inner_query,
                 whole = !is_counted          ? measure_of(record, time)
                         : time == BUILD_TIME ? counts->build
                                              : counts->query;
    shift_t shift = {point_at(record->inner[space] / record->n, inner / per),
                     point_at(measure_of(record, space) / record->n, whole / per),
                     record->inner[space] / record->n};
    shift.inner.label = split_index(record).inner;
    shift.inner.doubted = shift.whole.doubted =
        record->doubted[space] || (!is_counted && record->doubted[time]);
    return shift;
}

static int by_place(const void *left, const void *right) {
    const shift_t *first = left, *second = right;
    return first->column != second->column ? compare_figures(first->column, second->column)
                                           : compare_figures(second->inner.y, first->inner.y);
}

/* From the left, and from the top where several have about the same space. */
static void put_in_order(shifts_t shifts) {
    SORT(shifts, by_place);
    for (size_t at = 1; at < shifts.count; at++) {
        shift_t *shift = &shifts.items[at];
        if (shift->inner.x - shift[-1].column <
            SAME_SPACE * (shifts.items[shifts.count - 1].inner.x - shifts.items[0].inner.x))
            shift->column = shift[-1].column;
    }
    SORT(shifts, by_place);
}

static series_t *ordered_series(panel_t *panel, const char *label, look_t look, mark_t mark) {
    series_t *series = series_in(panel, label, look, mark);
    series->ordered = true;
    return series;
}

static const char *span_text(shifts_t shifts, bool is_x, bool of_arrows) {
    double low = INFINITY, high = -INFINITY;
    EACH(shift, shifts) {
        const double inner = is_x ? shift->inner.x : shift->inner.y,
                     value = of_arrows ? (is_x ? shift->whole.x : shift->whole.y) - inner : inner;
        low = fmin(low, value);
        high = fmax(high, value);
    }
    /* Noise can take the difference of two times below 0. */
    const char *from = figure_text(fmax(low, 0)), *to = figure_text(fmax(high, 0));
    return same_text(from, to) ? from : lasting_text("%s to %s", from, to);
}

static void add_shift_panel(figure_t *figure, const group_t *outer, measure_t space, measure_t time) {
    const record_t *first = outer->records.items[0];
    const bool is_counted = all_are_counted(outer->records);
    const char *unit = is_counted ? "instructions" : "ns";
    panel_t *panel =
        add_panel(figure, time == QUERY_TIME ? "the structure" : "its build",
                  (axis_t){lasting_text("%s, bits per %s", measure_symbols[space], item_name(first)), LINEAR},
                  (axis_t){lasting_text("%s, %s per %s", measure_symbols[time], unit,
                                        time == QUERY_TIME ? "query" : item_name(first)),
                           LINEAR});
    shifts_t shifts = {0};
    EACH_OF(record, outer->records)
        APPEND(shifts, shift_of(record, space, time, is_counted));
    put_in_order(shifts);
    series_t *inner = ordered_series(panel, "the inner structure alone", (look_t){"#0072b2", HOLLOW}, CURVE),
             *whole = ordered_series(panel, lasting_text("%s over it", outer->name), (look_t){"#d55e00", 0},
                                     CURVE),
             *arrows = ordered_series(panel, "what the reduction adds", (look_t){"#555555", 0}, ARROWS);
    EACH(shift, shifts) {
        add_point(inner, shift->inner);
        add_point(whole, shift->whole);
        add_arrow(arrows, shift->inner, shift->whole);
    }
    APPEND(figure->notes,
           lasting_text("Inner %s is %s bits, and the reduction adds %s. Inner %s is %s %s, and it adds %s.",
                        measure_symbols[space], span_text(shifts, true, false), span_text(shifts, true, true),
                        measure_symbols[time], span_text(shifts, false, false), unit,
                        span_text(shifts, false, true)));
}

static void note_settings(figure_t *figure, records_t records) {
    const record_t *first = records.items[0];
    double own_peak = INFINITY;
    bool same = true, samples_all = false;
    EACH_OF(record, records) {
        same = same && record->inner_input_bits == first->inner_input_bits;
        own_peak = fmin(own_peak, record->own[BUILD_SPACE] / record->n);
        samples_all = samples_all || record->remark;
    }
    APPEND(
        figure->notes,
        lasting_text("Peaks do not add up: the whole P_s is at least the reduction's own peak, here %s bits.",
                     figure_text(own_peak)));
    if (!same)
        APPEND(figure->notes,
               "The reduction gave its inner structures different inputs, so its arrows may differ for that "
               "reason too.");
    if (same && !isnan(first->inner_strings))
        APPEND(figure->notes, lasting_text("The inner structure holds %.0f strings of %.0f bits.",
                                           first->inner_strings, first->inner_string_bits));
    if (samples_all) APPEND(figure->notes, "A τ is 1, and so no reduction at all.");
}

void add_inner_curves(const chapter_t *chapter) {
    const groups_t facets = largest_facets(chapter->records, NULL);
    EACH(facet, facets) {
        const groups_t outers = grouped(facet->records, outer_of);
        EACH(outer, outers) {
            if (outer->records.count < 2) continue;
            figure_t *figure =
                new_figure(chapter->figures,
                           lasting_text("%s %.*s", facet_tag(chapter, outer->records),
                                        (int)strcspn(outer->name, "("), outer->name),
                           lasting_text("Curve to curve: %s, %s", outer->name, facet->name),
                           "Each arrow leads from an inner structure to the whole that is "
                           "built on it, and equal arrows are the theorem. The reduction adds the "
                           "same whatever it holds, so one curve is the other moved.");
            const record_t *first = outer->records.items[0];
            figure->ending = "curves";
            figure->role = is_prefix_cell(first) ? CURVES_BACK : CURVES_FORWARD;
            /* Counts are free of noise, and long strings tell the inner structures apart. */
            figure->merit =
                all_are_counted(outer->records) * 2.0 + (first->inner_string_bits >= LONG_STRING_BITS);
            add_shift_panel(figure, outer, SPACE, QUERY_TIME);
            add_shift_panel(figure, outer, BUILD_SPACE, BUILD_TIME);
            note_settings(figure, outer->records);
        }
    }
}
