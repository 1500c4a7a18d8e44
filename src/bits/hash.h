/* A growing hash table from words to non-zero words. */
#ifndef SAPQ_BITS_HASH_H
#define SAPQ_BITS_HASH_H

#include "base/word.h"
#include "bits/radix_sort.h"

typedef struct sapq_hash {
    sapq_account_t *account;
    sapq_pair_t *slots; /* a value of 0 marks a free slot */
    uint64_t count;
    uint32_t slot_bits;
} sapq_hash_t;

sapq_status_t sapq_hash_init(sapq_hash_t *hash, sapq_account_t *account);

static inline uint64_t sapq_hash_home(const sapq_hash_t *hash, uint64_t key) {
    return sapq_scramble(key) >> (64 - hash->slot_bits);
}

/* The slot of `key`, or the free slot where it would go. */
static inline sapq_pair_t *sapq_hash_find(const sapq_hash_t *hash, uint64_t key) {
    uint64_t at = sapq_hash_home(hash, key);
    while (hash->slots[at].key != key && hash->slots[at].value != 0)
        at = (at + 1) & sapq_low_mask(hash->slot_bits);
    return &hash->slots[at];
}

/* The end of its slots. */
static inline const sapq_pair_t *sapq_hash_end(const sapq_hash_t *hash) {
    return hash->slots + (UINT64_C(1) << hash->slot_bits);
}

/* Adds a key that is not there yet. This may move every slot. */
sapq_status_t sapq_hash_insert(sapq_hash_t *hash, uint64_t key, uint64_t value);

/* Uses the table up. Sets *pairs to its `count` entries in the order of their keys, in a block of its
 * account. */
sapq_status_t sapq_hash_take_sorted(sapq_hash_t *hash, sapq_pair_t **pairs);

#endif
