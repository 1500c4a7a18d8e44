#include "report/analysis/growth.h"

#include <math.h>

#include "base/statistics.h"
#include "base/support.h"

/* Exponents of log x. A missed bound is at least a factor of log x, so the first is halfway to one. The
 * second is what scatter may hide in a level curve. */
#define OUTSIDE_GROWTH 0.5
#define LEVEL_GROWTH 0.25

/* Of log x, from the first size to the last. */
#define LEAST_SPAN 1.25

/* A cost has stopped growing if its last gain leaves room for a term that grows as the bound of this share.
 */
#define NEGLIGIBLE_SHARE 0.1

/* A rise that flattens faster than this has a limit: see bend_of. */
#define LIMIT_BEND (-2)

/* Relative differences below the first may be scatter, and below the second are rounding. */
#define SCATTER 0.01
#define ROUNDING 1e-6

enum { FEWEST_RATES = 3, FEWEST_FITTED = 4 };

/* What must stay level for the bound to hold, against log x. */
typedef struct rates {
    double *logs, *values;
    size_t count;
} rates_t;

static rates_t last_rates(rates_t rates, size_t fewest) {
    const size_t count = lesser(rates.count, greater(fewest, (rates.count + 1) / 2)),
                 first = rates.count - count;
    return (rates_t){rates.logs + first, rates.values + first, count};
}

/* Against a power of x they are the gains from each size to the next, which leave out any fixed cost. A gain
 * stands where one of x log x would be exactly log x. */
static void take_rates(const growth_t *growth, rates_t *rates) {
    const double *sizes = growth->sizes, *costs = growth->costs;
    const sapq_term_t bound = growth->bound;
    for (size_t at = bound.power > 0; at < growth->count; at++, rates->count++) {
        double logarithm = log2(sizes[at] + 1), value = costs[at];
        if (bound.power > 0) {
            const double now = pow(sizes[at], bound.power), before = pow(sizes[at - 1], bound.power);
            logarithm = (now * log2(sizes[at]) - before * log2(fmax(sizes[at - 1], 1))) / (now - before);
            value = (costs[at] - costs[at - 1]) / (now - before);
        }
        rates->logs[rates->count] = logarithm;
        rates->values[rates->count] = value / pow(logarithm, fmax(bound.logs, 0)) /
                                      pow(log2(logarithm + 1), fmax(bound.log_logs - 1, 0));
    }
}

static bool has_stopped(const growth_t *growth, rates_t rates) {
    const double *size = growth->sizes + growth->count - 1, *cost = growth->costs + growth->count - 1,
                 last = rates.values[rates.count - 1];
    bool fades = false;
    for (size_t at = 0; at < rates.count; at++)
        fades = fades || rates.values[at] <= 0 || rates.values[at] > 2 * last;
    return fades && fabs(cost[0] - cost[-1]) <=
                        NEGLIGIBLE_SHARE * cost[0] * (1 - pow(size[-1] / size[0], growth->bound.power));
}

/* Whether each of the last `count` steps adds more to the cost than scatter would. */
static bool gains_are_clear(const growth_t *growth, size_t count) {
    for (size_t at = growth->count - count; at < growth->count; at++) {
        if (growth->costs[at] < (1 + SCATTER) * growth->costs[at - 1]) return false;
    }
    return true;
}

/* The exponent of log x in the step to rate number `at`. */
static double step_growth(rates_t rates, size_t at) {
    return log(rates.values[at] / rates.values[at - 1]) / log(rates.logs[at] / rates.logs[at - 1]);
}

static bool every_step_passes(rates_t rates, double least) {
    for (size_t at = 1; at < rates.count; at++) {
        if (!(rates.values[at - 1] > 0 && step_growth(rates, at) > least)) return false;
    }
    return true;
}

/* A term that fades and one that grows can cancel for a while, but the curve then bends upwards all along. */
static bool turns_upwards(rates_t rates) {
    for (size_t at = 2; at < rates.count; at++) {
        if (step_growth(rates, at) <= step_growth(rates, at - 1)) return false;
    }
    return step_growth(rates, rates.count - 1) - step_growth(rates, 1) > LEVEL_GROWTH * NEGLIGIBLE_SHARE;
}

/* Of rates that rise: the exponent of log x in their slope, from the earlier half to the later. It is 0 for
 * log x, -1 for log log x, and less for a rise towards a limit. */
static double bend_of(rates_t rates) {
    const size_t ends[] = {0, rates.count / 2, rates.count - 1};
    double slopes[2], places[2];
    for (size_t half = 0; half < 2; half++) {
        const double from = rates.logs[ends[half]], to = rates.logs[ends[half + 1]];
        slopes[half] = (rates.values[ends[half + 1]] - rates.values[ends[half]]) / (to - from);
        places[half] = (to - from) / log(to / from);
    }
    return log(slopes[1] / slopes[0]) / log(places[1] / places[0]);
}

static void fit_growth(rates_t rates, judgement_t *judgement) {
    g_autofree double *places = allocate(2 * rates.count, sizeof *places);
    double *values = places + rates.count;
    for (size_t at = 0; at < rates.count; at++) {
        places[at] = log(rates.logs[at]);
        values[at] = log(rates.values[at] / rates.values[rates.count - 1]);
    }
    const line_fit_t fit = fit_line(places, values, NULL, rates.count);
    judgement->growth = fit.slope;
    judgement->error = slope_error(places, values, rates.count, fit);
}

static judgement_t settled(judgement_t judgement, outcome_t outcome, const char *reason) {
    judgement.outcome = outcome;
    judgement.reason = reason;
    return judgement;
}

judgement_t judge_growth(const growth_t *growth) {
    judgement_t judgement = {UNCLEAR, NAN, NAN, NAN, "too few points, or too close together"};
    g_autofree double *numbers = allocate(2 * growth->count + 1, sizeof *numbers);
    rates_t rates = {numbers, numbers + growth->count, 0};
    take_rates(growth, &rates);
    if (rates.count < FEWEST_RATES ||
        !(log2(growth->sizes[growth->count - 1] + 1) >= LEAST_SPAN * log2(growth->sizes[0] + 1)))
        return judgement;
    const rates_t late = last_rates(rates, FEWEST_RATES), fitted = last_rates(rates, FEWEST_FITTED);
    fit_growth(fitted, &judgement);
    if (growth->bound.power > 0 ? has_stopped(growth, late)
                                : late.values[0] == 0 && late.values[late.count - 1] == 0)
        return settled(judgement, WITHIN, "it has stopped growing");
    /* A rise that flattens may be one towards a limit, unless it is still as steep as log x itself. */
    if (gains_are_clear(growth, late.count - (growth->bound.power <= 0)) &&
        every_step_passes(late, OUTSIDE_GROWTH) &&
        (bend_of(late) > -OUTSIDE_GROWTH || step_growth(late, late.count - 1) > 1 + ROUNDING))
        return settled(judgement, OUTSIDE, "it grows faster than its bound, by a factor of log x or more");
    if (!isfinite(judgement.error)) return settled(judgement, UNCLEAR, "it is 0 or shrinks somewhere");
    const double low = judgement.growth - 2 * judgement.error, high = judgement.growth + 2 * judgement.error;
    if (high >= LEVEL_GROWTH || step_growth(late, late.count - 1) >= LEVEL_GROWTH)
        return settled(judgement, UNCLEAR, "its growth is too uneven, or too near the line");
    if (growth->is_by_the_word)
        return settled(
            judgement, UNCLEAR,
            "it grows no faster than x, which cannot tell a word for each 64 bits from one for each bit");
    if (low <= -LEVEL_GROWTH - fmax(growth->bound.logs, 0) || turns_upwards(fitted))
        return settled(judgement, UNCLEAR, "a lower term is still fading, and may hide a higher one");
    if (every_step_passes(late, ROUNDING) &&
        bend_of(late) > (growth->bound.log_logs > 0 ? ROUNDING - 1 : LIMIT_BEND))
        return settled(judgement, UNCLEAR, "it rises slowly, but at every step");
    return settled(judgement, WITHIN, "it grows as its bound, or less");
}
