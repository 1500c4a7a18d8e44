/* The instructions of a build against its stride and the length of its strings. */
#include "report/analysis/chapter.h"

/* The input of min holds values too, which would count as bits of the strings. */
static const char *index_if_strided(const record_t *record) {
    return is_prefix_cell(record) && !same_text(record->query, "min") &&
                   !isnan(axis_value(record, "stride")) && !isnan(record->instructions.build)
               ? index_along(record, "stride")
               : NULL;
}

static double string_bits(const record_t *record) {
    return record->input_bits / record->n;
}

static const char *length_of(const record_t *record) {
    return lasting_text("strings of %.0f bits", string_bits(record));
}

static point_t cost_at(const record_t *record, double x) {
    return point_at(x, record->instructions.build / record->input_bits);
}

/* Adds a panel against the stride, and the least of each of its curves to `by_length`. */
static void add_index(const chapter_t *chapter, figure_t *figure, const group_t *index, panel_t *by_length) {
    panel_t *panel = add_panel(figure, index->name, (axis_t){"stride b, bits", POWERS_OF_TWO}, by_length->y);
    const groups_t lengths = grouped(index->records, length_of);
    EACH(length, lengths) {
        const record_t *least = length->records.items[0], *longest = least;
        EACH_OF(record, length->records) {
            add_point(series_in(panel, length->name, spare_look((size_t)(length - lengths.items)), CURVE),
                      cost_at(record, axis_value(record, "stride")));
            if (record->instructions.build < 0.999 * least->instructions.build) least = record;
            if (axis_value(record, "stride") > axis_value(longest, "stride")) longest = record;
        }
        add_point(series_in(panel, "the least", (look_t){"#000000", 0}, POINTS),
                  cost_at(least, axis_value(least, "stride")));
        point_t point = cost_at(least, string_bits(least));
        point.label = lasting_text("b = %.0f", axis_value(least, "stride"));
        const look_t look = family_look(chapter->palette, least);
        add_point(series_in(by_length, lasting_text("%s, at its best stride", index->name), look, CURVE),
                  point);
        add_point(series_in(by_length, lasting_text("%s, at the longest", index->name),
                            (look_t){look.colour, CROSS}, CURVE),
                  cost_at(longest, point.x));
    }
}

void add_stride_figures(const chapter_t *chapter) {
    if (!axis_varies(chapter->records, "stride")) return;
    const groups_t facets =
        facets_of(chapter->records, (const char *const[]){DATA_AXIS "words.length", NULL});
    EACH(facet, facets) {
        const groups_t indexes = grouped(facet->records, index_if_strided);
        if (indexes.count == 0) continue;
        figure_t *figure = new_figure(chapter->figures, facet_tag(chapter, facet->records),
                                      lasting_text("The build against its stride: %s", facet->name),
                                      "Whole strings move once in b bits, and in between the planes of those "
                                      "bits are partitioned a word at a time. That costs about 1/b + b/w for "
                                      "each bit, which is least at the root of the word's w bits.");
        figure->ending = "strides";
        panel_t by_length = {.title = "against the length",
                             .x = {"length of the strings, bits", POWERS_OF_TWO},
                             .y = {"P_t, instructions per input bit", LINEAR},
                             .is_wide = true};
        EACH(index, indexes)
            add_index(chapter, figure, index, &by_length);
        *add_panel(figure, by_length.title, by_length.x, by_length.y) = by_length;
    }
}
