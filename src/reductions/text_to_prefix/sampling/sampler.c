#include "reductions/text_to_prefix/sampling/sampler.h"

static inline uint64_t gram_at(const sapq_sampler_t *sampler, uint64_t key, uint32_t at) {
    return key >> ((sampler->key_length - sampler->gram - at) * sampler->bits) &
           sapq_low_mask(sampler->gram * sampler->bits);
}

/* Grams are ordered by their first symbol ascending and the rest descending. Small grams then overlap one
 * another rarely, which makes anchors sparser than a random order does. */
static uint32_t minimizer_offset(const sapq_sampler_t *sampler, uint64_t key) {
    const uint64_t descending = sapq_low_mask((sampler->gram - 1) * sampler->bits);
    uint64_t least = UINT64_MAX;
    uint32_t offset = 0;
    for (uint32_t at = 0; at < sampler->tau; at++) {
        const uint64_t identifier = gram_at(sampler, key, at) ^ descending;
        offset = identifier < least ? at : offset;
        least = sapq_lesser(least, identifier);
    }
    return offset;
}

/* A gram has at most 32 bits, and gets a seeded bijection of them or its entry in a table. A periodic one
 * ranks after all those. */
static uint64_t sync_identifier(const sapq_sampler_t *sampler, uint64_t gram) {
    if (sapq_short_period(sampler, gram, sampler->gram) != 0) return UINT64_MAX;
    if (sampler->identifiers) return sapq_hash_find(sampler->identifiers, gram)->value;
    uint32_t mixed = ((uint32_t)gram + (uint32_t)(sapq_scramble(sampler->seed) >> 32)) * UINT32_C(0x9e3779b1);
    mixed = (mixed ^ mixed >> 15) * UINT32_C(0x85ebca6b);
    return mixed;
}

/* Position d is in the set when the least identifier among the grams d to d + tau is at either end. */
static uint32_t sync_offset(const sapq_sampler_t *sampler, uint64_t key) {
    const uint32_t tau = sampler->tau;
    uint64_t identifier[32], least_to_tau[32], least = UINT64_MAX;
    for (uint32_t at = tau; at-- > 0;) {
        identifier[at] = sync_identifier(sampler, gram_at(sampler, key, at));
        least_to_tau[at] = least = sapq_lesser(least, identifier[at]);
    }
    uint64_t least_from_tau = UINT64_MAX;
    for (uint32_t at = 0; at < tau; at++) {
        const uint64_t last = sync_identifier(sampler, gram_at(sampler, key, at + tau));
        least_from_tau = sapq_lesser(least_from_tau, last);
        least = sapq_lesser(least_to_tau[at], least_from_tau);
        if (least != UINT64_MAX && (least == identifier[at] || least == last)) return at;
    }
    return SAPQ_PERIODIC;
}

uint32_t sapq_sampler_offset(const sapq_sampler_t *sampler, uint64_t key) {
    if (sampler->kind == SAPQ_SYNC) return sync_offset(sampler, key);
    return sapq_key_period(sampler, key) != 0 ? SAPQ_PERIODIC : minimizer_offset(sampler, key);
}
