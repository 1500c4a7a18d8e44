/* The rule that picks anchors. The window of a position is the q symbols there, padded with zeros and held as
 * a number. A window with a short period may be periodic. Any other has an offset d < tau, and its position
 * plus d is an anchor. */
#ifndef SAPQ_SORT_CHOOSE_SAMPLER_H
#define SAPQ_SORT_CHOOSE_SAMPLER_H

#include "base/task.h"
#include "bits/hash.h"

typedef enum sapq_sampler_kind { SAPQ_SYNC, SAPQ_MINIMIZER } sapq_sampler_kind_t;

/* The keys of their specs, but for that of the prefix structure. */
#define SAPQ_SYNC_KEYS "tau", "mu", "seed", "ids", "threads", "scan-block"
#define SAPQ_MINIMIZER_KEYS "tau", "k", "triggers", "order", "least", "favour", "threads", "scan-block"

/* The most positions that one entry of the scan's table stands for. */
enum { SAPQ_LONGEST_BLOCK = 16 };

typedef struct sapq_sampler {
    sapq_sampler_kind_t kind;
    uint32_t tau;
    uint32_t gram;          /* the length of the grams that are compared: tau for sync, k for minimizers */
    uint32_t window_length; /* q */
    uint32_t max_period;
    uint32_t bits;
    uint64_t seed;
    /* For sync: the greedy identifiers by gram, or NULL for the seeded ones. */
    const sapq_hash_t *identifiers;
    /* For minimizers. */
    const uint16_t *symbol_ranks; /* by code, the commonest first */
    uint32_t triggers;            /* how many of the commonest symbols begin one */
    bool is_hashed; /* whether the other grams are ordered by a hash, or by their symbols' ranks */
} sapq_sampler_t;

static inline sapq_sampler_t sapq_sync_sampler(uint32_t tau, uint32_t bits, uint64_t seed) {
    return (sapq_sampler_t){.kind = SAPQ_SYNC,
                            .tau = tau,
                            .gram = tau,
                            .window_length = 3 * tau - 1,
                            .max_period = tau / 3,
                            .bits = bits,
                            .seed = seed};
}

/* With a period of at most tau, every window of a run has all the run's grams. So all have a trigger, or
 * none. */
static inline void sapq_set_minimizer_window(sapq_sampler_t *sampler, uint32_t tau, uint32_t k) {
    sampler->tau = tau;
    sampler->gram = k;
    sampler->window_length = tau + k - 1;
    sampler->max_period = (uint32_t)sapq_lesser(sampler->window_length / 3, tau);
}

static inline uint32_t sapq_window_bits(const sapq_sampler_t *sampler) {
    return sampler->window_length * sampler->bits;
}

static inline uint64_t sapq_window_at(const sapq_sampler_t *sampler, const uint64_t *words,
                                      uint64_t position) {
    return sapq_bits_window(words, position * sampler->bits) >> (64 - sapq_window_bits(sampler));
}

/* The shortest period of a string of `length` symbols if it is within the sampler's bound, else 0. */
static inline uint32_t sapq_short_period(const sapq_sampler_t *sampler, uint64_t string, uint32_t length) {
    for (uint32_t period = 1; period <= sampler->max_period; period++) {
        if (string >> (period * sampler->bits) == (string & sapq_low_mask((length - period) * sampler->bits)))
            return period;
    }
    return 0;
}

static inline uint32_t sapq_window_period(const sapq_sampler_t *sampler, uint64_t window) {
    return sapq_short_period(sampler, window, sampler->window_length);
}

/* The offset of a periodic window. */
enum { SAPQ_PERIODIC = 127 };

/* The distance from a window's position to the next member of the synchronizing set, or SAPQ_PERIODIC. */
uint32_t sapq_sync_offset(const sapq_sampler_t *sampler, uint64_t window);

/* A trigger is one of the `triggers` commonest symbols, followed by k - 1 that are not. All come first in the
 * order, and tie. So a window's first trigger is its minimizer, whatever follows. */
enum { SAPQ_TRIGGER = 0 };

/* The place of a k-gram in the minimizers' order. */
uint64_t sapq_gram_order(const sapq_sampler_t *sampler, uint64_t gram);

#endif
