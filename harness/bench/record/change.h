/* Whether a cell's measure has changed from one run to another. */
#ifndef HARNESS_BENCH_RECORD_CHANGE_H
#define HARNESS_BENCH_RECORD_CHANGE_H

#include "bench/record/record.h"

typedef enum outcome { UNCHANGED, BETTER, WORSE, UNDECIDED, OUTCOMES } outcome_t;

typedef struct change {
    double before, after;
    double ratio;  /* after over before; NaN if they are not of one thing */
    double chance; /* of a time: the p-value of their being equal */
    outcome_t outcome;
    const char *reason; /* why it is undecided; else NULL */
} change_t;

/* Both records are ok. A change is a ratio past `threshold`, either way. A time is unchanged only if its
 * repetitions show that it is not worse by that much. */
change_t change_between(const record_t *old, const record_t *new, measure_t measure, double threshold);

#endif
