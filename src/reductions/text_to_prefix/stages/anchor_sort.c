#include "reductions/text_to_prefix/stages/anchor_sort.h"

#include <inttypes.h>
#include <string.h>

/* Buckets are few enough for a line of each to stay in cache while they fill, unless that would make them too
 * large to sort in cache. All in bits. */
enum { CACHED_BUCKETS = 13, SMALLEST_BUCKET = 8, LARGEST_BUCKET = 15, LOOK_AHEAD = 32 };

/* A bucket is sorted as words: some bits of the suffix, and below them the anchor's position. */
typedef struct sorter {
    const sapq_scan_t *scan;
    const sapq_anchor_order_t *order;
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

static sapq_status_t leave_tied(const sorter_t *sorter, uint64_t *words, uint64_t count) {
    const sapq_sampler_t *sampler = sorter->scan->sampler;
    const uint32_t period =
        sapq_key_period(sampler, sapq_key_at(sampler, sorter->text, (words[0] & sorter->position_mask) + 1));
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
    const uint64_t step = 64 - sorter->position_bits,
                   enough = sapq_key_bits(sorter->scan->sampler) + sorter->bits;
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

static void load_bucket(const sorter_t *shared, uint64_t count, uint32_t depth) {
    const sorter_t sorter = *shared;
    const sapq_slots_t positions = sorter.order->positions;
    const uint64_t last = sorter.order->count - 1;
    for (uint64_t at = 0; at < count; at++) {
        sapq_prefetch(sorter.text + sapq_slot(positions, sapq_lesser(sorter.first + at + LOOK_AHEAD, last)) *
                                        sorter.bits / 64);
        sorter.words[at] = load_word(&sorter, sapq_slot(positions, sorter.first + at), depth);
    }
}

/* Counts each anchor in next[its bucket]; with `positions`, also writes it where that count pointed. */
static inline void distribute(const sapq_scan_t *scan, uint32_t bucket_bits, uint32_t *next,
                              const sapq_slots_t *positions) {
    const uint64_t *text = scan->text->words, *marks = scan->marks.words;
    const uint64_t bits = scan->text->bits, words = (scan->marks.length + 63) / 64;
    const sapq_slots_t slots = positions ? *positions : (sapq_slots_t){0};
    for (uint64_t word = 0; word < words; word++) {
        for (uint64_t rest = marks[word]; rest != 0; rest &= rest - 1) {
            const uint64_t position = 64 * word + sapq_lowest_bit(rest);
            const uint32_t rank = next[sapq_bits_window(text, position * bits) >> (64 - bucket_bits)]++;
            if (!positions) continue;
            sapq_slot_set(slots, rank, position);
            sapq_slot_prefetch(slots, (uint64_t)rank + 16);
        }
    }
}

static sapq_status_t sort_buckets(const sapq_scan_t *scan, const sapq_anchor_order_t *order,
                                  const uint32_t *ends, uint32_t bucket_bits, uint64_t largest) {
    const sapq_text_t *text = scan->text;
    const uint32_t position_bits = sapq_bit_width(text->length);
    uint64_t *words = sapq_alloc(scan->scratch, 2 * largest, sizeof *words);
    if (!words) return SAPQ_ERR_MEMORY;
    sorter_t sorter = {
        scan,       order,         text->words, text->length * text->bits, sapq_low_mask(position_bits),
        text->bits, position_bits, words,       words + largest,           0};
    for (uint64_t bucket = 0; bucket >> bucket_bits == 0; sorter.first = ends[bucket++]) {
        const uint64_t count = ends[bucket] - sorter.first, first = sorter.first, mask = sorter.position_mask;
        if (count < 2) continue;
        load_bucket(&sorter, count, bucket_bits);
        SAPQ_TRY(refine(&sorter, words, count, bucket_bits));
        const sapq_slots_t positions = order->positions;
        for (uint64_t at = 0; at < count; at++)
            sapq_slot_set(positions, first + at, words[at] & mask);
    }
    sapq_free(words);
    return SAPQ_OK;
}

sapq_status_t sapq_sort_anchors(sapq_build_t *build, const sapq_scan_t *scan, sapq_account_t *account,
                                sapq_anchor_order_t *order) {
    order->count = 0;
    for (uint64_t word = 0; 64 * word < scan->marks.length; word++)
        order->count += sapq_popcount(scan->marks.words[word]);
    if (order->count > SAPQ_MAX_STRINGS) {
        return SAPQ_FAIL(build->error, SAPQ_ERR_LIMIT,
                         "%" PRIu64 " anchors are too many, the most being %" PRIu64 ": raise tau",
                         order->count, SAPQ_MAX_STRINGS);
    }
    const uint32_t bucket_bits =
        (uint32_t)sapq_greater(sapq_bit_width(order->count >> LARGEST_BUCKET | 1),
                               sapq_lesser(CACHED_BUCKETS, sapq_bit_width(order->count >> SMALLEST_BUCKET)));
    uint32_t *next = sapq_alloc(scan->scratch, UINT64_C(1) << bucket_bits, sizeof *next);
    if (!next) return SAPQ_ERR_MEMORY;
    /* The four spare slots become the padding of the packed array. */
    SAPQ_TRY(sapq_slots_init(&order->positions, account, order->count + 4, scan->text->length));
    SAPQ_TRY(sapq_bitvector_init(&order->tied, scan->scratch, order->count));
    distribute(scan, bucket_bits, next, NULL);
    uint64_t largest = 0;
    for (uint32_t bucket = 0, rank = 0; bucket >> bucket_bits == 0; bucket++) {
        const uint32_t size = next[bucket];
        largest = sapq_greater(largest, size);
        next[bucket] = rank;
        rank += size;
    }
    distribute(scan, bucket_bits, next, &order->positions);
    sapq_build_phase(build, "sort anchors");
    SAPQ_TRY(sort_buckets(scan, order, next, bucket_bits, largest));
    sapq_free(next);
    return SAPQ_OK;
}
