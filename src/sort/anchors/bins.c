#include "sort/anchors/bins.h"

#include "bits/batch.h"
#include "sort/scan/passage.h"

/* Bins are few enough for a line of each to stay in cache while they fill, unless that would make them too
 * large to sort in cache. All in bits. */
enum {
    CACHED_BINS = 12,
    MOST_BINS = 14,
    SMALLEST_BIN = 10,
    LARGEST_BIN = 16,
    TABLE_BITS = 16,
    SPARSE_TABLE_BITS = 21
};

enum { SAMPLED_A_BIN = 8, BATCH = 64 * SAPQ_PASSAGE_WORDS };

typedef struct pass {
    const sapq_scan_t *scan;
    const sapq_bins_t *bins;
    sapq_slots_t positions;            /* without items in the pass that only counts */
    uint16_t *found;                   /* NULL, or the bin of each anchor in text order */
    uint64_t firsts[SAPQ_MAX_THREADS]; /* the anchors before each share */
} pass_t;

/* The first word of one anchor from each of `count` equal stretches of the anchors. */
static void sample_words(const sapq_scan_t *scan, uint64_t count, uint64_t *words) {
    const uint64_t *marks = scan->marks.words;
    uint64_t word = 0;   /* of the marks */
    uint64_t passed = 0; /* the anchors before it */
    for (uint64_t sample = 0; sample < count; sample++) {
        const uint64_t stride = scan->anchor_count / count;
        const uint64_t first = sample * scan->anchor_count / count;
        const uint64_t number = first + sapq_sampled_position(sample, stride, 0) % stride;
        for (; passed + sapq_popcount(marks[word]) <= number; word++)
            passed += sapq_popcount(marks[word]);

        const uint64_t position = 64 * word + sapq_select_bit(marks[word], (uint32_t)(number - passed));
        words[sample] = sapq_bits_window(scan->text->words, position * scan->text->bits);
    }
}

static void cut_at(sapq_partition_t *cuts, uint64_t low) {
    if (low > cuts->lows[cuts->count - 1]) cuts->lows[cuts->count++] = low;
}

/* Cuts near every SAMPLED_A_BIN-th of the sorted words, at the roundest word there, so that a bin's words
 * share many bits. Returns the most sampled words between two cuts, which keep only the bits of `kept`. */
static uint64_t cut_words(sapq_partition_t *cuts, const uint64_t *words, uint64_t count, uint64_t kept) {
    uint64_t widest = 0;
    uint64_t last_cut = 0;
    cuts->count = 1;
    for (uint64_t at = SAMPLED_A_BIN; at < count; at += SAMPLED_A_BIN) {
        const uint64_t below = words[at - SAMPLED_A_BIN / 2];
        const uint64_t above = words[at + SAMPLED_A_BIN / 2 - 1];
        const uint64_t roundest = above & ~sapq_low_mask(sapq_bit_width((below ^ above) / 2));
        const uint64_t cuts_before = cuts->count;
        cut_at(cuts, roundest & kept);
        if (below == above && kept == UINT64_MAX) cut_at(cuts, above + 1); /* a bin of its own */

        if (cuts->count > cuts_before) last_cut = at;
        widest = sapq_greater(widest, at + SAMPLED_A_BIN - last_cut);
    }
    return widest;
}

static uint64_t bins_for(uint64_t anchors) {
    const uint64_t liked_bits = sapq_lesser(CACHED_BINS, sapq_bit_width(anchors >> SMALLEST_BIN));
    const uint64_t needed_bits = sapq_bit_width(anchors >> LARGEST_BIN);
    return UINT64_C(1) << sapq_lesser(MOST_BINS, sapq_greater(needed_bits, liked_bits));
}

static sapq_status_t choose_bins(sapq_partition_t *cuts, sapq_account_t *account, const sapq_scan_t *scan) {
    const uint64_t anchors = scan->anchor_count;
    const uint64_t bins = bins_for(anchors);
    const uint64_t sampled = bins == 1 ? 0 : bins * SAMPLED_A_BIN;
    uint64_t *words = sapq_alloc(account, 2 * sampled, sizeof *words);
    *cuts = (sapq_partition_t){.lows = sapq_alloc(account, 2 * bins, sizeof *cuts->lows)};
    if (!words || !cuts->lows) return SAPQ_ERR_MEMORY;

    sample_words(scan, sampled, words);
    sapq_sort_words(words, words + sampled, sampled, 0);

    /* Cuts that a table can tell will do if they keep most bins, and make none too large. */
    const uint64_t liked_bits = sapq_has_sparse_codes(scan->text) ? SPARSE_TABLE_BITS : TABLE_BITS;
    const uint32_t table_bits = (uint32_t)sapq_lesser(liked_bits, sapq_bit_width(anchors / 16) + 1);
    const uint64_t widest = cut_words(cuts, words, sampled, ~(UINT64_MAX >> table_bits));
    const bool loses_bins = 2 * cuts->count < bins;
    const bool has_large_bin = 2 * widest * anchors > sampled * sapq_usual_buffer(scan);
    if (loses_bins || has_large_bin) cut_words(cuts, words, sampled, UINT64_MAX);
    sapq_free(words);

    SAPQ_TRY(sapq_partition_index(cuts, account, table_bits));
    return sapq_partition_layer(cuts, account, UINT64_MAX);
}

/* Finds the bins of the anchors at some distances from position 64 * `word`. */
static void find_bins(const pass_t *pass, uint64_t word, const uint32_t *distances, uint64_t count,
                      uint32_t *bins) {
    const sapq_text_t text = *pass->scan->text;
    const sapq_partition_t *cuts = &pass->bins->words;
    if (cuts->is_exact) {
        const uint32_t *table = cuts->table;
        const uint32_t shift = cuts->shift;
        sapq_passage_t passage;
        sapq_passage_load(&passage, &text, word);
        const uint8_t *start = (const uint8_t *)(passage.words + 1);
#pragma GCC unroll 4
        for (uint64_t at = 0; at < count; at++)
            bins[at] = table[sapq_passage_window(start, (uint64_t)distances[at] * text.bits) >> shift];
        return;
    }

    uint64_t windows[SAPQ_WORDS_AT_ONCE];
    for (uint64_t first = 0; first < count; first += SAPQ_WORDS_AT_ONCE) {
        const uint64_t size = sapq_lesser(SAPQ_WORDS_AT_ONCE, count - first);
        for (uint64_t at = 0; at < size; at++)
            windows[at] = (64 * word + distances[first + at]) * text.bits;
        sapq_read_windows(text.words, windows, size, windows);
        sapq_parts_of(cuts, windows, size, bins + first);
    }
}

SAPQ_INLINE void scatter(sapq_slots_t positions, uint32_t *cursors, uint64_t first, const uint32_t *distances,
                         const uint32_t *bins, uint64_t count) {
#pragma GCC unroll 4
    for (uint64_t at = 0; at < count; at++) {
        const uint64_t rank = cursors[bins[at]]++;
        sapq_slot_set(positions, rank, first + distances[at]);
        sapq_slot_prefetch(positions, rank + 16);
    }
}

/* Counts each anchor in its bin. Once there are positions, puts it where that count pointed. */
static sapq_status_t distribute(void *user, sapq_share_t share) {
    const pass_t *pass = user;
    const sapq_stretch_t words = sapq_words_of(share, pass->scan->marks.length);
    uint32_t *cursors = pass->bins->cursors + share.number * pass->bins->words.count;
    uint16_t *found = pass->found ? pass->found + pass->firsts[share.number] : NULL;
    void *positions = pass->positions.items;
    uint32_t distances[BATCH];
    uint32_t bins[BATCH];

    for (uint64_t word = words.begin; word < words.end; word += SAPQ_PASSAGE_WORDS) {
        const uint64_t marked_words = sapq_lesser(SAPQ_PASSAGE_WORDS, words.end - word);
        const uint64_t count = sapq_list_ones(pass->scan->marks.words + word, marked_words, distances);

        /* The second pass recalls what the first has searched for, if there was room to keep that. */
        if (found && positions) {
            for (uint64_t at = 0; at < count; at++)
                bins[at] = found[at];
        } else {
            find_bins(pass, word, distances, count, bins);
            for (uint64_t at = 0; found && at < count; at++)
                found[at] = (uint16_t)bins[at];
        }
        if (found) found += count;

        if (!positions) {
#pragma GCC unroll 4
            for (uint64_t at = 0; at < count; at++)
                cursors[bins[at]]++;
        } else if (pass->positions.wide) {
            scatter((sapq_slots_t){positions, true}, cursors, 64 * word, distances, bins, count);
        } else {
            scatter((sapq_slots_t){positions, false}, cursors, 64 * word, distances, bins, count);
        }
    }
    return SAPQ_OK;
}

static void count_anchors_before_shares(pass_t *pass) {
    const sapq_scan_t *scan = pass->scan;
    uint64_t anchors = 0;
    for (uint32_t share = 0; share + 1 < scan->threads; share++) {
        const sapq_stretch_t words = sapq_words_of((sapq_share_t){share, scan->threads}, scan->marks.length);
        for (uint64_t word = words.begin; word < words.end; word++)
            anchors += sapq_popcount(scan->marks.words[word]);
        pass->firsts[share + 1] = anchors;
    }
}

sapq_status_t sapq_bins_fill(sapq_bins_t *bins, sapq_account_t *account, const sapq_scan_t *scan,
                             sapq_slots_t positions, uint64_t room) {
    SAPQ_TRY(choose_bins(&bins->words, account, scan));
    const uint64_t count = bins->words.count;
    bins->cursors = sapq_alloc(account, scan->threads * count, sizeof *bins->cursors);
    if (!bins->cursors) return SAPQ_ERR_MEMORY;
    bins->ends = bins->cursors + (scan->threads - 1) * count;

    pass_t pass = {.scan = scan, .bins = bins};
    if (!bins->words.is_exact && 16 * scan->anchor_count <= room) {
        pass.found = sapq_alloc(account, scan->anchor_count, sizeof *pass.found);
        if (!pass.found) return SAPQ_ERR_MEMORY;
        count_anchors_before_shares(&pass);
    }

    SAPQ_TRY(sapq_share_out(scan->threads, distribute, &pass));
    sapq_place_shares(bins->cursors, scan->threads, count);
    pass.positions = positions;
    SAPQ_TRY(sapq_share_out(scan->threads, distribute, &pass));
    sapq_free(pass.found);

    sapq_task_count(scan->task, bins->words.is_exact ? "by table" : "by search", 1);
    sapq_task_count(scan->task, "anchors", scan->anchor_count);
    sapq_task_count(scan->task, "bins", count);
    return SAPQ_OK;
}
