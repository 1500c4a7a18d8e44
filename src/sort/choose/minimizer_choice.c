/* The default tau, k and order of minimizer, chosen in a contest.
 *
 * A candidate is a k, an order and a number of triggers, with every tau at once. Each is tried on a few
 * stretches of the text, so its density is measured and not assumed. The sample tells how common each prefix
 * there is, and so what its bucket and its context will cost. After each round of stretches, the candidates
 * that are far behind drop out. */
#include <pthread.h>

#include "base/shares.h"
#include "sort/choose/buckets.h"
#include "sort/choose/settings.h"

/* In bits. A coded context takes its surprise, a mark of its end, and half a digit to round it up. */
static const double BUCKET_COST = 200, RUN_POSITION_COST = 4, END_COST = 2, ROUNDING_COST = 1.5;

/* For each bit that a context can have. It adds to the time and the peak of the build, if not to S. */
static const double REACH_COST = 0.04;

/* How far behind the leader a candidate may be after one stretch. */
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

typedef struct contest {
    const sapq_settings_t *settings;
    const sapq_sample_t *sample;
    uint64_t frequent;     /* the times that the sample has a frequent string */
    uint32_t longest;      /* window of any candidate that is left */
    uint64_t length;       /* of a stretch */
    position_t *positions; /* of one for each share, with `longest` more at each end */
} contest_t;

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

static uint64_t described_length(const contest_t *contest) {
    return contest->length + 2 * (uint64_t)contest->longest;
}

/* Looks the prefixes at `at` up in the sample, one symbol longer each time, until one is rare. */
static void describe(const contest_t *contest, uint64_t at, position_t *position) {
    const sapq_sample_t *sample = contest->sample;
    sapq_sampler_t periods = {.bits = sample->text->bits};
    sapq_sample_range_t range = {0, sample->count};
    position->word = sapq_bits_window(sample->text->words, at * periods.bits);

    for (position->frequent = 0; position->frequent < contest->longest; position->frequent++) {
        const uint32_t length = position->frequent + 1;
        const uint64_t shorter_count = range.end - range.begin;
        range = sapq_sample_narrow(sample, range, position->word, length * periods.bits);
        const uint64_t count = range.end - range.begin;
        if (count < contest->frequent) return;

        position->surprise[length] = rough_log2(sample->count) - rough_log2(count);
        position->share[length] = 1 / (float)(count * sample->stride);

        periods.max_period = length / 3;
        const uint64_t prefix = position->word >> (64 - length * periods.bits);
        const uint32_t period = sapq_short_period(&periods, prefix, length);
        const bool is_run =
            period != 0 && sapq_runs_pay(sample, period, count * period, shorter_count * period);
        position->period[length] = (uint8_t)(is_run ? period : 0);
    }
}

/* The symbols before an anchor that some bucket's context has: back to a trigger, or to a rare string. */
static uint32_t context_length(const position_t *anchor, const sapq_sampler_t *sampler) {
    uint32_t length = 0;
    for (const position_t *before = anchor - 1; length + 1 < sampler->tau; before--) {
        if (before->order == SAPQ_TRIGGER || before->frequent <= length + sampler->gram) break;
        length++;
    }
    return length;
}

static double context_bits(const contest_t *contest, const position_t *anchor, uint32_t length,
                           uint32_t tau) {
    const sapq_prices_t *prices = &contest->settings->prices;
    if (prices->coded_bit == 0 || tau == 1)
        return prices->context_bit * (tau - 1) * contest->sample->text->bits;

    const uint32_t kept = (uint32_t)sapq_lesser(length, tau - 1);
    const double end_cost = kept + 1 < tau ? END_COST : 0;
    return ((anchor - kept)->surprise[kept] + end_cost + ROUNDING_COST) * prices->coded_bit;
}

/* What a position costs whose anchor lies `offset` after it. */
static inline void tally_position(tally_t *tally, const position_t *position, uint32_t offset,
                                  uint32_t gram) {
    const float surprise = position->surprise[offset];
    tally->surprise += surprise;
    if (surprise > DENSE_SURPRISE) tally->sparseness += surprise - DENSE_SURPRISE;
    if (offset > 0) tally->other_bits += BUCKET_COST * position->share[offset + gram];
}

/* Adds one stretch to the tallies of every tau at once: a larger tau only looks at more grams. */
static void try_stretch(const contest_t *contest, const sapq_sampler_t *sampler, tally_t *by_tau) {
    position_t *const first = contest->positions + contest->longest;
    position_t *const end = first + contest->length;
    for (position_t *position = contest->positions; position < end + contest->longest; position++)
        position->order = sapq_gram_order(sampler, position->word >> (64 - sampler->gram * sampler->bits));

    /* The position before the first only tells which anchors are not new. */
    const position_t *last_anchor[LONGEST_WINDOW + 1] = {NULL}; /* by tau */
    for (const position_t *position = first - 1; position < end; position++) {
        const position_t *anchor = position;
        const position_t *measured = NULL; /* the anchor that `context` is of */
        uint32_t context = 0;

        for (uint32_t tau = 1, window = sampler->gram; tau <= sampler->tau; tau++, window++) {
            const bool is_frequent = window <= position->frequent;
            // NOLINTNEXTLINE(clang-analyzer-core.NullDereference): an anchor is one of the positions.
            if (is_frequent && position[tau - 1].order < anchor->order) anchor = &position[tau - 1];

            /* Less one, no period at all wraps round to the largest. */
            const bool has_short_period = is_frequent && position->period[window] - 1U < tau;
            const bool is_periodic = has_short_period && anchor->order != SAPQ_TRIGGER;
            const bool is_new = last_anchor[tau] != anchor;
            last_anchor[tau] = is_periodic ? NULL : anchor;
            if (position < first) continue;

            tally_t *tally = &by_tau[tau];
            if (is_periodic) {
                tally->other_bits += RUN_POSITION_COST;
                continue;
            }
            tally_position(tally, position, (uint32_t)(anchor - position), sampler->gram);
            if (!is_new) continue;

            if (measured != anchor) {
                measured = anchor;
                context = context_length(anchor, sampler);
            }
            tally->anchors++;
            tally->other_bits += context_bits(contest, anchor, context, tau);
        }
    }
}

/* Sums of these are exact, and so the same in any order. */
static double rounded(double value) {
    return (double)(int64_t)(value * 0x1p20) / 0x1p20;
}

static void add_tallies(candidate_t *candidate, const tally_t *by_tau) {
    for (uint32_t tau = 1; tau <= candidate->sampler.tau; tau++) {
        tally_t *tally = &candidate->by_tau[tau];
        tally->anchors += by_tau[tau].anchors;
        tally->other_bits += rounded(by_tau[tau].other_bits);
        tally->surprise += rounded(by_tau[tau].surprise);
        tally->sparseness += rounded(by_tau[tau].sparseness);
    }
}

typedef struct round {
    const contest_t *contest;
    candidate_t *candidates;
    uint64_t candidate_count;
    uint64_t firsts[STRETCHES_A_ROUND], count; /* of its stretches */
    pthread_mutex_t lock;                      /* for the tallies */
} round_t;

static sapq_status_t try_stretches(void *user, sapq_share_t share) {
    round_t *round = user;
    contest_t contest = *round->contest;
    const uint64_t described = described_length(&contest);
    contest.positions += share.number * described;

    for (uint64_t stretch = share.number; stretch < round->count; stretch += share.count) {
        const uint64_t start = round->firsts[stretch] - contest.longest;
        for (uint64_t at = 0; at < described; at++)
            describe(&contest, sapq_lesser(start + at, contest.sample->text->length), &contest.positions[at]);

        for (uint64_t at = 0; at < round->candidate_count; at++) {
            candidate_t *candidate = &round->candidates[at];
            tally_t by_tau[LONGEST_WINDOW + 1] = {{0}};
            try_stretch(&contest, &candidate->sampler, by_tau);

            pthread_mutex_lock(&round->lock);
            add_tallies(candidate, by_tau);
            pthread_mutex_unlock(&round->lock);
        }
    }
    return SAPQ_OK;
}

/* Writes the candidates unless `candidates` is NULL, and returns their number. Longer grams and more triggers
 * than these have not been seen to help. */
static uint64_t list_candidates(const contest_t *contest, sapq_sampler_t sampler, candidate_t *candidates) {
    const sapq_settings_t *settings = contest->settings;
    const uint64_t fitting_k = sapq_lesser(settings->k.most, contest->longest - settings->tau.least + 1);
    const uint64_t useful_k = sapq_greater(settings->k.least, sapq_greater(3, 7 / sampler.bits + 1));
    const uint64_t useful_triggers = sapq_lesser(settings->triggers.most, contest->sample->text->sigma - 1);
    const uint64_t most_triggers = sapq_greater(settings->triggers.least, useful_triggers);

    uint64_t count = 0;
    for (uint32_t k = (uint32_t)settings->k.least; k <= sapq_lesser(fitting_k, useful_k); k++) {
        const uint64_t most_tau = sapq_lesser(settings->tau.most, contest->longest - k + 1);
        sapq_set_minimizer_window(&sampler, (uint32_t)most_tau, k);

        sampler.triggers = (uint32_t)settings->triggers.least;
        while (sampler.triggers <= most_triggers) {
            for (uint64_t hashed = settings->hashed.least; hashed <= settings->hashed.most; hashed++) {
                sampler.is_hashed = hashed == 1;
                if (candidates) candidates[count].sampler = sampler;
                count++;
            }
            sampler.triggers += 1 + sampler.triggers / 4 * 2; /* each up to 4, and then in growing steps */
        }
    }
    return count;
}

static double price_of_time(const sapq_prices_t *prices, const tally_t *tally, uint64_t window_bits) {
    const uint64_t tabled_bits = sapq_lesser(sapq_greater(window_bits, prices->free_window), UNTABLED_WINDOW);
    const uint64_t uncached_bits = tabled_bits - prices->free_window;
    return prices->surprise * tally->surprise + prices->sparseness * tally->sparseness +
           prices->window_bit * tally->anchors * (double)uncached_bits;
}

static double space_of(const contest_t *contest, const tally_t *tally) {
    const uint32_t position_bits = sapq_bit_width(sapq_greater(contest->sample->text->length, 2) - 1);
    return tally->anchors * position_bits + tally->other_bits;
}

static double cost_of(const contest_t *contest, const candidate_t *candidate, uint32_t tau) {
    const tally_t *tally = &candidate->by_tau[tau];
    const sapq_prices_t *prices = &contest->settings->prices;
    const double positions = tau == 1 ? 0 : candidate->by_tau[1].anchors;
    const double price_of_anchor = prices->anchor + REACH_COST * tau * candidate->sampler.bits;
    const uint64_t window_bits = (uint64_t)(tau + candidate->sampler.gram - 1) * candidate->sampler.bits;
    return space_of(contest, tally) + prices->position * positions + tally->anchors * price_of_anchor +
           price_of_time(prices, tally, window_bits);
}

/* Returns its cost. The space is that of all the positions tried. */
static double pick_cheapest(const contest_t *contest, const candidate_t *candidates, uint64_t count,
                            sapq_choice_t *choice) {
    double least_cost = 1e300;
    for (uint32_t tau = (uint32_t)contest->settings->tau.least; tau <= contest->longest; tau++) {
        for (const candidate_t *candidate = candidates; candidate < candidates + count; candidate++) {
            if (tau > candidate->sampler.tau) continue;
            const double cost = cost_of(contest, candidate, tau);
            if (cost >= least_cost) continue;

            least_cost = cost;
            choice->sampler = candidate->sampler;
            choice->space = space_of(contest, &candidate->by_tau[tau]);
            sapq_set_minimizer_window(&choice->sampler, tau, candidate->sampler.gram);
        }
    }
    return least_cost;
}

/* Stops trying what costs too much to win, by a margin that narrows with the stretches `tried`. Returns how
 * many candidates are left. */
static uint64_t drop_losers(contest_t *contest, candidate_t *candidates, uint64_t count, uint64_t tried) {
    sapq_choice_t leader;
    const double least_cost = pick_cheapest(contest, candidates, count, &leader);
    const double most_cost = least_cost * (1 + FIRST_MARGIN / (double)tried);
    const uint64_t least_tau = contest->settings->tau.least;

    uint64_t kept = 0;
    contest->longest = 0;
    for (candidate_t *candidate = candidates; candidate < candidates + count; candidate++) {
        sapq_sampler_t *sampler = &candidate->sampler;
        while (sampler->tau >= least_tau && cost_of(contest, candidate, sampler->tau) > most_cost)
            sampler->tau--;
        if (sampler->tau < least_tau) continue;

        contest->longest = (uint32_t)sapq_greater(contest->longest, sampler->tau + sampler->gram - 1);
        candidates[kept++] = *candidate;
    }
    return kept;
}

static uint32_t shares_of(const sapq_task_t *task) {
    return (uint32_t)sapq_lesser(task->threads, STRETCHES_A_ROUND);
}

static sapq_status_t play_round(contest_t *contest, round_t *round, const sapq_task_t *task, uint64_t tried) {
    SAPQ_TRY(sapq_share_out(shares_of(task), try_stretches, round));

    uint64_t taus = 0;
    for (uint64_t at = 0; at < round->candidate_count; at++)
        taus += round->candidates[at].sampler.tau;
    sapq_task_count(task, "trials", round->count * contest->length * taus);

    round->candidate_count = drop_losers(contest, round->candidates, round->candidate_count, tried);
    round->count = 0;
    return SAPQ_OK;
}

/* Takes one stretch from each of so many equal parts of the text. The parts come in the order of their
 * reversed bits, so that the first few already span the text. */
static sapq_status_t play_rounds(contest_t *contest, round_t *round, const sapq_task_t *task,
                                 uint64_t stretches) {
    const uint64_t length = contest->sample->text->length;
    const uint64_t margin = contest->longest;
    const uint64_t part_length = (length - sapq_lesser(length, described_length(contest))) / stretches;

    uint64_t tried = 0;
    for (uint64_t turn = 0; tried < stretches; turn++) {
        const uint64_t part = sapq_reverse_symbols(turn, sapq_bit_width(stretches), 1);
        if (part >= stretches) continue;

        round->firsts[round->count++] =
            margin + sapq_sampled_position(part, part_length, contest->sample->seed + 1);
        tried++;
        if (round->count == STRETCHES_A_ROUND || tried == stretches)
            SAPQ_TRY(play_round(contest, round, task, tried));
    }
    return SAPQ_OK;
}

static uint32_t longest_window(const sapq_settings_t *settings, const sapq_text_t *text) {
    const uint64_t useful = 2 * (uint64_t)sapq_bit_width(text->length / 4);
    const uint64_t asked = settings->tau.least + settings->k.least + 1;
    return (uint32_t)sapq_lesser(64 / text->bits, sapq_greater(useful, asked));
}

sapq_status_t sapq_choose_minimizer(sapq_choice_t *choice, const sapq_task_t *task,
                                    const sapq_settings_t *settings, const sapq_sample_t *sample,
                                    uint64_t frequent, const uint16_t *symbol_ranks) {
    const sapq_text_t *text = sample->text;
    contest_t contest = {
        .settings = settings,
        .sample = sample,
        .frequent = frequent,
        .longest = longest_window(settings, text),
        .length = sapq_lesser(STRETCH, text->length / 4 + 1),
    };
    const sapq_sampler_t sampler = {
        .kind = SAPQ_MINIMIZER, .bits = text->bits, .seed = sample->seed, .symbol_ranks = symbol_ranks};

    const uint64_t count = list_candidates(&contest, sampler, NULL);
    candidate_t *candidates = sapq_alloc(task->scratch, count, sizeof *candidates);
    contest.positions =
        sapq_alloc(task->scratch, shares_of(task) * described_length(&contest), sizeof *contest.positions);
    if (!candidates || !contest.positions) return SAPQ_ERR_MEMORY;
    list_candidates(&contest, sampler, candidates);

    const uint64_t wanted = text->length / POSITIONS_A_STRETCH + sapq_bit_width(text->length >> 14) + 1;
    const uint64_t stretches = sapq_lesser(MOST_STRETCHES, wanted);
    round_t round = {.contest = &contest,
                     .candidates = candidates,
                     .candidate_count = count,
                     .lock = PTHREAD_MUTEX_INITIALIZER};
    SAPQ_TRY(play_rounds(&contest, &round, task, stretches));

    pick_cheapest(&contest, candidates, round.candidate_count, choice);
    choice->space /= (double)(stretches * contest.length);
    sapq_free(candidates);
    sapq_free(contest.positions);
    return SAPQ_OK;
}
