#include "bench/record/change.h"

#include "bench/record/ratios.h"

#define SIGNIFICANCE 0.05

/* With fewer on a side, no order of the ranks may be significant. */
enum { FEWEST_FOR_RANKS = 4 };

/* The own times of those repetitions that have one. */
typedef struct timings {
    double *times;
    size_t count;
} timings_t;

static void timings_free(timings_t *timings) {
    free(timings->times);
}

#define AUTO_TIMINGS __attribute__((cleanup(timings_free))) timings_t

static timings_t timings_of(const record_t *record, measure_t measure, double factor) {
    const times_t *times = times_of(record, measure);
    timings_t timings = {allocate(times->each.count, sizeof *timings.times), 0};
    EACH(timing, times->each) {
        const double time = own_time(record, timing);
        if (!isnan(time)) timings.times[timings.count++] = factor * time;
    }
    return timings;
}

/* Ranks pay no heed to a stray repetition, so they decide wherever there are enough. */
static double chance_of_equality(timings_t left, timings_t right) {
    if (lesser(left.count, right.count) >= FEWEST_FOR_RANKS)
        return mann_whitney(left.times, left.count, right.times, right.count);
    return welch_on_logarithms(left.times, left.count, right.times, right.count);
}

static change_t undecided(change_t change, const char *reason) {
    change.outcome = UNDECIDED;
    change.reason = reason;
    return change;
}

static outcome_t outcome_by_ratio(double ratio, double threshold) {
    if (ratio > threshold) return WORSE;
    return ratio * threshold < 1 ? BETTER : UNCHANGED;
}

static change_t change_of_space(change_t change, double threshold) {
    change.ratio = change.before == change.after ? 1 : change.after / change.before;
    change.outcome = outcome_by_ratio(change.ratio, threshold);
    return change;
}

static change_t change_of_time(const record_t *old, const record_t *new, measure_t measure,
                               double threshold) {
    AUTO_TIMINGS before = timings_of(old, measure, 1);
    AUTO_TIMINGS after = timings_of(new, measure, 1);
    change_t change = {.before = median(before.times, before.count),
                       .after = median(after.times, after.count),
                       .chance = chance_of_equality(before, after)};
    change.ratio = change.after / change.before;
    if (isnan(change.ratio)) return undecided(change, "other programs had its CPU");

    /* A cell that a sweep has kept is the very same measurement in both runs. */
    if (before.count == after.count &&
        memcmp(before.times, after.times, after.count * sizeof *after.times) == 0)
        return change;
    if (isnan(change.chance)) return undecided(change, "too few repetitions");

    if (change.chance < SIGNIFICANCE) change.outcome = outcome_by_ratio(change.ratio, threshold);
    if (change.outcome != UNCHANGED) return change;

    /* Only the upper side matters here, which halves the p-value. */
    AUTO_TIMINGS slowest_allowed = timings_of(old, measure, threshold);
    const bool is_within =
        change.ratio <= threshold && chance_of_equality(slowest_allowed, after) / 2 < SIGNIFICANCE;
    return is_within ? change : undecided(change, "the repetitions spread too widely");
}

/* Why the two figures are not of one thing, or NULL. */
static const char *mismatch_of(const record_t *old, const record_t *new, measure_t measure) {
    if (!same_text(old->text_hash, new->text_hash)) return "the texts differ";
    if (measure != QUERY_TIME) return NULL;
    if (!old->patterns || (old->patterns_hash && new->patterns_hash))
        return same_text(patterns_version(old), patterns_version(new)) ? NULL : "the patterns differ";
    return old->items == new->items ? NULL : "the patterns may differ";
}

change_t change_between(const record_t *old, const record_t *new, measure_t measure, double threshold) {
    const change_t change = {
        .before = measure_of(old, measure), .after = measure_of(new, measure), .ratio = NAN, .chance = NAN};
    const char *mismatch = mismatch_of(old, new, measure);
    if (mismatch) return undecided(change, mismatch);
    return times_of(old, measure) ? change_of_time(old, new, measure, threshold)
                                  : change_of_space(change, threshold);
}
