#include "sort/choose/sampler.h"

/* By ranks, the first symbol ascends and the rest descend. Small grams then overlap one another rarely, which
 * on a small alphabet makes anchors sparser than a hash does. */
uint64_t sapq_gram_order(const sapq_sampler_t *sampler, uint64_t gram) {
    const uint64_t mask = sapq_low_mask(sampler->bits);
    uint64_t ranks = sampler->symbol_ranks[gram >> ((sampler->gram - 1) * sampler->bits)];
    bool is_trigger = ranks < sampler->triggers;
    for (uint32_t left = sampler->gram - 1; left-- > 0;) {
        const uint64_t rank = sampler->symbol_ranks[gram >> (left * sampler->bits) & mask];
        is_trigger &= rank >= sampler->triggers;
        ranks = ranks << sampler->bits | (mask - rank);
    }
    return is_trigger           ? SAPQ_TRIGGER
           : sampler->is_hashed ? sapq_scramble(gram + sampler->seed + 1) | 1
                                : ranks + 1;
}

static inline uint64_t gram_at(const sapq_sampler_t *sampler, uint64_t window, uint32_t at) {
    return window >> ((sampler->window_length - sampler->gram - at) * sampler->bits) &
           sapq_low_mask(sampler->gram * sampler->bits);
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
uint32_t sapq_sync_offset(const sapq_sampler_t *sampler, uint64_t window) {
    const uint32_t tau = sampler->tau;
    uint64_t identifier[32], least_to_tau[32], least = UINT64_MAX;
    for (uint32_t at = tau; at-- > 0;) {
        identifier[at] = sync_identifier(sampler, gram_at(sampler, window, at));
        least_to_tau[at] = least = sapq_lesser(least, identifier[at]);
    }
    uint64_t least_from_tau = UINT64_MAX;
    for (uint32_t at = 0; at < tau; at++) {
        const uint64_t last = sync_identifier(sampler, gram_at(sampler, window, at + tau));
        least_from_tau = sapq_lesser(least_from_tau, last);
        least = sapq_lesser(least_to_tau[at], least_from_tau);
        if (least != UINT64_MAX && (least == identifier[at] || least == last)) return at;
    }
    return SAPQ_PERIODIC;
}
