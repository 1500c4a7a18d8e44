#include "bench/measure/runner.h"

/* The part of a stage that finds out how many queries the rest has time for. */
enum { PILOT_PARTS = 8 };

/* However slow they are, a timing does not rest on one query. */
enum { FEWEST_TIMED = 4 };

runner_t new_runner(const sapq_structure_t *structure, workload_t *workload) {
    return (runner_t){.structure = structure, .workload = workload, .lap = allocate(1, sizeof(lap_t))};
}

void runner_free(runner_t *runner) {
    bytes_free(&runner->lap->stretch);
    free(runner->lap);
}

void start_at(runner_t *runner, uint64_t choice) {
    runner->cursor = runner->next_share = runner->workload->whole ? 0 : choice % runner->workload->count;
}

static bool same_answer(digest_t left, digest_t right) {
    return left.first == right.first && left.second == right.second;
}

static void check_answer(runner_t *runner, uint64_t at, digest_t given) {
    workload_t *workload = runner->workload;
    digest_t *expected = &workload->expected[at];
    if (!workload->has_reference && same_answer(*expected, NO_ANSWER)) *expected = given;
    if (!same_answer(given, *expected))
        runner->mistake =
            lasting_text("%s query %" PRIu64 " of the workload gave (%" PRId64 ", %" PRId64 "), not (%" PRId64
                         ", %" PRId64 ")%s",
                         sapq_query_name(workload->query), at, (int64_t)given.first, (int64_t)given.second,
                         (int64_t)expected->first, (int64_t)expected->second,
                         runner->pace == PACE_BATCHED ? ", in a batch" : "");
    runner->checked++;
    runner->items += visits_items(workload->query) ? given.second : 0;
}

static void restart(void *user) {
    runner_t *runner = user;
    runner->counted = (counts_t){{0}};
    runner->items = 0;
}

static uint64_t before_lap(void *user, uint64_t most) {
    runner_t *runner = user;
    const bytes_t *flusher = &runner->workload->flusher;
    for (uint64_t at = 0; runner->cursor == 0 && at < flusher->length; at += 64)
        (void)((const volatile char *)flusher->data)[at];
    stage_lap(runner->lap, runner->workload, runner->cursor, most);
    if (runner->counters) runner->lap_start = counters_read(runner->counters);
    return runner->lap->count;
}

static void during_lap(void *user) {
    runner_t *runner = user;
    runner->status = run_lap(runner->lap, runner->structure, runner->pace);
}

static bool after_lap(void *user) {
    runner_t *runner = user;
    const lap_t *lap = runner->lap;
    if (runner->counters) counters_add_since(runner->counters, &runner->lap_start, &runner->counted);
    if (runner->status != SAPQ_OK)
        runner->mistake = lasting_text("a query failed: %s", sapq_status_name(runner->status));
    for (uint64_t at = 0; at < lap->count && !runner->mistake && !runner->unchecked; at++)
        check_answer(runner, runner->cursor + at,
                     (digest_t){lap->first_answers[at], lap->second_answers[at]});
    runner->cursor = (runner->cursor + lap->count) % runner->workload->count;
    return !runner->mistake;
}

bool run_watched(runner_t *runner, uint64_t count, void (*toggle)(void)) {
    while (count > 0 && !runner->mistake) {
        count -= before_lap(runner, count);
        if (toggle) toggle();
        during_lap(runner);
        if (toggle) toggle();
        after_lap(runner);
    }
    return !runner->mistake;
}

bool run_checked(runner_t *runner, uint64_t count) {
    return run_watched(runner, count, NULL);
}

/* With `count` 0, as many as take `min_seconds`. */
static timing_t time_laps(runner_t *runner, pace_t pace, uint64_t count, double min_seconds) {
    runner->pace = pace;
    if (runner->mistake) return (timing_t){0};
    return time_watched(&(timed_work_t){runner, restart, before_lap, during_lap, after_lap}, count,
                        FEWEST_TIMED, min_seconds, &runner->preemption);
}

timing_t time_exactly(runner_t *runner, pace_t pace, uint64_t count) {
    return time_laps(runner, pace, count, 0);
}

/* Returns the most queries that the stage may ask. A workload that is shared out gives every structure the
 * same ones first. */
static uint64_t begin_stage(runner_t *runner) {
    const workload_t *workload = runner->workload;
    if (workload->wide || workload->whole) return workload->count;
    const uint64_t share = greater(1, workload->count / WORKLOAD_SHARES);
    runner->cursor = runner->next_share;
    runner->next_share = (runner->next_share + share) % workload->count;
    return share;
}

/* Asks one query or more, in growing steps. */
static uint64_t run_until(runner_t *runner, double seconds, uint64_t most) {
    const stopwatch_t stopwatch = start_stopwatch();
    uint64_t done = 0;
    do {
        const uint64_t step = runner->workload->whole ? most : lesser(done / 4 + 1, most - done);
        run_checked(runner, step);
        done += step;
    } while (done < most && seconds_worked(&stopwatch) < seconds && !runner->mistake);
    return done;
}

uint64_t run_untimed(runner_t *runner, double seconds) {
    runner->pace = PACE_INDEPENDENT;
    return run_until(runner, seconds, begin_stage(runner));
}

timing_t time_queries(runner_t *runner, pace_t pace, double min_seconds) {
    const workload_t *workload = runner->workload;
    if (workload->wide && !workload->whole) return time_laps(runner, pace, 0, min_seconds);
    const uint64_t most = begin_stage(runner),
                   pilot_most = workload->whole ? most : greater(1, most / PILOT_PARTS),
                   after_pilot = (runner->cursor + pilot_most) % workload->count;
    const stopwatch_t stopwatch = start_stopwatch();
    runner->pace = pace;
    const uint64_t piloted = run_until(runner, min_seconds / PILOT_PARTS, pilot_most);
    const uint64_t affordable =
        greater(FEWEST_TIMED, (uint64_t)((double)piloted * min_seconds / seconds_worked(&stopwatch)));
    runner->cursor = after_pilot;
    return time_exactly(runner, pace,
                        workload->whole ? most * greater((FEWEST_TIMED + most - 1) / most, affordable / most)
                                        : greater(1, lesser(affordable, most - pilot_most)));
}
