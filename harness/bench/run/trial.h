/* Measures cells in rounds. A round repeats each cell once, so that a drift of the machine falls on all
 * alike, and the repetitions of one round make pairs. */
#ifndef HARNESS_BENCH_RUN_TRIAL_H
#define HARNESS_BENCH_RUN_TRIAL_H

#include "bench/cell/cell.h"

/* A cell as it is being measured. It is over once its record has a status. */
typedef struct trial {
    const cell_t *cell;
    workload_t *workload; /* which other trials may share */
    record_t *record;
    records_t repetitions; /* so far */
} trial_t;

typedef LIST(trial_t) trials_t;

static inline bool is_over(const trial_t *trial) {
    return trial->record->ending.status != STATUS_PENDING;
}

/* Makes the workload if it is still empty. Ends the trial if its cell cannot exist. */
void prepare_trial(trial_t *trial, bench_t *bench);

/* Runs one repetition in a child process, in a round of its own. A failure ends the trial. */
void repeat_trial(trial_t *trial, const bench_t *bench);

/* Ends it with the medians of its repetitions and any count of instructions, unless it is over. */
void finish_trial(trial_t *trial, const bench_t *bench);

/* Hears of each repetition, and of the end of a trial. It returns false to give up. */
typedef bool (*trial_listener_t)(void *user, const trial_t *trial);

/* Runs the trials' rounds, with some more for a group that has an uncertain median. Then all are over, but
 * those that count instructions. Returns false if `changed` gave up. */
bool run_rounds(trials_t trials, const bench_t *bench, trial_listener_t changed, void *user);

/* Ends the trials that run_rounds left, and returns as it does. Their counts do not depend on the machine's
 * load, so they share its CPUs. */
bool run_counts(trials_t trials, const bench_t *bench, trial_listener_t changed, void *user);

#endif
