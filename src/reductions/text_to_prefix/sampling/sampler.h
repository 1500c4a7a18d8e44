/* The rule that picks anchors. The key of a position is the q symbols there, held as a number. A key with a
 * short period is periodic; any other has an offset d < tau, and its position plus d is an anchor. */
#ifndef SAPQ_TEXT_TO_PREFIX_SAMPLER_H
#define SAPQ_TEXT_TO_PREFIX_SAMPLER_H

#include "core/hash.h"

typedef enum sapq_sampler_kind { SAPQ_SYNC, SAPQ_MINIMIZER } sapq_sampler_kind_t;

typedef struct sapq_sampler {
    sapq_sampler_kind_t kind;
    uint32_t tau;
    uint32_t gram;       /* the length of the grams that are compared: tau for sync, k for minimizers */
    uint32_t key_length; /* q */
    uint32_t max_period;
    uint32_t bits;
    uint64_t seed; /* of the grams' identifiers, for sync */
    bool is_greedy;
    const sapq_hash_t *identifiers; /* by gram, in place of the seed; set while a greedy one takes its scan */
} sapq_sampler_t;

enum { SAPQ_PERIODIC = 127 };

static inline sapq_sampler_t sapq_sync_sampler(uint32_t tau, uint32_t bits, uint64_t seed) {
    return (sapq_sampler_t){SAPQ_SYNC, tau, tau, 3 * tau - 1, tau / 3, bits, seed, false, NULL};
}

static inline sapq_sampler_t sapq_minimizer_sampler(uint32_t tau, uint32_t k, uint32_t bits) {
    return (sapq_sampler_t){SAPQ_MINIMIZER, tau, k, tau + k - 1, (tau + k - 1) / 3, bits, 0, false, NULL};
}

static inline uint32_t sapq_key_bits(const sapq_sampler_t *sampler) {
    return sampler->key_length * sampler->bits;
}

/* The position must have q symbols after it. */
static inline uint64_t sapq_key_at(const sapq_sampler_t *sampler, const uint64_t *words, uint64_t position) {
    return sapq_bits_window(words, position * sampler->bits) >> (64 - sapq_key_bits(sampler));
}

/* The shortest period of a string of `length` symbols if it is within the sampler's bound, else 0. */
static inline uint32_t sapq_short_period(const sapq_sampler_t *sampler, uint64_t string, uint32_t length) {
    for (uint32_t period = 1; period <= sampler->max_period; period++) {
        if (string >> (period * sampler->bits) == (string & sapq_low_mask((length - period) * sampler->bits)))
            return period;
    }
    return 0;
}

static inline uint32_t sapq_key_period(const sapq_sampler_t *sampler, uint64_t key) {
    return sapq_short_period(sampler, key, sampler->key_length);
}

/* The offset of `key`, or SAPQ_PERIODIC. */
uint32_t sapq_sampler_offset(const sapq_sampler_t *sampler, uint64_t key);

/* X: the symbols of `key` before its anchor, nearest first. */
static inline sapq_word_t sapq_key_context(const sapq_sampler_t *sampler, uint64_t key, uint32_t offset) {
    const uint64_t before = sapq_shift_right(key, (sampler->key_length - offset) * sampler->bits);
    return (sapq_word_t){sapq_reverse_symbols(before, offset, sampler->bits), offset};
}

/* Reads the parameters from the spec, and picks those that it leaves out to suit `text`. */
sapq_status_t sapq_sampler_choose(sapq_build_t *build, sapq_sampler_kind_t kind, const sapq_text_t *text,
                                  sapq_sampler_t *sampler);

#endif
