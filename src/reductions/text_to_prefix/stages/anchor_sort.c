/* Distributes the anchors into bins by their leading bits, and radix-sorts each bin in a buffer. A bin that
 * would outgrow the buffer is split before anything is distributed, so no text makes the buffer large. */
#include "reductions/text_to_prefix/stages/anchor_sort.h"

#include <inttypes.h>
#include <string.h>

/* Bins are few enough for a line of each to stay in cache while they fill, unless that would make them too
 * large to sort in cache. All in bits. */
enum { CACHED_BINS = 13, SMALLEST_BIN = 8, LARGEST_BIN = 15, SPLIT_BITS = 8 };
enum { LOOK_AHEAD = 32, POSITIONS_A_BUFFERED_ANCHOR = 64 };

/* The bits that an anchor may take while its bin is sorted: two words, and two pairs in split_by_run. */
enum { BUFFERED_BITS = 384 };

typedef struct bin {
    uint32_t next;  /* its anchors, and later the rank for the next of them */
    uint32_t parts; /* the first of the bins that it is split into, or 0 */
} bin_t;

typedef struct bins {
    bin_t *items;
    uint64_t count;
    uint32_t first_bits; /* of the bins that are not parts of another */
    uint64_t most;       /* anchors in a bin that is sorted */
} bins_t;

/* A bin is sorted as words: some bits of the suffix, and below them the anchor's position. */
typedef struct sorter {
    const sapq_scan_t *scan;
    sapq_anchor_order_t *order;
    const uint64_t *text;
    uint64_t text_bits, position_mask;
    uint32_t bits, position_bits;
    uint64_t *words, *spare;
    uint64_t first; /* the rank of words[0] */
} sorter_t;

/* Past the end of the text, this reads zeros. */
static inline uint64_t load_word(const sorter_t *sorter, uint64_t position, uint64_t depth) {
    const uint64_t window =
        sapq_bits_window(sorter->text, sapq_lesser(position * sorter->bits + depth, sorter->text_bits));
    return (window & ~sorter->position_mask) | position;
}

static void mark_tied(const sorter_t *sorter, const uint64_t *word) {
    sapq_bit_set(&sorter->order->tied, sorter->first + (uint64_t)(word - sorter->words));
}

/* Suffixes that enter a run together part where the shorter run ends: first those broken by a smaller symbol,
 * by rising length, then the others by falling length. */
static sapq_status_t split_by_run(const sorter_t *sorter, uint64_t *words, uint64_t count, uint32_t period) {
    const sapq_scan_t *scan = sorter->scan;
    sapq_pair_t few[16];
    sapq_pair_t *pairs = count <= 16 ? few : sapq_alloc(scan->scratch, count, sizeof *pairs);
    if (!pairs) return SAPQ_ERR_MEMORY;
    for (uint64_t at = 0; at < count; at++) {
        const uint64_t position = words[at] & sorter->position_mask, end = sapq_run_end(scan, position + 1);
        const uint64_t place =
            sapq_run_rises(scan->text, end, period) ? 2 * SAPQ_MAX_LENGTH - (end - position) : end - position;
        pairs[at] = (sapq_pair_t){
            place << 17 | (end < scan->text->length ? sapq_text_at(scan->text, end) + 1 : 0), position};
    }
    SAPQ_TRY(sapq_sort_pairs(scan->scratch, pairs, count));
    for (uint64_t at = 0; at < count; at++) {
        words[at] = pairs[at].value;
        if (at > 0 && pairs[at].key == pairs[at - 1].key) mark_tied(sorter, words + at);
    }
    if (pairs != few) sapq_free(pairs);
    return SAPQ_OK;
}

/* The period of the window after an anchor, or 0 if that is not periodic. */
static uint32_t period_after(const sapq_scan_t *scan, uint64_t anchor) {
    const uint32_t period =
        sapq_window_period(scan->sampler, sapq_window_at(scan->sampler, scan->text->words, anchor + 1));
    return period != 0 && sapq_offset_at(scan, anchor + 1) == SAPQ_PERIODIC ? period : 0;
}

/* The bits that anchors share when they are left tied. */
static uint64_t enough_bits(const sapq_scan_t *scan) {
    return sapq_window_bits(scan->sampler) + scan->text->bits;
}

static sapq_status_t leave_tied(const sorter_t *sorter, uint64_t *words, uint64_t count) {
    const uint32_t period = period_after(sorter->scan, words[0] & sorter->position_mask);
    if (period != 0) return split_by_run(sorter, words, count, period);
    for (uint64_t at = 1; at < count; at++)
        mark_tied(sorter, words + at);
    return SAPQ_OK;
}

/* Suffixes that end within `depth` tie only through padding. Moves them to the front, shortest first. */
static uint64_t pull_ended(const sorter_t *sorter, uint64_t *words, uint64_t count, uint64_t depth) {
    uint64_t ended = 0;
    for (uint64_t at = 0; at < count; at++) {
        const uint64_t word = words[at];
        if ((word & sorter->position_mask) * sorter->bits + depth < sorter->text_bits) continue;
        words[at] = words[ended];
        uint64_t place = ended++;
        for (; place > 0 && words[place - 1] < word; place--)
            words[place] = words[place - 1];
        words[place] = word;
    }
    return ended;
}

/* Loads a tied group's words at `depth`, and returns whether they all tie again with no suffix ending. */
static inline bool reload(const sorter_t *sorter, uint64_t *words, uint64_t count, uint64_t depth) {
    uint64_t varying = 0, last = 0;
    for (uint64_t at = 0; at < count; at++) {
        last = sapq_greater(last, words[at] & sorter->position_mask);
        words[at] = load_word(sorter, words[at] & sorter->position_mask, depth);
        varying |= words[at] ^ words[0];
    }
    return varying <= sorter->position_mask && last * sorter->bits + depth + 64 < sorter->text_bits;
}

/* Sorts words that were loaded at `depth`. It reads on in a tied group only while that keeps shrinking, which
 * bounds the work on a long repeat by the logarithm of its copies and not by its length. */
static sapq_status_t refine(const sorter_t *sorter, uint64_t *words, uint64_t count, uint64_t depth) {
    const uint64_t step = 64 - sorter->position_bits, enough = enough_bits(sorter->scan);
    sapq_sort_words(words, sorter->spare, count, sorter->position_bits);
    depth += step;
    for (uint64_t at = 1; at < count; at++) {
        if ((words[at] ^ words[at - 1]) > sorter->position_mask) continue;
        uint64_t begin = at - 1;
        while (at < count && (words[at] ^ words[begin]) <= sorter->position_mask)
            at++;
        if (reload(sorter, words + begin, at - begin, depth) && depth + step >= enough) {
            SAPQ_TRY(leave_tied(sorter, words + begin, at - begin));
            continue;
        }
        begin += pull_ended(sorter, words + begin, at - begin, depth);
        const uint64_t size = at - begin;
        if (size < 2) continue;
        SAPQ_TRY(4 * size > 3 * count && depth >= enough ? leave_tied(sorter, words + begin, size)
                                                         : refine(sorter, words + begin, size, depth));
    }
    return SAPQ_OK;
}

static void load_bin(const sorter_t *shared, uint64_t count, uint32_t depth) {
    const sorter_t sorter = *shared;
    const sapq_slots_t positions = sorter.order->positions;
    const uint64_t last = sorter.order->count - 1;
    for (uint64_t at = 0; at < count; at++) {
        sapq_prefetch(sorter.text + sapq_slot(positions, sapq_lesser(sorter.first + at + LOOK_AHEAD, last)) *
                                        sorter.bits / 64);
        sorter.words[at] = load_word(&sorter, sapq_slot(positions, sorter.first + at), depth);
    }
}

/* Counts each anchor in its bin; with `positions`, also writes it where that count pointed. */
static inline void distribute(const sapq_scan_t *scan, const bins_t *bins, const sapq_slots_t *positions) {
    const uint64_t *text = scan->text->words, *marks = scan->marks.words;
    const uint64_t bits = scan->text->bits, words = (scan->marks.length + 63) / 64,
                   text_bits = scan->text->length * bits;
    const sapq_slots_t slots = positions ? *positions : (sapq_slots_t){0};
    const uint32_t first_bits = bins->first_bits;
    bin_t *const items = bins->items;
    for (uint64_t word = 0; word < words; word++) {
        for (uint64_t rest = marks[word]; rest != 0; rest &= rest - 1) {
            const uint64_t position = 64 * word + sapq_lowest_bit(rest);
            bin_t *bin = items + (sapq_bits_window(text, position * bits) >> (64 - first_bits));
            for (uint64_t at = position * bits + first_bits; bin->parts != 0; at += SPLIT_BITS)
                bin = items + bin->parts + sapq_bits_read(text, sapq_lesser(at, text_bits), SPLIT_BITS);
            const uint32_t rank = bin->next++;
            if (!positions) continue;
            sapq_slot_set(slots, rank, position);
            sapq_slot_prefetch(slots, (uint64_t)rank + 16);
        }
    }
}

/* Counts the anchors, and splits the bins that have too many, until what those share is enough to leave them
 * tied. A round splits at most POSITIONS_A_BUFFERED_ANCHOR bins, and there are at most ten. */
static sapq_status_t size_bins(const sapq_scan_t *scan, bins_t *bins) {
    for (uint64_t depth = bins->first_bits, newest = 0;; depth += SPLIT_BITS) {
        const uint64_t end = bins->count;
        distribute(scan, bins, NULL);
        for (uint64_t bin = newest; bin < end && depth < enough_bits(scan); bin++) {
            if (bins->items[bin].next <= bins->most) continue;
            bins->items[bin].parts = (uint32_t)bins->count;
            bins->count += 1 << SPLIT_BITS;
        }
        if (bins->count == end) return SAPQ_OK;
        bins->items = sapq_resize(bins->items, bins->count, sizeof *bins->items);
        if (!bins->items) return SAPQ_ERR_MEMORY;
        for (uint64_t bin = 0; bin < end; bin++)
            bins->items[bin].next = 0;
        newest = end;
    }
}

/* Turns the sizes of `count` bins into their first ranks, and raises *largest to that of any to be sorted. */
static void place_bins(const bins_t *bins, bin_t *first, uint64_t count, uint32_t *rank, uint64_t *largest) {
    for (bin_t *bin = first; bin < first + count; bin++) {
        const uint32_t size = bin->next;
        if (bin->parts != 0) place_bins(bins, bins->items + bin->parts, 1 << SPLIT_BITS, rank, largest);
        if (size <= bins->most) *largest = sapq_greater(*largest, size);
        bin->next = *rank;
        *rank += size;
    }
}

/* The bin is in text order. Reversed, it begins with the suffixes that end within `depth`, as it should. */
static void leave_bin_tied(const sorter_t *sorter, uint64_t end, uint64_t depth) {
    const sapq_slots_t positions = sorter->order->positions;
    uint64_t rank = sorter->first;
    for (uint64_t left = rank, right = end - 1; left < right; left++, right--) {
        const uint64_t position = sapq_slot(positions, left);
        sapq_slot_set(positions, left, sapq_slot(positions, right));
        sapq_slot_set(positions, right, position);
    }
    while (rank < end && sapq_slot(positions, rank) * sorter->bits + depth >= sorter->text_bits)
        rank++;
    if (rank + 1 < end && period_after(sorter->scan, sapq_slot(positions, rank)) != 0)
        sorter->order->has_unequal_runs = true;
    while (++rank < end)
        sapq_bit_set(&sorter->order->tied, rank);
}

static sapq_status_t sort_bins(sorter_t *sorter, const bins_t *bins, const bin_t *first, uint64_t count,
                               uint32_t depth) {
    const sapq_slots_t positions = sorter->order->positions;
    for (const bin_t *bin = first; bin < first + count; bin++) {
        if (bin->parts != 0) {
            SAPQ_TRY(sort_bins(sorter, bins, bins->items + bin->parts, 1 << SPLIT_BITS, depth + SPLIT_BITS));
            continue;
        }
        const uint64_t begin = sorter->first, size = bin->next - begin, mask = sorter->position_mask,
                       *words = sorter->words;
        if (size > bins->most) {
            leave_bin_tied(sorter, bin->next, depth);
        } else if (size > 1) {
            load_bin(sorter, size, depth);
            SAPQ_TRY(refine(sorter, sorter->words, size, depth));
            for (uint64_t at = 0; at < size; at++)
                sapq_slot_set(positions, begin + at, words[at] & mask);
        }
        sorter->first = bin->next;
    }
    return SAPQ_OK;
}

sapq_status_t sapq_sort_anchors(sapq_build_t *build, const sapq_scan_t *scan, uint64_t budget,
                                sapq_account_t *account, sapq_anchor_order_t *order) {
    const sapq_text_t *text = scan->text;
    *order = (sapq_anchor_order_t){.count = scan->anchor_count};
    if (order->count > SAPQ_MAX_STRINGS) {
        return SAPQ_FAIL(build->error, SAPQ_ERR_LIMIT,
                         "%" PRIu64 " anchors are too many, the most being %" PRIu64 ": raise tau",
                         order->count, SAPQ_MAX_STRINGS);
    }
    const uint32_t first_bits = (uint32_t)sapq_greater(
                       sapq_bit_width(order->count >> LARGEST_BIN | 1),
                       sapq_lesser(CACHED_BINS, sapq_bit_width(order->count >> SMALLEST_BIN))),
                   position_bits = sapq_bit_width(text->length);
    bins_t bins = {sapq_alloc(scan->scratch, UINT64_C(1) << first_bits, sizeof(bin_t)),
                   UINT64_C(1) << first_bits, first_bits,
                   sapq_greater(text->length / POSITIONS_A_BUFFERED_ANCHOR, SAPQ_SPARE_BYTES / 32)};
    if (!bins.items) return SAPQ_ERR_MEMORY;
    /* The four spare slots become the padding of the packed array. */
    SAPQ_TRY(sapq_slots_init(&order->positions, account, order->count + 4, text->length));
    SAPQ_TRY(sapq_bitvector_init(&order->tied, scan->scratch, order->count));
    SAPQ_TRY(size_bins(scan, &bins));
    /* A bin that could not be split is better sorted than left tied, if there is room. */
    bins.most = sapq_greater(bins.most, sapq_room_left(build, budget) / BUFFERED_BITS);
    uint64_t largest = 0;
    place_bins(&bins, bins.items, UINT64_C(1) << first_bits, &(uint32_t){0}, &largest);
    distribute(scan, &bins, &order->positions);
    sapq_build_phase(build, "sort anchors");
    uint64_t *words = sapq_alloc(scan->scratch, 2 * largest, sizeof *words);
    if (!words) return SAPQ_ERR_MEMORY;
    sorter_t sorter = {
        scan,       order,         text->words, text->length * text->bits, sapq_low_mask(position_bits),
        text->bits, position_bits, words,       words + largest,           0};
    SAPQ_TRY(sort_bins(&sorter, &bins, bins.items, UINT64_C(1) << first_bits, first_bits));
    sapq_free(words);
    sapq_free(bins.items);
    return SAPQ_OK;
}
