#include "sort/anchors/bins.h"

#include "core/batch.h"
#include "sort/scan/passage.h"

/* Bins are few enough for a line of each to stay in cache while they fill, unless that would make them too
 * large to sort in cache. All in bits. */
enum { CACHED_BINS = 12, MOST_BINS = 14, SMALLEST_BIN = 10, LARGEST_BIN = 16, TABLE_BITS = 16 };

enum { SAMPLED_A_BIN = 8, BATCH = 64 * SAPQ_PASSAGE_WORDS };

typedef struct pass {
    const sapq_scan_t *scan;
    const sapq_bins_t *bins;
    sapq_slots_t positions;            /* without items in the pass that only counts */
    uint16_t *found;                   /* NULL, or the bin of each anchor in text order */
    uint64_t firsts[SAPQ_MAX_THREADS]; /* the anchors before each share */
} pass_t;

/* One word from each of `count` equal stretches of the anchors. */
static void sample_words(const sapq_scan_t *scan, uint64_t count, uint64_t *words) {
    for (uint64_t sample = 0, word = 0, passed = 0; sample < count; sample++) {
        const uint64_t first = sample * scan->anchor_count / count,
                       number = first + sapq_sampled_position(sample, scan->anchor_count / count, 0) %
                                            (scan->anchor_count / count);
        for (; passed + sapq_popcount(scan->marks.words[word]) <= number; word++)
            passed += sapq_popcount(scan->marks.words[word]);
        const uint64_t position =
            64 * word + sapq_select_bit(scan->marks.words[word], (uint32_t)(number - passed));
        words[sample] = sapq_bits_window(scan->text->words, position * scan->text->bits);
    }
}

static void cut_at(sapq_partition_t *cuts, uint64_t low) {
    if (low > cuts->lows[cuts->count - 1]) cuts->lows[cuts->count++] = low;
}

/* Cuts near every SAMPLED_A_BIN-th of the sorted words, at the roundest word there, so that a bin's words
 * share many bits. Returns the most sampled words between two cuts, which keep only the bits of `kept`. */
static uint64_t cut_words(sapq_partition_t *cuts, const uint64_t *words, uint64_t count, uint64_t kept) {
    uint64_t widest = 0, last = 0;
    cuts->count = 1;
    for (uint64_t at = SAMPLED_A_BIN; at < count; at += SAMPLED_A_BIN) {
        const uint64_t below = words[at - SAMPLED_A_BIN / 2], above = words[at + SAMPLED_A_BIN / 2 - 1],
                       before = cuts->count;
        cut_at(cuts, above & ~sapq_low_mask(sapq_bit_width((below ^ above) / 2)) & kept);
        if (below == above && kept == UINT64_MAX) cut_at(cuts, above + 1);
        if (cuts->count > before) last = at;
        widest = sapq_greater(widest, at + SAMPLED_A_BIN - last);
    }
    return widest;
}

static sapq_status_t choose_bins(sapq_partition_t *cuts, sapq_account_t *account, const sapq_scan_t *scan) {
    const uint64_t anchors = scan->anchor_count,
                   bins =
                       UINT64_C(1) << sapq_lesser(
                           MOST_BINS,
                           sapq_greater(sapq_bit_width(anchors >> LARGEST_BIN),
                                        sapq_lesser(CACHED_BINS, sapq_bit_width(anchors >> SMALLEST_BIN)))),
                   count = bins == 1 ? 0 : bins * SAMPLED_A_BIN;
    uint64_t *words = sapq_alloc(account, 2 * count, sizeof *words);
    *cuts = (sapq_partition_t){.lows = sapq_alloc(account, 2 * bins, sizeof *cuts->lows)};
    if (!words || !cuts->lows) return SAPQ_ERR_MEMORY;
    sample_words(scan, count, words);
    sapq_sort_words(words, words + count, count, 0);
    /* Cuts that a table can tell will do if they keep most bins, and make none too large. */
    const uint32_t table_bits = (uint32_t)sapq_lesser(TABLE_BITS, sapq_bit_width(anchors / 16) + 1);
    const uint64_t widest = cut_words(cuts, words, count, ~(UINT64_MAX >> table_bits));
    if (2 * cuts->count < bins || 2 * widest * anchors > count * sapq_usual_buffer(scan))
        cut_words(cuts, words, count, UINT64_MAX);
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
        const uint32_t *table = cuts->table, shift = cuts->shift;
        sapq_passage_t passage;
        sapq_passage_load(&passage, &text, word);
#pragma GCC unroll 4
        for (uint64_t at = 0; at < count; at++)
            bins[at] = table[sapq_passage_window((const uint8_t *)(passage.words + 1),
                                                 (uint64_t)distances[at] * text.bits) >>
                             shift];
        return;
    }
    for (uint64_t first = 0, windows[SAPQ_WORDS_AT_ONCE]; first < count; first += SAPQ_WORDS_AT_ONCE) {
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
    uint32_t *cursors = pass->bins->cursors + share.number * pass->bins->words.count, distances[BATCH],
             bins[BATCH];
    uint16_t *found = pass->found ? pass->found + pass->firsts[share.number] : NULL;
    void *positions = pass->positions.items;
    for (uint64_t word = words.begin; word < words.end; word += SAPQ_PASSAGE_WORDS) {
        const uint64_t count = sapq_list_ones(pass->scan->marks.words + word,
                                              sapq_lesser(SAPQ_PASSAGE_WORDS, words.end - word), distances);
        if (!found || !positions) find_bins(pass, word, distances, count, bins);
        for (uint64_t at = 0; found && positions && at < count; at++)
            bins[at] = found[at];
        for (uint64_t at = 0; found && !positions && at < count; at++)
            found[at] = (uint16_t)bins[at];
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

sapq_status_t sapq_bins_fill(sapq_bins_t *bins, sapq_account_t *account, const sapq_scan_t *scan,
                             sapq_slots_t positions, uint64_t room) {
    SAPQ_TRY(choose_bins(&bins->words, account, scan));
    const uint64_t count = bins->words.count;
    SAPQ_TRY(
        sapq_allocated(bins->cursors = sapq_alloc(account, scan->threads * count, sizeof *bins->cursors)));
    bins->ends = bins->cursors + (scan->threads - 1) * count;
    pass_t pass = {.scan = scan, .bins = bins};
    if (!bins->words.is_exact && 16 * scan->anchor_count <= room)
        SAPQ_TRY(sapq_allocated(pass.found = sapq_alloc(account, scan->anchor_count, sizeof *pass.found)));
    for (sapq_share_t share = {1, scan->threads}; pass.found && share.number < share.count; share.number++) {
        const sapq_stretch_t words =
            sapq_words_of((sapq_share_t){share.number - 1, share.count}, scan->marks.length);
        pass.firsts[share.number] = pass.firsts[share.number - 1];
        for (uint64_t word = words.begin; word < words.end; word++)
            pass.firsts[share.number] += sapq_popcount(scan->marks.words[word]);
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
