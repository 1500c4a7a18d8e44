#include "bits/hash.h"

#include "base/memory.h"

static sapq_status_t make_slots(sapq_hash_t *hash, uint32_t slot_bits) {
    hash->slot_bits = slot_bits;
    hash->slots = sapq_alloc(hash->account, UINT64_C(1) << slot_bits, sizeof *hash->slots);
    return sapq_allocated(hash->slots);
}

sapq_status_t sapq_hash_init(sapq_hash_t *hash, sapq_account_t *account) {
    *hash = (sapq_hash_t){.account = account};
    return make_slots(hash, 4);
}

sapq_status_t sapq_hash_insert(sapq_hash_t *hash, uint64_t key, uint64_t value) {
    *sapq_hash_find(hash, key) = (sapq_pair_t){key, value};
    const uint64_t capacity = UINT64_C(1) << hash->slot_bits;
    /* While the table is small a mispredicted probe costs more than the room that avoids it. */
    if (++hash->count <= (hash->slot_bits < 12 ? capacity / 16 : capacity / 4 * 3)) return SAPQ_OK;
    sapq_pair_t *old = hash->slots;
    SAPQ_TRY(make_slots(hash, hash->slot_bits + 1));
    for (uint64_t at = 0; at < capacity; at++) {
        if (old[at].value != 0) *sapq_hash_find(hash, old[at].key) = old[at];
    }
    sapq_free(old);
    return SAPQ_OK;
}

sapq_status_t sapq_hash_take_sorted(sapq_hash_t *hash, sapq_pair_t **pairs) {
    for (uint64_t at = 0, count = 0; count < hash->count; at++) {
        if (hash->slots[at].value != 0) hash->slots[count++] = hash->slots[at];
    }
    *pairs = sapq_resize(hash->slots, hash->count, sizeof **pairs);
    hash->slots = NULL;
    return *pairs ? sapq_sort_pairs(hash->account, *pairs, hash->count) : SAPQ_ERR_MEMORY;
}
