/* The real PAPI path, driven by a software-defined event, which counts with or without a PMU. */
#include "bench/measure/counters.h"

#include <sde_lib.h>

#include "base/process.h"
#include "bench/record/json.h"
#include "test.h"

static long long steps;

/* Counts pass *user of a few events around 1000 steps. */
static void count_steps(void *user, bytes_t *reply) {
    papi_sde_register_counter(papi_sde_init("test"), "steps", PAPI_SDE_RO | PAPI_SDE_DELTA,
                              PAPI_SDE_long_long, &steps);
    const char *events[] = {"sde:::test::steps", "perf::TASK-CLOCK", CYCLES_EVENT, "PAPI_TOT_CYX"};
    record_t *record = new_record();
    counters_t counters;
    counts_t total = {{0}};
    counters_open(&counters, (texts_t){events, G_N_ELEMENTS(events)}, *(uint32_t *)user, &record->counters);
    steps += 5;
    const counts_t start = counters_read(&counters);
    steps += 1000;
    counters_add_since(&counters, &start, &total);
    counters_note(&counters, &total, 10, &record->counters, COUNTED_IN_QUERIES);
    bytes_printf(reply, "%s", json_dumps(record_to_json(record), 0));
}

static counter_t counted(uint32_t pass, const char *event) {
    AUTO_BYTES reply = {0};
    require(run_isolated(count_steps, &pass, (limits_t){0}, &reply).status == STATUS_OK);
    json_auto_t *object = json_loads(reply.data, 0, NULL);
    const counter_t *counter = find_counter(record_from_json(object)->counters, event);
    require(counter);
    return *counter;
}

TEST(papi_counts_what_happens_between_two_reads) {
    assert_true(counted(0, "sde:::test::steps").query == 100);
    assert_string_equal(counted(0, "sde:::test::steps").source, "PAPI");
}

/* Events of two components cannot share a set. Whether the kernel's count here depends on the machine. */
TEST(an_event_is_counted_in_some_pass_or_has_a_cause_and_is_never_zero) {
    for (const char *const *event = (const char *const[]){"perf::TASK-CLOCK", CYCLES_EVENT, NULL}; *event;
         event++) {
        const counter_t second = counted(1, *event);
        assert_true(isnan(counted(0, *event).query));
        assert_true(second.unavailable ? second.remedy && isnan(second.query) : second.query > 0);
    }
    assert_contains(or_empty(counted(0, "PAPI_TOT_CYX").unavailable),
                    "unknown event 'PAPI_TOT_CYX'; the nearest is 'PAPI_TOT_CYC'");
}

RUN_TESTS(CASE(papi_counts_what_happens_between_two_reads),
          CASE(an_event_is_counted_in_some_pass_or_has_a_cause_and_is_never_zero))
