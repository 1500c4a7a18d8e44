#include "reductions/text_to_prefix/stages/scan.h"

enum {
    TABLE_KEY_BITS = 24,
    CACHED_SLOT_BITS = 15,
    TABLE_STEP = 1 << SAPQ_TABLE_OFFSET_BITS,
    TABLE_WRAP = 65536 / TABLE_STEP,
    BLOCK = 32
};

/* Adds the periodic positions `first` + i, for each bit i of `positions`. */
static sapq_status_t extend_runs(sapq_scan_t *scan, uint64_t first, uint64_t positions) {
    const uint32_t key_length = scan->sampler->key_length;
    while (positions != 0) {
        const uint32_t begin = sapq_lowest_bit(positions),
                       end = begin + sapq_lowest_bit(~(positions >> begin));
        positions &= ~sapq_low_mask(end);
        if (scan->run_count == 0 || scan->runs[scan->run_count - 1].value != first + begin - 1 + key_length) {
            scan->runs = sapq_grow(scan->scratch, scan->runs, scan->run_count, sizeof *scan->runs);
            if (!scan->runs) return SAPQ_ERR_MEMORY;
            scan->runs[scan->run_count++].key = first + begin;
        }
        scan->runs[scan->run_count - 1].value = first + end - 1 + key_length;
    }
    return SAPQ_OK;
}

/* Marks `first` + i, for each bit i of `anchors`. */
static inline void mark_anchors(const sapq_scan_t *scan, uint64_t first, uint64_t anchors) {
    scan->marks.words[first / 64] |= anchors << (first % 64);
    scan->marks.words[first / 64 + 1] |= anchors >> 1 >> (63 - first % 64);
}

/* Called when an entry's count is 0: at the key's first occurrence, and whenever the count has wrapped. */
__attribute__((noinline)) static uint32_t begin_lap(sapq_scan_t *scan, uint32_t *laps, uint64_t key) {
    if (laps[key]++ > 0) return scan->table[key];
    scan->key_count++;
    return sapq_sampler_offset(scan->sampler, key) & SAPQ_TABLE_PERIODIC;
}

/* Counts the `size` keys at the top of `window`. Returns their anchors, and sets *periodic, as bit sets. */
static inline uint64_t count_block(sapq_scan_t *scan, uint32_t *laps, uint64_t window, uint32_t size,
                                   uint64_t *periodic) {
    uint16_t *const table = scan->table;
    const uint32_t bits = scan->sampler->bits, key_shift = 64 - sapq_key_bits(scan->sampler);
    uint64_t anchors = 0;
    for (uint32_t at = 0; at < size; at++, window <<= bits) {
        const uint64_t key = window >> key_shift;
        uint32_t entry = table[key];
        if (__builtin_expect(entry < TABLE_STEP, 0)) entry = begin_lap(scan, laps, key);
        table[key] = (uint16_t)(entry + TABLE_STEP);
        if (__builtin_expect((entry & SAPQ_TABLE_PERIODIC) == SAPQ_TABLE_PERIODIC, 0)) {
            *periodic |= UINT64_C(1) << at;
        } else {
            anchors |= UINT64_C(1) << (at + (entry & SAPQ_TABLE_PERIODIC));
        }
    }
    return anchors;
}

static sapq_status_t scan_with_table(sapq_scan_t *scan, uint64_t positions) {
    const uint32_t bits = scan->sampler->bits, key_bits = sapq_key_bits(scan->sampler);
    scan->table = sapq_alloc(scan->scratch, UINT64_C(1) << key_bits, sizeof *scan->table);
    uint32_t *laps = sapq_alloc(scan->scratch, UINT64_C(1) << key_bits, sizeof *laps);
    if (!scan->table || !laps) return SAPQ_ERR_MEMORY;
    const uint64_t block = sapq_lesser(BLOCK, (64 - key_bits) / bits + 1);
    for (uint64_t first = 0; first < positions; first += block) {
        uint64_t periodic = 0;
        const uint64_t anchors = count_block(scan, laps, sapq_bits_window(scan->text->words, first * bits),
                                             (uint32_t)sapq_lesser(block, positions - first), &periodic);
        mark_anchors(scan, first, anchors);
        if (periodic != 0) SAPQ_TRY(extend_runs(scan, first, periodic));
    }
    scan->keys = sapq_alloc(scan->scratch, scan->key_count, sizeof *scan->keys);
    if (!scan->keys) return SAPQ_ERR_MEMORY;
    for (uint64_t key = 0, listed = 0; listed < scan->key_count; key++) {
        if (laps[key] == 0) continue;
        const uint32_t offset = scan->table[key] & SAPQ_TABLE_PERIODIC, rest = scan->table[key] / TABLE_STEP;
        const uint64_t count = (uint64_t)(laps[key] - (rest > 0)) * TABLE_WRAP + rest;
        scan->keys[listed++] =
            (sapq_pair_t){key, count << 8 | (offset == SAPQ_TABLE_PERIODIC ? SAPQ_PERIODIC : offset)};
    }
    sapq_free(laps);
    return SAPQ_OK;
}

/* Counts the keys at [first, end), a block at most. */
static inline sapq_status_t hash_block(sapq_scan_t *scan, uint64_t first, uint64_t end) {
    const sapq_sampler_t sampler = *scan->sampler;
    const uint64_t *words = scan->text->words;
    sapq_hash_t hash = scan->hash;
    uint64_t periodic = 0, anchors[2] = {0, 0};
    for (uint64_t at = first; at < end; at++) {
        const uint64_t key = sapq_key_at(&sampler, words, at);
        sapq_pair_t *slot = sapq_hash_find(&hash, key);
        uint32_t offset = sapq_scan_offset(*slot);
        if (__builtin_expect(slot->value != 0, 1)) {
            slot->value += 1 << 8;
        } else {
            offset = sapq_sampler_offset(scan->sampler, key);
            SAPQ_TRY(sapq_hash_insert(&scan->hash, key, 1 << 8 | offset));
            hash = scan->hash;
        }
        if (offset == SAPQ_PERIODIC) {
            periodic |= UINT64_C(1) << (at - first);
        } else {
            const uint64_t place = at - first + offset;
            anchors[0] |= (uint64_t)(place < 64) << (place % 64);
            anchors[1] |= (uint64_t)(place >= 64) << (place % 64);
        }
    }
    mark_anchors(scan, first, anchors[0]);
    if (first + 64 < scan->marks.length) mark_anchors(scan, first + 64, anchors[1]);
    return extend_runs(scan, first, periodic);
}

static sapq_status_t scan_with_hash(sapq_scan_t *scan, uint64_t positions) {
    const sapq_hash_t *hash = &scan->hash;
    SAPQ_TRY(sapq_hash_init(&scan->hash, scan->scratch));
    for (uint64_t first = 0; first < positions; first += BLOCK) {
        const uint64_t end = sapq_lesser(first + BLOCK, positions);
        for (uint64_t at = end;
             hash->slot_bits > CACHED_SLOT_BITS && at < sapq_lesser(end + BLOCK, positions); at++) {
            sapq_prefetch(
                &hash->slots[sapq_hash_home(hash, sapq_key_at(scan->sampler, scan->text->words, at))]);
        }
        SAPQ_TRY(hash_block(scan, first, end));
    }
    scan->key_count = hash->count;
    return sapq_hash_sorted(hash, &scan->keys);
}

/* Takes out the positions whose anchor has too few symbols before it, and then any key left with none. */
static void discount_edge(sapq_scan_t *scan, uint64_t positions) {
    const uint32_t context = scan->sampler->tau - 1;
    for (uint64_t at = 0; at < context && at < positions; at++) {
        if (at + sapq_offset_at(scan, at) >= context) continue;
        scan->keys[sapq_pairs_below(scan->keys, scan->key_count,
                                    sapq_key_at(scan->sampler, scan->text->words, at))]
            .value -= 1 << 8;
    }
    uint64_t kept = 0;
    for (uint64_t at = 0; at < scan->key_count; at++) {
        if (sapq_scan_count(scan->keys[at]) > 0) scan->keys[kept++] = scan->keys[at];
    }
    scan->key_count = kept;
}

sapq_status_t sapq_scan_text(sapq_scan_t *scan, sapq_account_t *scratch, const sapq_text_t *text,
                             const sapq_sampler_t *sampler) {
    *scan = (sapq_scan_t){.text = text, .sampler = sampler, .scratch = scratch};
    SAPQ_TRY(sapq_bitvector_init(&scan->marks, scratch, text->length));
    const uint64_t positions =
        text->length >= sampler->key_length ? text->length - sampler->key_length + 1 : 0;
    const bool tabled = sapq_key_bits(sampler) <= sapq_lesser(TABLE_KEY_BITS, sapq_bit_width(positions / 16));
    SAPQ_TRY(tabled ? scan_with_table(scan, positions) : scan_with_hash(scan, positions));
    discount_edge(scan, positions);
    return SAPQ_OK;
}
