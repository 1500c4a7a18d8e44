#include "text/fm/fill.h"

#include "core/batch.h"

enum { LOOK_AHEAD = 32, SAMPLES_AT_ONCE = 256, ORDERED_AT_ONCE = 2048 };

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
        sapq_digit_put(sapq_place(&fm->branches, false, next->start[node]++), path & 3);
    }
}

static void count_digits(const sapq_fm_t *fm, const sapq_fm_layout_t *layout) {
    sapq_digits_count(&fm->root, fm->marked, fm->length);
    sapq_digits_count(&fm->branches, false, layout->length);
}

static uint64_t largest_sample(const sapq_fm_t *fm) {
    return sapq_greater(sapq_fm_samples(fm), 1) - 1;
}

/* Writes each row's symbol, and moves the sampled positions to the front of `suffixes`. */
SAPQ_INLINE void write_in_order(sapq_fm_t *fm, bool marked, const sapq_text_t *text, sapq_slots_t suffixes,
                                sapq_fm_layout_t *next) {
    const divisor_t divisor = divisor_of(fm->rate);
    for (uint64_t row = 0, sampled = 0; row < text->length; row++) {
        if (row + LOOK_AHEAD < text->length)
            sapq_prefetch(text->words + sapq_slot(suffixes, row + LOOK_AHEAD) * text->bits / 64);
        const uint64_t position = sapq_slot(suffixes, row);
        if (position == 0) fm->primary = row;
        const uint64_t path = fm->paths[position == 0 ? fm->last_symbol : sapq_text_at(text, position - 1)];
        const sapq_place_t place = sapq_place(&fm->root, marked, row);
        sapq_digit_put(place, path & 3);
        write_branches(fm, path, next);
        if (!marked && !fm->ranks.words) continue;
        const uint64_t sample = quotient(divisor, position);
        const bool is_sample = sample <= divisor.largest;
        if (marked) sapq_plane_put(place, SAPQ_MARK_PLANE, is_sample);
        if (fm->ranks.words && is_sample) sapq_int_put(fm->ranks, sample, row);
        sapq_slot_set(suffixes, sampled, sample);
        sampled += is_sample;
    }
}

sapq_status_t sapq_fm_fill_from_array(sapq_fm_t *fm, const sapq_text_t *text, sapq_slots_t suffixes,
                                      sapq_fm_layout_t layout) {
    if (fm->marked) {
        write_in_order(fm, true, text, suffixes, &layout);
    } else {
        write_in_order(fm, false, text, suffixes, &layout);
    }
    count_digits(fm, &layout);
    return fm->marked
               ? sapq_ints_from_slots(&fm->positions, suffixes, sapq_fm_samples(fm), largest_sample(fm))
               : SAPQ_OK;
}

/* Rows that come in any order can go straight into the root. The other nodes, and the samples, need their
 * order, so they wait here. */
typedef struct filler {
    sapq_fm_t *fm;
    divisor_t divisor;
    sapq_ints_t codes; /* by row; without words if the root is the only node */
    sapq_ints_t ranks; /* as those of the index; without words if nothing is sampled */
} filler_t;

SAPQ_INLINE void take_some(const filler_t *filler, bool marked, const sapq_row_t *rows, uint64_t count) {
    const sapq_digits_t root = {filler->fm->root.lines, filler->fm->root.sections};
    const uint64_t *paths = filler->fm->paths;
    const divisor_t divisor = filler->divisor;
    uint64_t samples[SAMPLES_AT_ONCE], ranks[SAMPLES_AT_ONCE], sampled = 0;
    for (uint64_t at = 0; at < count; at++) {
        const sapq_row_t row = rows[at];
        if (sapq_row_position(row) == 0) filler->fm->primary = row.rank;
        sapq_prefetch(sapq_place(&root, marked, ranks[sampled] = row.rank).line);
        samples[sampled] = quotient(divisor, sapq_row_position(row));
        sampled += samples[sampled] <= divisor.largest;
    }
    for (uint64_t at = 0; filler->ranks.words && at < sampled; at++)
        sapq_int_prefetch(filler->ranks, samples[at]);
    for (uint64_t at = 0; at < count; at++)
        sapq_digit_put(sapq_place(&root, marked, rows[at].rank), paths[sapq_row_code(rows[at])] & 3);
    for (uint64_t at = 0; marked && at < sampled; at++)
        sapq_plane_put(sapq_place(&root, marked, ranks[at]), SAPQ_MARK_PLANE, 1);
    for (uint64_t at = 0; filler->codes.words && at < count; at++)
        sapq_int_put(filler->codes, rows[at].rank, sapq_row_code(rows[at]));
    const sapq_ints_t inverse = filler->ranks;
    for (uint64_t at = 0; inverse.words && at < sampled; at++)
        sapq_int_put(inverse, samples[at], ranks[at]);
}

static void take_rows(void *user, const sapq_row_t *rows, uint64_t count) {
    const filler_t *filler = user;
    for (uint64_t done = 0; done < count; done += SAMPLES_AT_ONCE) {
        if (filler->fm->marked) {
            take_some(filler, true, rows + done, sapq_lesser(SAMPLES_AT_ONCE, count - done));
        } else {
            take_some(filler, false, rows + done, sapq_lesser(SAMPLES_AT_ONCE, count - done));
        }
    }
}

/* Puts each sample where the mark of its row says. Each of the two misses starts loading well ahead. */
static void order_samples(const sapq_fm_t *fm, sapq_ints_t ranks) {
    const uint64_t samples = sapq_fm_samples(fm);
    const sapq_digits_t root = fm->root;
    const sapq_ints_t positions = fm->positions;
    for (uint64_t first = 0; first < samples; first += ORDERED_AT_ONCE) {
        const uint64_t count = sapq_lesser(ORDERED_AT_ONCE, samples - first);
        uint64_t places[ORDERED_AT_ONCE];
        sapq_read_numbers(ranks.words, ranks.width, first, count, places);
        for (uint64_t at = 0; at < count + 2 * (uint64_t)LOOK_AHEAD; at++) {
            const uint64_t counted = at - LOOK_AHEAD, put = counted - LOOK_AHEAD;
            if (at < count) sapq_prefetch(sapq_place(&root, true, places[at]).line);
            if (counted < count)
                sapq_int_prefetch(positions,
                                  places[counted] = sapq_mark_rank(sapq_place(&root, true, places[counted])));
            if (put < count) sapq_int_put(positions, places[put], first + put);
        }
    }
}

sapq_status_t sapq_fm_fill_from_rows(sapq_fm_t *fm, const sapq_build_t *build, sapq_row_source_t *source,
                                     sapq_fm_layout_t layout) {
    filler_t filler = {fm, divisor_of(fm->rate), {0}, fm->ranks};
    if (layout.nodes > 1)
        SAPQ_TRY(sapq_ints_init(&filler.codes, build->scratch, fm->length, sapq_low_mask(fm->bits)));
    if (fm->marked && !fm->ranks.words)
        SAPQ_TRY(sapq_ints_init(&filler.ranks, build->scratch, sapq_fm_samples(fm), fm->length));
    sapq_rows_give(source, take_rows, &filler);
    sapq_rows_free(source);
    for (uint64_t row = 0; filler.codes.words && row < fm->length; row++)
        write_branches(fm, fm->paths[sapq_int(filler.codes, row)], &layout);
    sapq_free(filler.codes.words);
    count_digits(fm, &layout);
    if (!fm->marked) return SAPQ_OK;
    SAPQ_TRY(sapq_ints_init(&fm->positions, sapq_account_child(build->account, "samples"),
                            sapq_fm_samples(fm), largest_sample(fm)));
    order_samples(fm, filler.ranks);
    return SAPQ_OK;
}
