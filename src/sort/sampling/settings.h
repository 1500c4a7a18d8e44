/* What the spec of a sampler allows, and the estimates that choose within that. */
#ifndef SAPQ_SORT_SETTINGS_H
#define SAPQ_SORT_SETTINGS_H

#include "sort/sampling/sample.h"
#include "sort/sampling/sampler.h"

/* Both ends are included. They are equal for a key that the spec gives. */
typedef struct sapq_allowed {
    uint64_t least, most;
} sapq_allowed_t;

typedef struct sapq_settings {
    sapq_sampler_kind_t kind;
    sapq_allowed_t tau, k, triggers, hashed;
    sapq_allowed_t least; /* the occurrences that make a string frequent. The most is tried first. */
    uint64_t seed;
    uint64_t scan_block; /* 0 unless the spec gives it */
    bool is_greedy;
    bool has_tau; /* whether the spec gives it */
} sapq_settings_t;

/* A sorter's build answers no query. It gives the rows of the whole array, and has no prefix structure. */
static inline bool sapq_is_for_rows(const sapq_build_t *build) {
    return build->queries == 0;
}

/* Also sets `favours_space` and `threads` of the build. */
sapq_status_t sapq_settings_read(sapq_settings_t *settings, sapq_build_t *build, sapq_sampler_kind_t kind,
                                 const sapq_text_t *text);

/* Writes what was chosen into the full spec: the sampler, and the most of `least`. */
sapq_status_t sapq_settings_record(const sapq_settings_t *settings, sapq_build_t *build,
                                   const sapq_sampler_t *sampler);

/* A sampler, and the bits a symbol that an index for sa is expected to take with it. */
typedef struct sapq_choice {
    sapq_sampler_t sampler;
    double space;
} sapq_choice_t;

sapq_status_t sapq_choose_sync(sapq_choice_t *choice, const sapq_build_t *build,
                               const sapq_settings_t *settings, const sapq_text_t *text);

/* A string is frequent if the sample has it `frequent` times. The sampler borrows `symbol_ranks`. */
sapq_status_t sapq_choose_minimizer(sapq_choice_t *choice, const sapq_build_t *build,
                                    const sapq_settings_t *settings, const sapq_sample_t *sample,
                                    uint64_t frequent, const uint16_t *symbol_ranks);

#endif
