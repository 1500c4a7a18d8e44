/* What each reduction adds to its inner structure, beside what its theorem allows. */
#include "bench/record/warnings.h"
#include "report/analysis/verdicts.h"

static double per_bit(const record_t *record, double figure, uint32_t bounded) {
    return figure / (bounded >= QUERY_TIME ? 1 : record->input_bits);
}

/* The exponent e in own share ~ N^e, to two places. Shares of 0 or less, which noise can give a time, are
 * left out. */
static double own_slope(records_t records, measure_t measure) {
    g_autofree double *sizes = allocate(2 * records.count, sizeof *sizes);
    double *shares = sizes + records.count;
    size_t count = 0;
    EACH_OF(record, records) {
        sizes[count] = log(record->input_bits);
        shares[count] = log(record->own[measure]);
        count += isfinite(sizes[count]) && isfinite(shares[count]);
    }
    return round(100 * fit_line(sizes, shares, NULL, count).slope) / 100 + 0.0;
}

/* A figure of one curve, as its panels are added. */
typedef struct sheet {
    const curve_t *curve;
    figure_t *figure;
    palette_t *palette;
    const record_t *last;
    texts_t *verdicts; /* of its panels so far */
} sheet_t;

static panel_t *add_sheet_panel(const sheet_t *sheet, const char *title, axis_t y) {
    static const axis_t axes[ALONGS] = {
        {"N, input bits", POWERS_OF_TWO}, {"|P|, symbols", LOGARITHMIC}, {"items in the range", LOGARITHMIC}};
    return add_panel(sheet->figure, title, axes[sheet->curve->along], y);
}

typedef enum part { OWN_PART, INNER_PART, WHOLE_PART, PLAIN_PART, BOUND_PART } part_t;

static void draw(const sheet_t *sheet, panel_t *panel, part_t part, const record_t *record, double y,
                 bool doubted) {
    static const char *const labels[] = {"the reduction's own share", "the inner structure's share",
                                         "both together", "plain",
                                         "the theorem's term, scaled to the last point"};
    look_t look = family_look(sheet->palette, record);
    if (part != PLAIN_PART)
        look = part == BOUND_PART ? (look_t){"#888888", 0}
                                  : (look_t){look.colour, (const uint32_t[]){0, 5, 2}[part]};
    point_t point = point_at(place_along(record, sheet->curve->along), y);
    point.doubted = doubted;
    add_point(series_in(panel, labels[part], look, part == BOUND_PART ? OUTLINE : CURVE), point);
}

/* The inner structure's share of what own_share gives, or else the whole. */
static double counted_share(const record_t *record, uint32_t bounded, bool of_inner) {
    const instructions_t *counts = &record->instructions;
    if (bounded == INNER_CALLS) return NAN;
    if (bounded == BUILD_TIME) return of_inner ? counts->inner_build : counts->build;
    if (bounded == QUERY_TIME) return of_inner ? counts->inner_query : counts->query;
    return of_inner ? record->inner[bounded] : measure_of(record, (measure_t)bounded);
}

static void add_bounded_panel(const sheet_t *sheet, uint32_t bounded) {
    static const char *const names[BOUNDED] = {"S", "P_t", "P_s", "Q", "inner calls"},
                             *const units[BOUNDED] = {"bits per input bit", "instructions per input bit",
                                                      "bits per input bit", "instructions per query",
                                                      "calls per query"};
    const judgement_t judgement = judge(sheet->curve, bounded);
    const char *title = names[bounded];
    if (sheet->last->theorem.source) {
        title = lasting_text("%s, whose bound is O(%s)", names[bounded], bound_text(sheet->last, bounded));
        APPEND(*sheet->verdicts, lasting_text("%s %s", names[bounded], outcome_name(judgement.outcome)));
    }
    panel_t *panel = add_sheet_panel(sheet, title,
                                     (axis_t){units[bounded], bounded == INNER_CALLS ? LINEAR : LOGARITHMIC});
    EACH_OF(record, sheet->curve->records) {
        const bool doubted = (bounded == SPACE || bounded == BUILD_SPACE) && record->doubted[bounded];
        const double own = bounded == INNER_CALLS && isnan(own_share(record, bounded))
                               ? record->inner_calls
                               : own_share(record, bounded);
        draw(sheet, panel, OWN_PART, record, per_bit(record, own, bounded), doubted);
        draw(sheet, panel, INNER_PART, record, per_bit(record, counted_share(record, bounded, true), bounded),
             doubted);
        draw(sheet, panel, BOUND_PART, record,
             per_bit(record, judgement.constant * bound_of(record, bounded), bounded), false);
    }
    EACH_OF(record, sheet->curve->reference)
        draw(sheet, panel, PLAIN_PART, record,
             per_bit(record, counted_share(record, bounded, false), bounded), false);
}

static void add_time_panel(const sheet_t *sheet, measure_t measure) {
    panel_t *panel = add_sheet_panel(
        sheet, lasting_text("%s by the clock", measure_symbols[measure]),
        measure == QUERY_TIME ? (axis_t){"ns per query", LINEAR} : (axis_t){"ns per input bit", LOGARITHMIC});
    EACH_OF(record, sheet->curve->records) {
        draw(sheet, panel, WHOLE_PART, record, per_bit(record, measure_of(record, measure), measure),
             record->doubted[measure]);
        draw(sheet, panel, INNER_PART, record, per_bit(record, record->inner[measure], measure),
             record->doubted[measure]);
    }
    EACH_OF(record, sheet->curve->reference)
        draw(sheet, panel, PLAIN_PART, record, per_bit(record, measure_of(record, measure), measure),
             record->doubted[measure]);
}

static void add_line_panel(const sheet_t *sheet) {
    panel_t *panel = add_sheet_panel(sheet, "cells probed", (axis_t){"cache lines per query", LINEAR});
    EACH_OF(record, sheet->curve->records)
        draw(sheet, panel, WHOLE_PART, record, record->instructions.lines, false);
    EACH_OF(record, sheet->curve->reference)
        draw(sheet, panel, PLAIN_PART, record, record->instructions.lines, false);
}

static void add_instance_panels(const sheet_t *sheet) {
    panel_t *growth = add_sheet_panel(sheet, "growth of the instance", (axis_t){"N'/N", LINEAR}),
            *strings = add_sheet_panel(sheet, "length of the inner strings", (axis_t){"bits", LINEAR});
    EACH_OF(record, sheet->curve->records) {
        draw(sheet, growth, INNER_PART, record, record->growth, false);
        draw(sheet, strings, INNER_PART, record, record->inner_string_bits, false);
        add_point(series_in(strings, "the paper's 1 + log m", (look_t){"#888888", 6}, CURVE),
                  point_at(record->input_bits, 1 + floor(log2(record->inner_strings))));
    }
}

static void note_tau_of_one(const sheet_t *sheet) {
    texts_t places = {0};
    EACH_OF(record, sheet->curve->records) {
        if (record->remark) APPEND(places, figure_text(place_along(record, sheet->curve->along)));
    }
    if (places.count > 0)
        APPEND(sheet->figure->notes,
               lasting_text("τ = 1, and so no reduction at all, at %s", joined(places, ", ")));
}

static sheet_t new_sheet(const chapter_t *chapter, const curve_t *curve, const char *word,
                         const char *caption) {
    const record_t *last = curve->records.items[curve->records.count - 1];
    const sheet_t sheet = {
        curve,
        new_figure(chapter->figures, lasting_text("%s %s", facet_tag(chapter, curve->records), word),
                   lasting_text("%s: %s", last->index, curve->facet),
                   lasting_text("%s%s%s", caption, last->theorem.source ? " The bounds: " : "",
                                or_empty(last->theorem.source))),
        chapter->palette, last, lasting(1, sizeof(texts_t))};
    note_tau_of_one(&sheet);
    return sheet;
}

static void note_verdicts(const sheet_t *sheet) {
    if (sheet->verdicts->count > 0)
        APPEND(sheet->figure->notes,
               lasting_text("By its growth, the own share has: %s.", joined(*sheet->verdicts, ", ")));
}

void add_theorem_figures(const chapter_t *chapter) {
    const curves_t curves = curves_of(chapter->records);
    EACH(curve, curves) {
        const bool along_input = curve->along == ALONG_INPUT;
        sheet_t sheet = new_sheet(
            chapter, curve, "",
            "What the reduction adds to its inner structure, beside what its theorem allows. Space and "
            "the build are drawn per input bit, so a share that grows as N is level.");
        for (uint32_t bounded = along_input ? SPACE : QUERY_TIME; bounded < INNER_CALLS; bounded++)
            add_bounded_panel(&sheet, bounded);
        if (along_input) {
            note_verdicts(&sheet);
            sheet = new_sheet(chapter, curve, "clock",
                              "The inner calls and the cache lines of a query, and the times by the clock.");
            add_time_panel(&sheet, BUILD_TIME);
        }
        add_time_panel(&sheet, QUERY_TIME);
        add_bounded_panel(&sheet, INNER_CALLS);
        add_line_panel(&sheet);
        note_verdicts(&sheet);
        if (!along_input) continue;
        sheet =
            new_sheet(chapter, curve, "instance", "The input that the reduction gives its inner structure.");
        add_instance_panels(&sheet);
    }
}

static texts_t *begin_row(table_t *table, const record_t *record) {
    return ADD_ROW(table, marked_name(record, record->index),
                   lasting_text("%s%s", is_prefix_cell(record) ? "prefix " : "", record->query), record->data,
                   lasting_text("2^%.1f", log2(record->input_bits)), figure_text(record->growth));
}

void add_overhead_rows(records_t records, table_t *table) {
    const curves_t curves = curves_of(records);
    EACH(curve, curves) {
        const record_t *largest = curve->records.items[curve->records.count - 1];
        if (curve->along != ALONG_INPUT) continue;
        if (table->count == 0)
            ADD_ROW(table, "reduction", "query", "data", "N, bits", "N'/N", "S", "P_t", "P_s", "Q",
                    "added to Q", "slope S", "slope P_t", "slope P_s", "slope Q");
        texts_t *row = begin_row(table, largest);
        for (measure_t measure = 0; measure < MEASURES; measure++)
            add_figure(row, measure_of(largest, measure) / largest->inner[measure], "×");
        APPEND(*row, time_text(round(largest->own[QUERY_TIME]) + 0.0, " ns"));
        for (measure_t measure = 0; measure < MEASURES; measure++)
            add_figure(row, own_slope(curve->records, measure), "");
    }
}

void add_share_rows(records_t records, table_t *table) {
    EACH_OF(record, records) {
        if (!record->inner_spec) continue;
        if (table->count == 0)
            ADD_ROW(table, "reduction", "query", "data", "N, bits", "N'/N", "inner S", "own S", "inner P_t",
                    "own P_t", "inner P_s", "own P_s", "inner Q", "own Q");
        texts_t *row = begin_row(table, record);
        for (measure_t measure = 0; measure < MEASURES; measure++) {
            add_figure(row, per_bit(record, record->inner[measure], measure), "");
            APPEND(*row, time_text(per_bit(record, record->own[measure], measure), ""));
        }
    }
}
