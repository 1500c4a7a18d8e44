#include "reductions/text_to_prefix/census.h"

enum {
    TABLE_KEY_BITS = 24,
    CACHED_SLOT_BITS = 15,
    TABLE_STEP = 1 << SAPQ_TABLE_OFFSET_BITS,
    TABLE_WRAP = 65536 / TABLE_STEP,
    BLOCK = 32
};

/* Adds the periodic positions `first` + i, for each bit i of `positions`. */
static sapq_status_t extend_runs(sapq_census_t *census, uint64_t first, uint64_t positions) {
    const uint32_t key_length = census->sampler->key_length;
    while (positions != 0) {
        const uint32_t begin = sapq_lowest_bit(positions),
                       end = begin + sapq_lowest_bit(~(positions >> begin));
        positions &= ~sapq_low_mask(end);
        if (census->run_count == 0 ||
            census->runs[census->run_count - 1].value != first + begin - 1 + key_length) {
            census->runs = sapq_grow(census->scratch, census->runs, census->run_count, sizeof *census->runs);
            if (!census->runs) return SAPQ_ERR_MEMORY;
            census->runs[census->run_count++].key = first + begin;
        }
        census->runs[census->run_count - 1].value = first + end - 1 + key_length;
    }
    return SAPQ_OK;
}

/* Marks `first` + i, for each bit i of `anchors`. */
static inline void mark_anchors(const sapq_census_t *census, uint64_t first, uint64_t anchors) {
    census->marks.words[first / 64] |= anchors << (first % 64);
    census->marks.words[first / 64 + 1] |= anchors >> 1 >> (63 - first % 64);
}

/* Called when an entry's count is 0: at the key's first occurrence, and whenever the count has wrapped. */
__attribute__((noinline)) static uint32_t begin_lap(sapq_census_t *census, uint32_t *laps, uint64_t key) {
    if (laps[key]++ > 0) return census->table[key];
    census->key_count++;
    return sapq_sampler_offset(census->sampler, key) & SAPQ_TABLE_PERIODIC;
}

/* Counts the `size` keys at the top of `window`. Returns their anchors, and sets *periodic, as bit sets. */
static inline uint64_t count_block(sapq_census_t *census, uint32_t *laps, uint64_t window, uint32_t size,
                                   uint64_t *periodic) {
    uint16_t *const table = census->table;
    const uint32_t bits = census->sampler->bits, key_shift = 64 - sapq_key_bits(census->sampler);
    uint64_t anchors = 0;
    for (uint32_t at = 0; at < size; at++, window <<= bits) {
        const uint64_t key = window >> key_shift;
        uint32_t entry = table[key];
        if (__builtin_expect(entry < TABLE_STEP, 0)) entry = begin_lap(census, laps, key);
        table[key] = (uint16_t)(entry + TABLE_STEP);
        if (__builtin_expect((entry & SAPQ_TABLE_PERIODIC) == SAPQ_TABLE_PERIODIC, 0)) {
            *periodic |= UINT64_C(1) << at;
        } else {
            anchors |= UINT64_C(1) << (at + (entry & SAPQ_TABLE_PERIODIC));
        }
    }
    return anchors;
}

static sapq_status_t scan_with_table(sapq_census_t *census, uint64_t positions) {
    const uint32_t bits = census->sampler->bits, key_bits = sapq_key_bits(census->sampler);
    census->table = sapq_alloc(census->scratch, UINT64_C(1) << key_bits, sizeof *census->table);
    uint32_t *laps = sapq_alloc(census->scratch, UINT64_C(1) << key_bits, sizeof *laps);
    if (!census->table || !laps) return SAPQ_ERR_MEMORY;
    const uint64_t block = sapq_lesser(BLOCK, (64 - key_bits) / bits + 1);
    for (uint64_t first = 0; first < positions; first += block) {
        uint64_t periodic = 0;
        const uint64_t anchors =
            count_block(census, laps, sapq_bits_window(census->text->words, first * bits),
                        (uint32_t)sapq_lesser(block, positions - first), &periodic);
        mark_anchors(census, first, anchors);
        if (periodic != 0) SAPQ_TRY(extend_runs(census, first, periodic));
    }
    census->keys = sapq_alloc(census->scratch, census->key_count, sizeof *census->keys);
    if (!census->keys) return SAPQ_ERR_MEMORY;
    for (uint64_t key = 0, listed = 0; listed < census->key_count; key++) {
        if (laps[key] == 0) continue;
        const uint32_t offset = census->table[key] & SAPQ_TABLE_PERIODIC,
                       rest = census->table[key] / TABLE_STEP;
        const uint64_t count = (uint64_t)(laps[key] - (rest > 0)) * TABLE_WRAP + rest;
        census->keys[listed++] =
            (sapq_pair_t){key, count << 8 | (offset == SAPQ_TABLE_PERIODIC ? SAPQ_PERIODIC : offset)};
    }
    sapq_free(laps);
    return SAPQ_OK;
}

/* Counts the keys at [first, end), a block at most. */
static inline sapq_status_t hash_block(sapq_census_t *census, uint64_t first, uint64_t end) {
    const sapq_sampler_t sampler = *census->sampler;
    const uint64_t *words = census->text->words;
    sapq_hash_t hash = census->hash;
    uint64_t periodic = 0, anchors[2] = {0, 0};
    for (uint64_t at = first; at < end; at++) {
        const uint64_t key = sapq_key_at(&sampler, words, at);
        sapq_pair_t *slot = sapq_hash_find(&hash, key);
        uint32_t offset = sapq_census_offset(*slot);
        if (__builtin_expect(slot->value != 0, 1)) {
            slot->value += 1 << 8;
        } else {
            offset = sapq_sampler_offset(census->sampler, key);
            SAPQ_TRY(sapq_hash_insert(&census->hash, key, 1 << 8 | offset));
            hash = census->hash;
        }
        if (offset == SAPQ_PERIODIC) {
            periodic |= UINT64_C(1) << (at - first);
        } else {
            const uint64_t place = at - first + offset;
            anchors[0] |= (uint64_t)(place < 64) << (place % 64);
            anchors[1] |= (uint64_t)(place >= 64) << (place % 64);
        }
    }
    mark_anchors(census, first, anchors[0]);
    if (first + 64 < census->marks.length) mark_anchors(census, first + 64, anchors[1]);
    return extend_runs(census, first, periodic);
}

static sapq_status_t scan_with_hash(sapq_census_t *census, uint64_t positions) {
    const sapq_hash_t *hash = &census->hash;
    SAPQ_TRY(sapq_hash_init(&census->hash, census->scratch));
    for (uint64_t first = 0; first < positions; first += BLOCK) {
        const uint64_t end = sapq_lesser(first + BLOCK, positions);
        for (uint64_t at = end;
             hash->slot_bits > CACHED_SLOT_BITS && at < sapq_lesser(end + BLOCK, positions); at++) {
            __builtin_prefetch(
                &hash->slots[sapq_hash_home(hash, sapq_key_at(census->sampler, census->text->words, at))]);
        }
        SAPQ_TRY(hash_block(census, first, end));
    }
    census->key_count = hash->count;
    return sapq_hash_sorted(hash, &census->keys);
}

/* Takes out the positions whose anchor has too few symbols before it, and then any key left with none. */
static void discount_edge(sapq_census_t *census, uint64_t positions) {
    const uint32_t context = census->sampler->tau - 1;
    for (uint64_t at = 0; at < context && at < positions; at++) {
        if (at + sapq_offset_at(census, at) >= context) continue;
        census
            ->keys[sapq_pairs_below(census->keys, census->key_count,
                                    sapq_key_at(census->sampler, census->text->words, at))]
            .value -= 1 << 8;
    }
    uint64_t kept = 0;
    for (uint64_t at = 0; at < census->key_count; at++) {
        if (sapq_census_count(census->keys[at]) > 0) census->keys[kept++] = census->keys[at];
    }
    census->key_count = kept;
}

sapq_status_t sapq_census_take(sapq_census_t *census, sapq_account_t *scratch, const sapq_text_t *text,
                               const sapq_sampler_t *sampler) {
    *census = (sapq_census_t){.text = text, .sampler = sampler, .scratch = scratch};
    SAPQ_TRY(sapq_bitvector_init(&census->marks, scratch, text->length));
    const uint64_t positions =
        text->length >= sampler->key_length ? text->length - sampler->key_length + 1 : 0;
    const bool tabled = sapq_key_bits(sampler) <= sapq_lesser(TABLE_KEY_BITS, sapq_bit_width(positions / 16));
    SAPQ_TRY(tabled ? scan_with_table(census, positions) : scan_with_hash(census, positions));
    discount_edge(census, positions);
    return SAPQ_OK;
}
