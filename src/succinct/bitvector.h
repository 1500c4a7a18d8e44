/* A bit vector with rank and select. Unlike in a packed stream, bit 0 is the lowest of word 0. */
#ifndef SAPQ_SUCCINCT_BITVECTOR_H
#define SAPQ_SUCCINCT_BITVECTOR_H

#include "succinct/ints.h"

typedef struct sapq_bitvector {
    uint64_t *words; /* with at least one word of zeros past the end */
    uint64_t length;
    uint64_t ones;
    uint64_t
        *counts; /* for each four words: the ones before them << 24, then a byte for each of the last three */
    sapq_ints_t samples[2]; /* the position of every 128th zero and one */
} sapq_bitvector_t;

enum { SAPQ_SELECT_ZEROS = 1, SAPQ_SELECT_ONES = 2 };

/* Makes `length` zeros. */
sapq_status_t sapq_bitvector_init(sapq_bitvector_t *vector, sapq_account_t *account, uint64_t length);

/* Once the bits are final: counts the ones, and prepares rank and the selects in the set `selects`. */
sapq_status_t sapq_bitvector_index(sapq_bitvector_t *vector, sapq_account_t *account, uint32_t selects);

void sapq_bitvector_free(sapq_bitvector_t *vector);

static inline bool sapq_bit(const sapq_bitvector_t *vector, uint64_t at) {
    return vector->words[at / 64] >> (at % 64) & 1;
}

static inline void sapq_bit_set(const sapq_bitvector_t *vector, uint64_t at) {
    vector->words[at / 64] |= UINT64_C(1) << (at % 64);
}

static inline void sapq_bit_clear(const sapq_bitvector_t *vector, uint64_t at) {
    vector->words[at / 64] &= ~(UINT64_C(1) << (at % 64));
}

/* The ones in [0, end). */
static inline uint64_t sapq_ones_before(const sapq_bitvector_t *vector, uint64_t end) {
    const uint64_t counts = vector->counts[end / 256];
    return (counts >> 24) + ((counts << 8) >> (end / 64 % 4 * 8) & 0xff) +
           sapq_popcount(vector->words[end / 64] & sapq_low_mask(end % 64));
}

static inline void sapq_ones_prefetch(const sapq_bitvector_t *vector, uint64_t end) {
    sapq_prefetch(vector->counts + end / 256);
    sapq_prefetch(vector->words + end / 64);
}

/* The position of one, or zero, number `rank`, which must exist. */
uint64_t sapq_select_one(const sapq_bitvector_t *vector, uint64_t rank);
uint64_t sapq_select_zero(const sapq_bitvector_t *vector, uint64_t rank);

/* Starts loading what sapq_select_one will read. */
void sapq_select_one_prefetch(const sapq_bitvector_t *vector, uint64_t rank);

/* The first position from `at` on that holds `bit`, or the length. It scans, and needs no index. */
static inline uint64_t sapq_next_bit(const sapq_bitvector_t *vector, uint64_t at, bool bit) {
    const uint64_t flip = bit ? 0 : UINT64_MAX;
    for (; at < vector->length; at = (at | 63) + 1) {
        const uint64_t rest = (vector->words[at / 64] ^ flip) >> (at % 64);
        if (rest != 0) return sapq_lesser(at + sapq_lowest_bit(rest), vector->length);
    }
    return vector->length;
}

#endif
