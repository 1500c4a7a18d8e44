#include "sort/anchors/bins.h"

#include "sort/scan/passage.h"

/* Bins are few enough for a line of each to stay in cache while they fill, unless that would make them too
 * large to sort in cache. All in bits. */
enum { CACHED_BINS = 13, SMALLEST_BIN = 8, LARGEST_BIN = 15 };
enum { POSITIONS_A_BUFFERED_ANCHOR = 64 };

typedef struct pass {
    const sapq_scan_t *scan;
    const sapq_bins_t *bins;
    sapq_slots_t positions; /* without items in a pass that only counts */
} pass_t;

/* The part of a split bin that holds the anchor at `position`. */
static uint64_t part_of_bin(const pass_t *pass, uint64_t bin, uint64_t position) {
    const sapq_text_t *text = pass->scan->text;
    const uint32_t *parts = pass->bins->parts;
    for (uint64_t at = position * text->bits + pass->bins->first_bits; parts[bin] != 0; at += SAPQ_SPLIT_BITS)
        bin = parts[bin] +
              sapq_bits_read(text->words, sapq_lesser(at, text->length * text->bits), SAPQ_SPLIT_BITS);
    return bin;
}

/* Counts each anchor in its bin, and with `writes` puts it where that count pointed. */
SAPQ_INLINE void distribute(const pass_t *pass, sapq_share_t share, uint32_t *cursors, bool has_parts,
                            bool writes, bool wide) {
    const sapq_scan_t *scan = pass->scan;
    const sapq_slots_t positions = {pass->positions.items, wide};
    const sapq_stretch_t words = sapq_words_of(share, scan->marks.length);
    const sapq_text_t text = *scan->text;
    const uint64_t *marks = scan->marks.words, bits = text.bits, shift = 64 - pass->bins->first_bits;
    sapq_passage_t passage;
    for (uint64_t word = words.begin; word < words.end; word++) {
        const uint8_t *start = sapq_passage_reach(&passage, &text, words, word);
        for (uint64_t rest = marks[word]; rest != 0; rest &= rest - 1) {
            const uint64_t at = sapq_lowest_bit(rest), position = 64 * word + at;
            uint64_t bin = sapq_passage_window(start, at * bits) >> shift;
            if (has_parts) bin = part_of_bin(pass, bin, position);
            const uint64_t rank = cursors[bin]++;
            if (!writes) continue;
            sapq_slot_set(positions, rank, position);
            sapq_slot_prefetch(positions, rank + 16);
        }
    }
}

static sapq_status_t distribute_share(void *user, sapq_share_t share) {
    const pass_t *pass = user;
    const bool has_parts = pass->bins->count > UINT64_C(1) << pass->bins->first_bits;
    uint32_t *cursors = pass->bins->cursors + share.number * pass->bins->count;
    if (has_parts || pass->positions.wide) {
        distribute(pass, share, cursors, has_parts, pass->positions.items, pass->positions.wide);
    } else if (pass->positions.items) {
        distribute(pass, share, cursors, false, true, false);
    } else {
        distribute(pass, share, cursors, false, false, false);
    }
    return SAPQ_OK;
}

/* Counts the anchors, and splits the bins that have too many, until what those share is enough to leave them
 * tied. A round splits at most POSITIONS_A_BUFFERED_ANCHOR bins, and there are at most ten. */
static sapq_status_t size_bins(const sapq_scan_t *scan, sapq_bins_t *bins) {
    for (uint64_t depth = bins->first_bits;; depth += SAPQ_SPLIT_BITS) {
        const uint64_t end = bins->count;
        bins->cursors = sapq_alloc(scan->scratch, scan->threads * end, sizeof *bins->cursors);
        if (!bins->parts || !bins->cursors) return SAPQ_ERR_MEMORY;
        SAPQ_TRY(sapq_share_out(scan->threads, distribute_share, &(pass_t){scan, bins, {0}}));
        if (depth > bins->first_bits) {
            sapq_task_count(scan->task, "by split bins", 1);
            sapq_task_count(scan->task, "recounted anchors", scan->anchor_count);
        }
        for (uint64_t bin = 0; bin < end && depth < sapq_enough_bits(scan); bin++) {
            uint64_t size = 0;
            for (uint64_t share = 0; share < scan->threads; share++)
                size += bins->cursors[share * end + bin];
            if (size <= bins->most) continue;
            bins->parts[bin] = (uint32_t)bins->count;
            bins->count += 1 << SAPQ_SPLIT_BITS;
        }
        if (bins->count == end) return SAPQ_OK;
        sapq_free(bins->cursors);
        bins->parts = sapq_resize(bins->parts, bins->count, sizeof *bins->parts);
    }
}

/* Turns the sizes of `count` bins into ranks from `rank` on, and returns the next rank. */
static uint64_t place_bins(const sapq_bins_t *bins, uint32_t shares, uint64_t first, uint64_t count,
                           uint64_t rank) {
    for (uint64_t bin = first; bin < first + count; bin++) {
        if (bins->parts[bin] != 0)
            rank = place_bins(bins, shares, bins->parts[bin], 1 << SAPQ_SPLIT_BITS, rank);
        rank = sapq_place_bin(bins->cursors, shares, bins->count, bin, rank);
    }
    return rank;
}

sapq_status_t sapq_bins_fill(sapq_bins_t *bins, const sapq_scan_t *scan, sapq_slots_t positions) {
    const uint32_t first_bits =
        (uint32_t)sapq_greater(sapq_bit_width(scan->anchor_count >> LARGEST_BIN | 1),
                               sapq_lesser(CACHED_BINS, sapq_bit_width(scan->anchor_count >> SMALLEST_BIN)));
    *bins =
        (sapq_bins_t){sapq_alloc(scan->scratch, UINT64_C(1) << first_bits, sizeof *bins->parts), NULL,
                      UINT64_C(1) << first_bits, first_bits,
                      sapq_greater(scan->text->length / POSITIONS_A_BUFFERED_ANCHOR, SAPQ_SPARE_BYTES / 32)};
    SAPQ_TRY(size_bins(scan, bins));
    sapq_task_count(scan->task, "anchors", scan->anchor_count);
    sapq_task_count(scan->task, "bins", bins->count);
    place_bins(bins, scan->threads, 0, UINT64_C(1) << first_bits, 0);
    return sapq_share_out(scan->threads, distribute_share, &(pass_t){scan, bins, positions});
}
