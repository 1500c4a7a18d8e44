/* Which queries reach a structure in the course of one repetition. */
#include "bench/measure/runner.h"

#include "bench/cell/cell.h"
#include "test.h"

typedef struct tapped {
    const uint64_t *last_words;
    uint64_t calls, steps_back;
} tapped_t;

/* A workload's patterns lie in order in memory, so the address of one tells which it is. */
static void note_call(void *user, const sapq_call_t *call) {
    tapped_t *tapped = user;
    tapped->calls++;
    tapped->steps_back += tapped->last_words && call->low->words <= tapped->last_words;
    tapped->last_words = call->low->words;
}

/* All the stages of a repetition, each with time for far more queries than there are. */
static tapped_t run_stages(const char *data, workload_request_t request, workload_t *workload) {
    AUTO_BENCH bench = {0};
    assert_ok(bench_load(&bench, &(data_request_t){.name = data, .length = SAPQ_NONE}, NULL));
    assert_ok(bench_workload(&bench,
                             &(cell_t){.workload = request, .settings = {.reference_limit = REFERENCE_LIMIT}},
                             workload, NULL));
    sapq_structure_t *index = built(&bench.data, "packed", SAPQ_SET(SAPQ_INTERVAL));
    tapped_t tapped = {0};
    sapq_structure_tap(index, note_call, &tapped);
    AUTO_RUNNER runner = new_runner(index, workload);
    run_untimed(&runner, 0.1);
    run_untimed(&runner, 0.1);
    for (pace_t pace = PACE_DEPENDENT; pace <= PACE_BATCHED; pace++) {
        const timing_t timing = time_queries(&runner, pace, 0.1);
        assert_true(timing.iterations > 0 && (!workload->whole || timing.iterations % workload->count == 0));
    }
    assert_int_equal(runner.checked, tapped.calls);
    sapq_structure_free(index);
    return tapped;
}

TEST(a_short_workload_never_comes_round) {
    workload_t workload;
    const tapped_t tapped = run_stages(
        "random(n=2^18)", (workload_request_t){.query = SAPQ_INTERVAL, .pattern_length = 5000}, &workload);
    assert_false(workload.wide);
    assert_in_range(tapped.calls, WORKLOAD_SHARES, workload.count);
    assert_int_equal(tapped.steps_back, 0);
    workload_free(&workload);
}

TEST(one_that_touches_the_whole_structure_may) {
    workload_t workload;
    run_stages("random(n=2^10)", (workload_request_t){.query = SAPQ_INTERVAL, .pattern_length = 9},
               &workload);
    assert_true(workload.wide && workload.flusher.length == 0);
    workload_free(&workload);
}

TEST(a_few_patterns_of_the_users_are_all_asked_and_the_caches_flushed) {
    const pattern_file_t file = {"mine", (const uint8_t *)"ACGTTGA", (const uint64_t[]){0, 2, 3, 7},
                                 .count = 3};
    workload_t workload;
    const tapped_t tapped =
        run_stages("random(n=2^12)", (workload_request_t){.query = SAPQ_INTERVAL, .file = &file}, &workload);
    assert_int_equal(tapped.calls, 3 * (tapped.steps_back + 1));
    assert_true(workload.flusher.length >= 1 << 20);
    workload_free(&workload);
}

RUN_TESTS(CASE(a_short_workload_never_comes_round), CASE(one_that_touches_the_whole_structure_may),
          CASE(a_few_patterns_of_the_users_are_all_asked_and_the_caches_flushed))
