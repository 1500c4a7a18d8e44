#include "sort/choose/buckets.h"

/* The table takes at most 2 bits a symbol, and no more than a large cache. */
enum { POSITIONS_AN_ENTRY = 32, MOST_TABLE_BITS = 22 };

sapq_status_t sapq_buckets_begin(sapq_buckets_t *buckets, sapq_account_t *account, uint32_t bits) {
    *buckets = (sapq_buckets_t){.account = account, .bits = bits};
    return sapq_buckets_cut(buckets, 0, 0);
}

sapq_status_t sapq_buckets_cut(sapq_buckets_t *buckets, uint64_t key, uint32_t offset) {
    sapq_partition_t *keys = &buckets->keys;
    keys->count -= keys->count > 0 && keys->lows[keys->count - 1] == key;
    if (keys->count > 0 && offset != SAPQ_PERIODIC && buckets->offsets[keys->count - 1] == offset &&
        sapq_shift_right(keys->lows[keys->count - 1] ^ key, 64 - offset * buckets->bits) == 0)
        return SAPQ_OK;
    if (keys->count == UINT32_MAX) return SAPQ_ERR_LIMIT;
    keys->lows = sapq_grow(buckets->account, keys->lows, keys->count, sizeof *keys->lows);
    buckets->offsets = sapq_grow(buckets->account, buckets->offsets, keys->count, sizeof *buckets->offsets);
    if (!keys->lows || !buckets->offsets) return SAPQ_ERR_MEMORY;
    keys->lows[keys->count] = key;
    buckets->offsets[keys->count++] = (uint8_t)offset;
    return SAPQ_OK;
}

sapq_status_t sapq_buckets_finish(sapq_buckets_t *buckets, uint64_t text_length) {
    sapq_partition_t *keys = &buckets->keys;
    keys->lows = sapq_resize(keys->lows, keys->count, sizeof *keys->lows);
    buckets->offsets = sapq_resize(buckets->offsets, keys->count, sizeof *buckets->offsets);
    if (!keys->lows || !buckets->offsets) return SAPQ_ERR_MEMORY;
    SAPQ_TRY(sapq_partition_index(
        keys, buckets->account,
        (uint32_t)sapq_lesser(MOST_TABLE_BITS, sapq_bit_width(text_length / POSITIONS_AN_ENTRY))));
    return sapq_partition_layer(keys, buckets->account, text_length);
}
