#include "index/fm/fill.h"

enum { LOOK_AHEAD = 32, SAMPLES_AT_ONCE = 256 };

/* Divides by the rate with one multiplication (Granlund and Montgomery, 1994). */
typedef struct divisor {
    uint64_t inverse; /* of its odd part, modulo 2^64 */
    uint64_t largest; /* quotient */
    uint32_t twos;
} divisor_t;

static divisor_t divisor_of(uint64_t rate) {
    const uint64_t odd = rate >> sapq_lowest_bit(rate);
    uint64_t inverse = odd;
    while (odd * inverse != 1)
        inverse *= 2 - odd * inverse;
    return (divisor_t){inverse, UINT64_MAX / rate, sapq_lowest_bit(rate)};
}

/* Above the largest quotient unless the rate divides `position`. */
static inline uint64_t quotient(divisor_t divisor, uint64_t position) {
    const uint64_t product = position * divisor.inverse;
    return product >> divisor.twos | product << (-divisor.twos % 64);
}

/* Writes the digits of a symbol below the root. */
SAPQ_INLINE void write_branches(const sapq_fm_t *fm, uint64_t path, sapq_fm_layout_t *next) {
    for (uint32_t node = fm->nodes[0].child[path & 3]; node < SAPQ_FM_LEAF;
         node = fm->nodes[node].child[path & 3]) {
        path >>= 2;
        sapq_digit_put(sapq_place(&fm->branches, SAPQ_QUADS, next->start[node]++), path & 3);
    }
}

static void count_digits(const sapq_fm_t *fm, const sapq_fm_layout_t *layout) {
    sapq_digits_count(&fm->root, fm->form, fm->length);
    sapq_digits_count(&fm->branches, SAPQ_QUADS, layout->length);
}

static uint64_t largest_sample(const sapq_fm_t *fm) {
    return sapq_greater(sapq_fm_samples(fm), 1) - 1;
}

/* Writes each row's symbol, and moves the sampled positions to the front of `suffixes`. */
SAPQ_INLINE void write_in_order(sapq_fm_t *fm, sapq_form_t form, const sapq_text_t *text,
                                sapq_slots_t suffixes, sapq_fm_layout_t *next) {
    const bool marked = sapq_has_marks(form);
    const divisor_t divisor = divisor_of(fm->rate);
    for (uint64_t row = 0, sampled = 0; row < text->length; row++) {
        if (row + LOOK_AHEAD < text->length)
            sapq_prefetch(text->words + sapq_slot(suffixes, row + LOOK_AHEAD) * text->bits / 64);
        const uint64_t position = sapq_slot(suffixes, row);
        if (position == 0) fm->primary = row;
        const uint64_t path = fm->paths[position == 0 ? fm->last_symbol : sapq_text_at(text, position - 1)];
        const sapq_place_t place = sapq_place(&fm->root, form, row);
        sapq_digit_put(place, path & 3);
        write_branches(fm, path, next);
        if (!marked && !fm->ranks.words) continue;
        const uint64_t sample = quotient(divisor, position);
        const bool is_sample = sample <= divisor.largest;
        if (marked) sapq_mark_put(place, is_sample);
        if (fm->ranks.words && is_sample) sapq_int_put(fm->ranks, sample, row);
        sapq_slot_set(suffixes, sampled, sample);
        sampled += is_sample;
    }
}

sapq_status_t sapq_fm_fill_from_array(sapq_fm_t *fm, const sapq_text_t *text, sapq_slots_t suffixes,
                                      sapq_fm_layout_t layout) {
    SAPQ_FOR_FORM(write_in_order, fm, fm->form, text, suffixes, &layout);
    count_digits(fm, &layout);
    return sapq_has_marks(fm->form)
               ? sapq_ints_from_slots(&fm->positions, suffixes, sapq_fm_samples(fm), largest_sample(fm), 1)
               : SAPQ_OK;
}

/* Rows go straight into the root, and their samples to where the lane has got to. The other nodes need the
 * order of all rows, so their symbols wait here. */
typedef struct filler {
    sapq_fm_t *fm;
    divisor_t divisor;
    sapq_ints_t codes;  /* by row; without words if the root is the only node */
    sapq_slots_t slots; /* by lane: the place of its next sample */
} filler_t;

SAPQ_INLINE void take_some(const filler_t *filler, sapq_form_t form, sapq_rows_t rows) {
    sapq_fm_t *fm = filler->fm;
    const bool marked = sapq_has_marks(form);
    const sapq_digits_t root = fm->root;
    const uint64_t *paths = fm->paths;
    const divisor_t divisor = filler->divisor;
    uint16_t sampled[SAMPLES_AT_ONCE] = {0}; /* among the rows */
    uint64_t samples = 0;
    for (uint64_t at = 0; at < rows.count; at++) {
        sapq_digit_put(sapq_place(&root, form, rows.rank + at), paths[sapq_row_code(&rows, at)] & 3);
        sampled[samples] = (uint16_t)at;
        samples += quotient(divisor, sapq_row_position(&rows, at)) <= divisor.largest;
    }
    for (uint64_t at = 0; fm->ranks.words && at < samples; at++)
        sapq_int_prefetch(fm->ranks, quotient(divisor, sapq_row_position(&rows, sampled[at])));
    for (uint64_t at = 0; filler->codes.words && at < rows.count; at++)
        sapq_int_put(filler->codes, rows.rank + at, sapq_row_code(&rows, at));
    const uint64_t slot = marked ? sapq_slot(filler->slots, rows.lane) : 0;
    for (uint64_t at = 0; at < samples; at++) {
        const uint64_t sample = quotient(divisor, sapq_row_position(&rows, sampled[at])),
                       rank = rows.rank + sampled[at];
        if (sample == 0) fm->primary = rank;
        if (fm->ranks.words) sapq_int_put(fm->ranks, sample, rank);
        if (!marked) continue;
        sapq_mark_put(sapq_place(&root, form, rank), true);
        sapq_int_put(fm->positions, slot + at, sample);
    }
    if (marked) sapq_slot_set(filler->slots, rows.lane, slot + samples);
}

static void take_rows(void *user, const sapq_rows_t *rows) {
    const filler_t *filler = user;
    for (sapq_rows_t some = *rows; some.rank < rows->rank + rows->count; some.rank += some.count) {
        some.items = rows->items + (some.rank - rows->rank);
        some.count = sapq_lesser(SAMPLES_AT_ONCE, rows->rank + rows->count - some.rank);
        SAPQ_FOR_FORM(take_some, filler, filler->fm->form, some);
    }
}

/* Makes room for the samples, and finds where those of each lane begin. */
static sapq_status_t place_lanes(filler_t *filler, const sapq_build_t *build,
                                 const sapq_row_source_t *source) {
    sapq_fm_t *fm = filler->fm;
    const uint64_t lanes = source->lanes;
    SAPQ_TRY(sapq_slots_init(&filler->slots, build->scratch, lanes + 1, fm->length));
    for (uint64_t position = 0; position < fm->length; position += fm->rate) {
        const uint64_t next = source->ops->lane_of(source, position) + 1;
        sapq_slot_set(filler->slots, next, sapq_slot(filler->slots, next) + 1);
    }
    for (uint64_t lane = 1; lane < lanes; lane++)
        sapq_slot_set(filler->slots, lane,
                      sapq_slot(filler->slots, lane) + sapq_slot(filler->slots, lane - 1));
    return sapq_ints_init(&fm->positions, sapq_account_child(build->account, "samples"), sapq_fm_samples(fm),
                          largest_sample(fm));
}

sapq_status_t sapq_fm_fill_from_rows(sapq_fm_t *fm, const sapq_build_t *build, sapq_row_source_t *source,
                                     sapq_fm_layout_t layout) {
    filler_t filler = {fm, divisor_of(fm->rate), {0}, {0}};
    if (layout.nodes > 1)
        SAPQ_TRY(sapq_ints_init(&filler.codes, build->scratch, fm->length, sapq_low_mask(fm->bits)));
    if (sapq_has_marks(fm->form)) SAPQ_TRY(place_lanes(&filler, build, source));
    SAPQ_TRY(source->ops->give(source, &(sapq_taker_t){take_rows, &filler, true, false}));
    sapq_close_source(source);
    for (uint64_t row = 0; filler.codes.words && row < fm->length; row++)
        write_branches(fm, fm->paths[sapq_int(filler.codes, row)], &layout);
    sapq_free(filler.codes.words);
    count_digits(fm, &layout);
    return SAPQ_OK;
}
