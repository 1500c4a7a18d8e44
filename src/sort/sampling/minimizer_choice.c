/* The default tau, k and order of minimizer. Each candidate is tried on a few stretches of the text, so its
 * density is measured and not assumed. The sample tells how common each prefix there is, and so what its
 * bucket and its context will cost. */
#include <pthread.h>

#include "core/shares.h"
#include "sort/sampling/buckets.h"
#include "sort/sampling/settings.h"

/* In bits. A coded context takes its surprise, a mark of its end, and half a digit to round it up. */
static const double BUCKET_COST = 200, RUN_POSITION_COST = 4, END_COST = 2, ROUNDING_COST = 1.5;

/* For each bit that a context can have. It adds to the time and the peak of the build, if not to S. */
static const double REACH_COST = 0.04;

static const double FIRST_MARGIN = 0.8;

enum {
    STRETCH = 128,
    STRETCHES_A_ROUND = 4,
    MOST_STRETCHES = 96,
    POSITIONS_A_STRETCH = 1 << 18,
    LONGEST_WINDOW = 64,
    DENSE_SURPRISE = 4,
    UNTABLED_WINDOW = 24 /* in bits */
};

typedef struct position {
    uint64_t word;
    uint64_t order;    /* of its gram, under the candidate at hand */
    uint32_t frequent; /* its longest frequent prefix */
    /* By the length of a frequent prefix. */
    float surprise[LONGEST_WINDOW + 1]; /* log2 of how rare it is */
    float share[LONGEST_WINDOW + 1];    /* 1 over its occurrences */
    uint8_t period[LONGEST_WINDOW + 1]; /* 0 unless it would be a periodic window */
} position_t;

typedef struct trial {
    const sapq_settings_t *settings;
    const sapq_sample_t *sample;
    uint64_t frequent;
    uint32_t longest;      /* window of any candidate that is left */
    uint64_t length;       /* of a stretch */
    position_t *positions; /* of one for each share, with `longest` more at each end */
} trial_t;

/* Sums over the stretches' positions. */
typedef struct tally {
    double anchors, other_bits;
    double surprise, sparseness; /* of X, and of that what is over DENSE_SURPRISE */
} tally_t;

typedef struct candidate {
    sapq_sampler_t sampler; /* with the largest tau */
    tally_t by_tau[LONGEST_WINDOW + 1];
} candidate_t;

/* Within 0.01. */
static float rough_log2(uint64_t value) {
    const uint32_t whole = sapq_bit_width(value / 2);
    const float part = (float)value / (float)(UINT64_C(1) << whole) - 1;
    return (float)whole + part + 0.34F * part * (1 - part);
}

static void describe(const trial_t *trial, uint64_t at, position_t *position) {
    const sapq_sample_t *sample = trial->sample;
    sapq_sampler_t periods = {.bits = sample->text->bits};
    sapq_sample_range_t range = {0, sample->count};
    position->word = sapq_bits_window(sample->text->words, at * periods.bits);
    for (position->frequent = 0; position->frequent < trial->longest; position->frequent++) {
        const uint32_t length = position->frequent + 1;
        const uint64_t begun = range.end - range.begin;
        range = sapq_sample_narrow(sample, range, position->word, length * periods.bits);
        const uint64_t count = range.end - range.begin;
        if (count < trial->frequent) return;
        position->surprise[length] = rough_log2(sample->count) - rough_log2(count);
        position->share[length] = 1 / (float)(count * sample->stride);
        periods.max_period = length / 3;
        const uint32_t period =
            sapq_short_period(&periods, position->word >> (64 - length * periods.bits), length);
        position->period[length] =
            (uint8_t)(period != 0 && sapq_runs_pay(sample, period, count * period, begun * period) ? period
                                                                                                   : 0);
    }
}

/* The symbols before an anchor that some bucket's context has: back to a trigger, or to a rare string. */
static uint32_t context_length(const position_t *anchor, const sapq_sampler_t *sampler) {
    uint32_t length = 0;
    for (const position_t *before = anchor - 1; length + 1 < sampler->tau && before->order != SAPQ_TRIGGER &&
                                                before->frequent > length + sampler->gram;
         before--)
        length++;
    return length;
}

static double context_bits(const trial_t *trial, const position_t *anchor, uint32_t length, uint32_t tau) {
    const sapq_prices_t *prices = &trial->settings->prices;
    if (prices->coded_bit == 0 || tau == 1)
        return prices->context_bit * (tau - 1) * trial->sample->text->bits;
    const uint32_t kept = (uint32_t)sapq_lesser(length, tau - 1);
    return ((anchor - kept)->surprise[kept] + (kept + 1 < tau ? END_COST : 0) + ROUNDING_COST) *
           prices->coded_bit;
}

/* Adds one stretch to the tallies of every tau at once: a larger tau only looks at more grams. */
static void try_stretch(const trial_t *trial, const sapq_sampler_t *sampler, tally_t *by_tau) {
    position_t *const first = trial->positions + trial->longest;
    const position_t *last[LONGEST_WINDOW + 1] = {NULL};
    for (position_t *position = trial->positions; position < first + trial->length + trial->longest;
         position++)
        position->order = sapq_gram_order(sampler, position->word >> (64 - sampler->gram * sampler->bits));
    for (const position_t *position = first - 1; position < first + trial->length; position++) {
        const position_t *anchor = position, *measured = NULL;
        for (uint32_t tau = 1, window = sampler->gram, context = 0; tau <= sampler->tau; tau++, window++) {
            tally_t *tally = &by_tau[tau];
            const bool is_frequent = window <= position->frequent;
            // NOLINTNEXTLINE(clang-analyzer-core.NullDereference): an anchor is one of the positions.
            if (is_frequent && position[tau - 1].order < anchor->order) anchor = &position[tau - 1];
            const bool is_periodic = is_frequent && position->period[window] - 1U < tau &&
                                     anchor->order != SAPQ_TRIGGER,
                       is_new = last[tau] != anchor;
            last[tau] = is_periodic ? NULL : anchor;
            if (position < first) continue;
            if (is_periodic) {
                tally->other_bits += RUN_POSITION_COST;
                continue;
            }
            const uint32_t offset = (uint32_t)(anchor - position);
            tally->surprise += position->surprise[offset];
            if (position->surprise[offset] > DENSE_SURPRISE)
                tally->sparseness += position->surprise[offset] - DENSE_SURPRISE;
            if (offset > 0) tally->other_bits += BUCKET_COST * position->share[offset + sampler->gram];
            if (!is_new) continue;
            if (measured != anchor) context = context_length(measured = anchor, sampler);
            tally->anchors++;
            tally->other_bits += context_bits(trial, anchor, context, tau);
        }
    }
}

/* Sums of these are exact, and so the same in any order. */
static double rounded(double value) {
    return (double)(int64_t)(value * 0x1p20) / 0x1p20;
}

typedef struct round {
    const trial_t *trial;
    candidate_t *candidates;
    uint64_t candidate_count;
    uint64_t firsts[STRETCHES_A_ROUND], count; /* of its stretches */
    pthread_mutex_t lock;                      /* for the tallies */
} round_t;

static sapq_status_t try_stretches(void *user, sapq_share_t share) {
    round_t *round = user;
    trial_t trial = *round->trial;
    const uint64_t described = trial.length + 2 * (uint64_t)trial.longest;
    trial.positions += share.number * described;
    for (uint64_t stretch = share.number; stretch < round->count; stretch += share.count) {
        for (uint64_t at = 0; at < described; at++)
            describe(&trial,
                     sapq_lesser(round->firsts[stretch] - trial.longest + at, trial.sample->text->length),
                     &trial.positions[at]);
        for (candidate_t *candidate = round->candidates;
             candidate < round->candidates + round->candidate_count; candidate++) {
            tally_t found[LONGEST_WINDOW + 1] = {{0}};
            try_stretch(&trial, &candidate->sampler, found);
            pthread_mutex_lock(&round->lock);
            for (uint32_t tau = 1; tau <= candidate->sampler.tau; tau++) {
                tally_t *tally = &candidate->by_tau[tau];
                tally->anchors += found[tau].anchors;
                tally->other_bits += rounded(found[tau].other_bits);
                tally->surprise += rounded(found[tau].surprise);
                tally->sparseness += rounded(found[tau].sparseness);
            }
            pthread_mutex_unlock(&round->lock);
        }
    }
    return SAPQ_OK;
}

/* Writes the candidates unless `candidates` is NULL, and returns their number. Longer grams and more triggers
 * than these have not been seen to help. */
static uint64_t list_candidates(const trial_t *trial, sapq_sampler_t sampler, candidate_t *candidates) {
    const sapq_settings_t *settings = trial->settings;
    const uint64_t most_k =
                       sapq_lesser(sapq_lesser(settings->k.most, trial->longest - settings->tau.least + 1),
                                   sapq_greater(settings->k.least, sapq_greater(3, 7 / sampler.bits + 1))),
                   most_triggers =
                       sapq_greater(settings->triggers.least,
                                    sapq_lesser(settings->triggers.most, trial->sample->text->sigma - 1));
    uint64_t count = 0;
    for (uint32_t k = (uint32_t)settings->k.least; k <= most_k; k++) {
        sapq_set_minimizer_window(&sampler, (uint32_t)sapq_lesser(settings->tau.most, trial->longest - k + 1),
                                  k);
        for (sampler.triggers = (uint32_t)settings->triggers.least; sampler.triggers <= most_triggers;
             sampler.triggers += 1 + sampler.triggers / 4 * 2) {
            for (uint64_t hashed = settings->hashed.least; hashed <= settings->hashed.most;
                 hashed++, count++) {
                sampler.is_hashed = hashed == 1;
                if (candidates) candidates[count].sampler = sampler;
            }
        }
    }
    return count;
}

static double price_of_time(const sapq_prices_t *prices, const tally_t *tally, uint64_t window_bits) {
    const uint64_t uncached =
        sapq_lesser(sapq_greater(window_bits, prices->free_window), UNTABLED_WINDOW) - prices->free_window;
    return prices->surprise * tally->surprise + prices->sparseness * tally->sparseness +
           prices->window_bit * tally->anchors * (double)uncached;
}

static double space_of(const trial_t *trial, const tally_t *tally) {
    return tally->anchors * sapq_bit_width(sapq_greater(trial->sample->text->length, 2) - 1) +
           tally->other_bits;
}

static double cost_of(const trial_t *trial, const candidate_t *candidate, uint32_t tau) {
    const tally_t *tally = &candidate->by_tau[tau];
    const sapq_prices_t *prices = &trial->settings->prices;
    const double positions = tau == 1 ? 0 : candidate->by_tau[1].anchors;
    return space_of(trial, tally) + prices->position * positions +
           tally->anchors * (prices->anchor + REACH_COST * tau * candidate->sampler.bits) +
           price_of_time(prices, tally,
                         (uint64_t)(tau + candidate->sampler.gram - 1) * candidate->sampler.bits);
}

/* Returns its cost. The space is that of all the positions tried. */
static double pick_cheapest(const trial_t *trial, const candidate_t *candidates, uint64_t count,
                            sapq_choice_t *choice) {
    double least_cost = 1e300;
    for (uint32_t tau = (uint32_t)trial->settings->tau.least; tau <= trial->longest; tau++) {
        for (const candidate_t *candidate = candidates; candidate < candidates + count; candidate++) {
            if (tau > candidate->sampler.tau || cost_of(trial, candidate, tau) >= least_cost) continue;
            least_cost = cost_of(trial, candidate, tau);
            *choice = (sapq_choice_t){candidate->sampler, space_of(trial, &candidate->by_tau[tau])};
            sapq_set_minimizer_window(&choice->sampler, tau, candidate->sampler.gram);
        }
    }
    return least_cost;
}

/* Stops trying what costs too much to win, by a margin that narrows with the stretches `tried`. Returns how
 * many candidates are left. */
static uint64_t drop_losers(trial_t *trial, candidate_t *candidates, uint64_t count, uint64_t tried) {
    sapq_choice_t leader;
    const double most = pick_cheapest(trial, candidates, count, &leader) * (1 + FIRST_MARGIN / (double)tried);
    uint64_t kept = 0;
    trial->longest = 0;
    for (candidate_t *candidate = candidates; candidate < candidates + count; candidate++) {
        uint32_t *tau = &candidate->sampler.tau;
        while (*tau >= trial->settings->tau.least && cost_of(trial, candidate, *tau) > most)
            --*tau;
        if (*tau < trial->settings->tau.least) continue;
        trial->longest = (uint32_t)sapq_greater(trial->longest, *tau + candidate->sampler.gram - 1);
        candidates[kept++] = *candidate;
    }
    return kept;
}

sapq_status_t sapq_choose_minimizer(sapq_choice_t *choice, const sapq_task_t *task,
                                    const sapq_settings_t *settings, const sapq_sample_t *sample,
                                    uint64_t frequent, const uint16_t *symbol_ranks) {
    const sapq_text_t *text = sample->text;
    const uint64_t useful = 2 * (uint64_t)sapq_bit_width(text->length / 4),
                   stretches = sapq_lesser(MOST_STRETCHES, text->length / POSITIONS_A_STRETCH +
                                                               sapq_bit_width(text->length >> 14) + 1);
    trial_t trial = {settings,
                     sample,
                     frequent,
                     (uint32_t)sapq_lesser(64 / text->bits,
                                           sapq_greater(useful, settings->tau.least + settings->k.least + 1)),
                     sapq_lesser(STRETCH, text->length / 4 + 1),
                     NULL};
    const sapq_sampler_t sampler = {
        .kind = SAPQ_MINIMIZER, .bits = text->bits, .seed = sample->seed, .symbol_ranks = symbol_ranks};
    const uint64_t count = list_candidates(&trial, sampler, NULL);
    const uint64_t margin = trial.longest, described = trial.length + 2 * margin;
    candidate_t *candidates = sapq_alloc(task->scratch, count, sizeof *candidates);
    const uint32_t shares = (uint32_t)sapq_lesser(task->threads, STRETCHES_A_ROUND);
    trial.positions = sapq_alloc(task->scratch, shares * described, sizeof *trial.positions);
    if (!candidates || !trial.positions) return SAPQ_ERR_MEMORY;
    list_candidates(&trial, sampler, candidates);
    round_t round = {&trial, candidates, count, .lock = PTHREAD_MUTEX_INITIALIZER};
    /* In the order of their reversed bits, so that the first few already span the text. */
    for (uint64_t turn = 0, tried = 0; tried < stretches; turn++) {
        const uint64_t stretch = sapq_reverse_symbols(turn, sapq_bit_width(stretches), 1);
        if (stretch >= stretches) continue;
        round.firsts[round.count++] =
            margin + sapq_sampled_position(stretch,
                                           (text->length - sapq_lesser(text->length, described)) / stretches,
                                           sample->seed + 1);
        if (++tried % STRETCHES_A_ROUND != 0 && tried < stretches) continue;
        SAPQ_TRY(sapq_share_out(shares, try_stretches, &round));
        uint64_t trials = 0;
        for (uint64_t at = 0; at < round.candidate_count; at++)
            trials += round.count * trial.length * candidates[at].sampler.tau;
        sapq_task_count(task, "trials", trials);
        round.candidate_count = drop_losers(&trial, candidates, round.candidate_count, tried);
        round.count = 0;
    }
    pick_cheapest(&trial, candidates, round.candidate_count, choice);
    choice->space /= (double)(stretches * trial.length);
    sapq_free(candidates);
    sapq_free(trial.positions);
    return SAPQ_OK;
}
