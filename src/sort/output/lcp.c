/* The sparse Phi algorithm (Karkkainen, Manzini and Puglisi, 2009), over a packed text.
 *
 * Most neighbours part within their first words. For the others, a suffix shares with the one ranked before
 * it at least what the suffix one position earlier does, less 1. So the values at every few words of the text
 * are found first, in text order, and each other comparison starts from the one before it. All comparisons
 * together read O(n) words. */
#include "sort/output/lcp.h"

#include "base/shares.h"
#include "bits/batch.h"
#include "bits/long_spans.h"
#include "sort/output/stops.h"

enum { SAMPLE_GAP_BITS = 8, BATCH = 512, LOOK_AHEAD = 160, SAMPLES_AHEAD = 16 };

typedef struct pass {
    const sapq_text_t *text;
    sapq_slots_t suffixes, lcp;
    uint32_t gap_bits;                 /* of the symbols between two samples */
    sapq_slots_t samples;              /* first the position ranked before each, and then what they share */
    uint64_t before[SAPQ_MAX_THREADS]; /* the position ranked before each share. For rank 0 that is n. */
    uint64_t read_bits, long_rows;
    sapq_stops_t *stops; /* NULL if the text has no separator */
} pass_t;

/* Gives each sampled position the one that is ranked before it. */
static sapq_status_t link_samples(void *user, sapq_share_t share) {
    pass_t *pass = user;
    const sapq_slots_t suffixes = pass->suffixes;
    const sapq_slots_t samples = pass->samples;
    const sapq_stretch_t ranks = sapq_stretch_of(share, pass->text->length, BATCH);
    const uint32_t gap_bits = pass->gap_bits;
    const uint64_t gap_mask = sapq_low_mask(gap_bits);

    uint64_t before = ranks.begin == 0 ? pass->text->length : sapq_slot(suffixes, ranks.begin - 1);
    pass->before[share.number] = before;
    for (uint64_t rank = ranks.begin; rank < ranks.end; rank++) {
        const uint64_t position = sapq_slot(suffixes, rank);
        if ((position & gap_mask) == 0) sapq_slot_set(samples, position >> gap_bits, before);
        before = position;
    }
    return SAPQ_OK;
}

/* The symbols that two suffixes share, of which `known` are not compared. */
static inline uint64_t shared_symbols(const sapq_text_t *text, uint64_t left, uint64_t right, uint64_t known,
                                      uint64_t *read_bits) {
    const uint64_t bits =
        sapq_long_common_bits(sapq_suffix_span(text, left + known), sapq_suffix_span(text, right + known));
    *read_bits += bits;
    return known + bits / text->bits;
}

/* Replaces those by what the two suffixes share. */
static sapq_status_t measure_samples(void *user, sapq_share_t share) {
    pass_t *pass = user;
    const sapq_text_t text = *pass->text;
    const uint64_t gap = UINT64_C(1) << pass->gap_bits;
    const sapq_stretch_t own = sapq_stretch_of(share, (text.length + gap - 1) / gap, 1);

    uint64_t read_bits = 0;
    uint64_t known = 0;
    for (uint64_t sample = own.begin; sample < own.end; sample++) {
        const uint64_t later = sapq_slot(pass->samples, sapq_lesser(sample + SAMPLES_AHEAD, own.end - 1));
        sapq_prefetch(text.words + later * text.bits / 64);

        const uint64_t before = sapq_slot(pass->samples, sample);
        const uint64_t shared = shared_symbols(&text, sample * gap, before, known, &read_bits);
        sapq_slot_set(pass->samples, sample, shared);
        known = shared - sapq_lesser(shared, gap);
    }

    __atomic_fetch_add(&pass->read_bits, read_bits, __ATOMIC_RELAXED);
    return SAPQ_OK;
}

/* Some rows whose first word is that of the row before. */
typedef struct long_rows {
    uint64_t count;
    uint64_t ranks[BATCH], positions[BATCH], befores[BATCH];
} long_rows_t;

/* In passes whose misses overlap. */
static void finish_rows(const pass_t *pass, const long_rows_t *rows, uint64_t *read_bits) {
    const sapq_text_t text = *pass->text;
    uint64_t known[BATCH];
    for (uint64_t at = 0; at < rows->count; at++)
        sapq_slot_prefetch(pass->samples, rows->positions[at] >> pass->gap_bits);

    for (uint64_t at = 0; at < rows->count; at++) {
        const uint64_t sampled = sapq_slot(pass->samples, rows->positions[at] >> pass->gap_bits);
        const uint64_t past_sample = rows->positions[at] & sapq_low_mask(pass->gap_bits);
        known[at] = sampled - sapq_lesser(sampled, past_sample);
        sapq_prefetch(text.words + (rows->positions[at] + known[at]) * text.bits / 64 + 2);
        sapq_prefetch(text.words + (rows->befores[at] + known[at]) * text.bits / 64 + 2);
    }

    for (uint64_t at = 0; at < rows->count; at++) {
        const uint64_t shared =
            shared_symbols(&text, rows->positions[at], rows->befores[at], known[at], read_bits);
        sapq_slot_set(pass->lcp, rows->ranks[at], shared);
    }
}

/* Cuts the values of the ranks [first, end) at the first separator of their suffixes. */
static void stop_rows(const pass_t *pass, const uint64_t *positions, uint64_t first, uint64_t end) {
    for (uint64_t rank = first; rank < end; rank++) {
        const uint64_t most = sapq_symbols_before_stop(pass->stops, positions[rank - first]);
        sapq_slot_set(pass->lcp, rank, sapq_lesser(sapq_slot(pass->lcp, rank), most));
    }
}

/* The values may be about to overwrite them. */
static void keep_positions(const pass_t *pass, uint64_t *positions, uint64_t first, uint64_t end) {
    for (uint64_t rank = first; rank < end; rank++) {
        positions[rank - first] = sapq_slot(pass->suffixes, rank);
        sapq_prefetch(pass->stops + positions[rank - first] / 64);
    }
}

/* Compares each row's first word with that of the row before. The rows where those are equal are finished
 * after each batch. */
SAPQ_INLINE void measure_rows(pass_t *pass, sapq_share_t share, bool wide) {
    const sapq_text_t text = *pass->text;
    const sapq_slots_t suffixes = {pass->suffixes.items, wide};
    const sapq_slots_t lcp = {pass->lcp.items, wide};
    const sapq_stretch_t ranks = sapq_stretch_of(share, text.length, BATCH);
    const uint64_t reciprocal = (1 << 16) / text.bits + 1; /* divides up to 64 by the bits of a symbol */

    uint64_t before = pass->before[share.number];
    uint64_t last_word = sapq_bits_window(text.words, before * text.bits);
    uint64_t read_bits = 0;
    uint64_t long_rows = 0;
    long_rows_t rows;
    uint64_t positions[BATCH];
    for (uint64_t first = ranks.begin; first < ranks.end; first += BATCH) {
        const uint64_t end = sapq_lesser(first + BATCH, ranks.end);
        const uint64_t ahead = sapq_lesser(LOOK_AHEAD, ranks.end - end);
        const bool has_stops = pass->stops;
        if (has_stops) keep_positions(pass, positions, first, end);

        uint64_t count = 0;
        for (uint64_t rank = first; rank < end; rank++) {
            sapq_window_prefetch(text.words, sapq_slot(suffixes, rank + ahead) * text.bits);
            const uint64_t position = sapq_slot(suffixes, rank);
            const uint64_t word = sapq_bits_window(text.words, position * text.bits);
            const uint64_t shared_bits = 64 - sapq_bit_width(word ^ last_word);
            /* Only the lesser suffix can end within what they seem to share. */
            sapq_slot_set(lcp, rank, sapq_lesser(shared_bits * reciprocal >> 16, text.length - before));

            /* Every row is noted, and a long one is kept. That takes no branch. */
            rows.ranks[count] = rank;
            rows.positions[count] = position;
            rows.befores[count] = before;
            count += word == last_word;

            before = position;
            last_word = word;
        }

        rows.count = count;
        long_rows += count;
        finish_rows(pass, &rows, &read_bits);
        if (has_stops) stop_rows(pass, positions, first, end);
    }

    __atomic_fetch_add(&pass->read_bits, read_bits, __ATOMIC_RELAXED);
    __atomic_fetch_add(&pass->long_rows, long_rows, __ATOMIC_RELAXED);
}

static sapq_status_t measure_share(void *user, sapq_share_t share) {
    pass_t *pass = user;
    if (pass->suffixes.wide) {
        measure_rows(pass, share, true);
    } else {
        measure_rows(pass, share, false);
    }
    return SAPQ_OK;
}

static sapq_status_t find_stops(pass_t *pass, uint64_t separator, sapq_account_t *scratch) {
    if (separator >= SAPQ_MAX_SIGMA) return SAPQ_OK;
    const uint32_t code = sapq_text_code(pass->text, (uint32_t)separator);
    if (code == pass->text->sigma || sapq_text_symbol(pass->text, code) != separator) return SAPQ_OK;
    pass->stops = sapq_find_stops(pass->text, code, scratch);
    return sapq_allocated(pass->stops);
}

sapq_status_t sapq_lcp_of(const sapq_task_t *task, const sapq_text_t *text, uint64_t separator,
                          sapq_slots_t suffixes, sapq_slots_t lcp) {
    sapq_task_phase(task, "lcp");
    const uint32_t gap_bits = SAMPLE_GAP_BITS - sapq_bit_width(text->bits - 1);
    pass_t pass = {.text = text, .suffixes = suffixes, .lcp = lcp, .gap_bits = gap_bits};
    SAPQ_TRY(
        sapq_slots_init(&pass.samples, task->scratch, (text->length >> pass.gap_bits) + 1, text->length));
    SAPQ_TRY(find_stops(&pass, separator, task->scratch));

    SAPQ_TRY(sapq_share_out(task->threads, link_samples, &pass));
    SAPQ_TRY(sapq_share_out(task->threads, measure_samples, &pass));
    SAPQ_TRY(sapq_share_out(task->threads, measure_share, &pass));
    sapq_free(pass.samples.items);
    sapq_free(pass.stops);

    sapq_task_count(task, "positions", text->length);
    sapq_task_count(task, "long rows", pass.long_rows);
    sapq_task_count(task, "compared words", pass.read_bits / 64);
    return SAPQ_OK;
}
