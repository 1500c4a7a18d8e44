/* What the spec of a sampler allows, and the estimates that choose within that. */
#ifndef SAPQ_SORT_CHOOSE_SETTINGS_H
#define SAPQ_SORT_CHOOSE_SETTINGS_H

#include "sort/choose/sample.h"
#include "sort/choose/sampler.h"

/* Both ends are included. They are equal for a key that the spec gives. */
typedef struct sapq_allowed {
    uint64_t least, most;
} sapq_allowed_t;

/* What the choice of a minimizer weighs beside the anchors' positions and the buckets, all in bits. */
typedef struct sapq_prices {
    double anchor;
    double position;    /* for each, unless tau is 1 and so all are anchors */
    double context_bit; /* for each bit of an anchor's context, as the text has it */
    double coded_bit;   /* the same, as it is trimmed and coded */
    double surprise;    /* for each position, and each bit of how rare its X is */
    double sparseness;  /* the same, for the bits past the fourth */
    double window_bit; /* for each anchor, and each bit of the window past `free_window` that the scan's table
                          needs */
    uint32_t free_window;
} sapq_prices_t;

/* Each of these chooses itself where it suits the text, unless it is shunned. */
typedef enum sapq_method {
    SAPQ_BY_TABLE = 1,
    SAPQ_BY_AUTOMATON = 2,
    SAPQ_BY_READING_ON = 4,
    SAPQ_BY_DIAGONALS = 8,
    SAPQ_BY_SUCCESSORS = 16,
    SAPQ_BY_INDUCTION = 32,
    SAPQ_BY_COVER = 64 /* without it, a sort that needs it returns SAPQ_STOPPED */
} sapq_method_t;

typedef struct sapq_settings {
    sapq_sampler_kind_t kind;
    sapq_allowed_t tau, k, triggers, hashed;
    sapq_allowed_t least; /* the occurrences that make a string frequent. The most is tried first. */
    uint64_t seed;
    uint64_t scan_block; /* 0 unless the spec gives it */
    bool is_greedy, favours_space;
    bool has_tau;         /* whether the spec gives it, or `mu` */
    uint32_t shunned;     /* a set of sapq_method_t; empty until the caller sets it */
    sapq_prices_t prices; /* all 0 until the caller sets them */
} sapq_settings_t;

/* `favours_space` is the default of its key. Also sets the task's threads. */
sapq_status_t sapq_settings_read(sapq_settings_t *settings, sapq_task_t *task, sapq_sampler_kind_t kind,
                                 const sapq_text_t *text, bool favours_space);

/* Writes what was chosen into the full spec: the sampler, and the most of `least`. */
sapq_status_t sapq_settings_record(const sapq_settings_t *settings, sapq_task_t *task,
                                   const sapq_sampler_t *sampler);

/* A sampler, and the bits a symbol that an index for sa is expected to take with it. */
typedef struct sapq_choice {
    sapq_sampler_t sampler;
    double space;
} sapq_choice_t;

sapq_status_t sapq_choose_sync(sapq_choice_t *choice, const sapq_task_t *task,
                               const sapq_settings_t *settings, const sapq_text_t *text);

/* A string is frequent if the sample has it `frequent` times. The sampler borrows `symbol_ranks`. */
sapq_status_t sapq_choose_minimizer(sapq_choice_t *choice, const sapq_task_t *task,
                                    const sapq_settings_t *settings, const sapq_sample_t *sample,
                                    uint64_t frequent, const uint16_t *symbol_ranks);

#endif
