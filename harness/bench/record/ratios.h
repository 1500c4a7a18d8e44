/* Ratios between structures, from the rounds that they shared. */
#ifndef HARNESS_BENCH_RECORD_RATIOS_H
#define HARNESS_BENCH_RECORD_RATIOS_H

#include "bench/record/record.h"

typedef struct pair {
    const record_t *record, *baseline;
    size_t rounds;               /* that both ran in */
    ratio_t ratios[TIMED_KINDS]; /* the record's time over the baseline's */
} pair_t;

typedef LIST(pair_t) pairs_t;

/* The time that the structure itself took, without that of other programs on its CPU; NaN if the two cannot
 * be told apart. */
double own_time(const record_t *record, const timing_t *timing);

/* A round counts only if both have their own time. */
pair_t pair_up(const record_t *record, const record_t *baseline);

/* Whether its confidence interval leaves out 1. */
static inline bool is_resolved(ratio_t ratio) {
    return ratio.low > 1 || ratio.high < 1;
}

/* Each ok cell against every earlier one that it is compared with, if those are `most_for_all` or fewer, and
 * else against the first. */
pairs_t pairs_of(records_t records, size_t most_for_all);

/* Gives each ok cell its ratios against the first of those that it is compared with. */
void set_baselines(records_t records);

#endif
