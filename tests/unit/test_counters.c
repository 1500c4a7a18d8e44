/* The real PAPI path, driven by a software-defined event, which counts with or without a PMU. */
#include "measure/counters.h"

#include <sde_lib.h>

#include "base/process.h"
#include "test.h"

static long long steps;

/* Counts pass *user of a few events around 1000 steps. */
static json_t *count_steps(void *user) {
    papi_sde_register_counter(papi_sde_init("test"), "steps", PAPI_SDE_RO | PAPI_SDE_DELTA,
                              PAPI_SDE_long_long, &steps);
    json_t *notes = json_object(), *events = json_pack("[ssss]", "sde:::test::steps", "perf::TASK-CLOCK",
                                                       CYCLES_EVENT, "PAPI_TOT_CYX");
    counters_t counters;
    counts_t total = {{0}};
    counters_open(&counters, events, *(uint32_t *)user, notes);
    steps += 5;
    const counts_t start = counters_read(&counters);
    steps += 1000;
    counters_add_since(&counters, &start, &total);
    counters_note(&counters, &total, 10, notes, "query");
    return notes;
}

TEST(papi_counts_what_happens_between_two_reads) {
    json_auto_t *notes = run_isolated(count_steps, &(uint32_t){0}, (limits_t){0});
    assert_true(number_of(json_object_get(notes, "sde:::test::steps"), "query") == 100);
    assert_string_equal(text_of(json_object_get(notes, "sde:::test::steps"), "source"), "PAPI");
}

/* Events of two components cannot share a set. Whether the kernel's count here depends on the machine. */
TEST(an_event_is_counted_in_some_pass_or_has_a_cause_and_is_never_zero) {
    json_auto_t *first = run_isolated(count_steps, &(uint32_t){0}, (limits_t){0}),
                *second = run_isolated(count_steps, &(uint32_t){1}, (limits_t){0});
    for (const char *const *event = (const char *const[]){"perf::TASK-CLOCK", CYCLES_EVENT, NULL}; *event;
         event++) {
        const json_t *note = json_object_get(second, *event);
        assert_null(json_object_get(json_object_get(first, *event), "query"));
        assert_true(json_object_get(note, "unavailable")
                        ? text_of(note, "remedy")[0] && !json_object_get(note, "query")
                        : number_of(note, "query") > 0);
    }
    assert_contains(text_of(json_object_get(first, "PAPI_TOT_CYX"), "unavailable"),
                    "unknown event 'PAPI_TOT_CYX'; the nearest is 'PAPI_TOT_CYC'");
}

RUN_TESTS(CASE(papi_counts_what_happens_between_two_reads),
          CASE(an_event_is_counted_in_some_pass_or_has_a_cause_and_is_never_zero))
