/* Repetitions on a core whose speed follows a script. */
#include "bench/measure/core_speed.h"

#include "base/machine.h"
#include "bench/cell/settings.h"
#include "bench/run/trial.h"
#include "test.h"

/* A digit for each probe: its seconds. */
static const char *script;

// NOLINTBEGIN(bugprone-reserved-identifier): the linker chooses these names.
double __real_probe_core(int32_t cpu);
double __wrap_probe_core(int32_t cpu);
double __wrap_probe_core(int32_t cpu) {
    (void)cpu;
    require(*script);
    return *script++ - '0';
}
// NOLINTEND(bugprone-reserved-identifier)

/* What is left of the script after one repetition. One retake is allowed. */
static const char *left_by_repetition(const char *probes, const char *core_wait) {
    cell_t cell = default_cell();
    cell.data.name = "random(n=100)";
    cell.index = "plain";
    const char *const settings[][2] = {{"core-wait", core_wait}, {"retakes", "1"}, {"min-time", "0.001"}};
    for (size_t at = 0; at < G_N_ELEMENTS(settings); at++)
        require(apply_setting(&cell, settings[at][0], settings[at][1], NULL) == SAPQ_OK);
    AUTO_BENCH bench = {0};
    sapq_error_t error;
    require(choose_query(&cell, "sa", &error) == SAPQ_OK &&
            bench_load(&bench, &cell.data, &error) == SAPQ_OK);
    __attribute__((cleanup(workload_free))) workload_t workload = {0};
    trial_t trial = {.cell = &cell, .workload = &workload, .record = begin_record(&cell, &bench)};
    prepare_trial(&trial, &bench);
    script = probes;
    share_full_speed();
    repeat_trial(&trial, &bench);
    require(trial.repetitions.count == 1);
    return script;
}

TEST(a_take_that_ends_on_a_slow_core_is_taken_again_at_full_speed) {
    /* 4 before the first take and 8 after it, 8884 in the wait, and 8 after the second. */
    assert_string_equal(left_by_repetition("48888481", "60"), "1");
    assert_string_equal(left_by_repetition("48", "0"), "48");
}

static const char *left_by_wait(const char *probes, double most_seconds) {
    script = probes;
    await_full_speed(-1, most_seconds);
    return script;
}

TEST(a_wait_ends_near_full_speed_and_a_core_that_stays_slow_is_waited_for_once) {
    share_full_speed();
    assert_string_equal(left_by_wait("41", 99), "1");
    assert_string_equal(left_by_wait("86651", 99), "1");
    assert_string_equal(left_by_wait("88881", 20), "81");
    assert_string_equal(left_by_wait("81", 99), "1");
    assert_string_equal(left_by_wait("41", 99), "1");
    assert_string_equal(left_by_wait("841", 99), "1");
}

static void probe_in_child(void *user, bytes_t *reply) {
    (void)user, (void)reply;
    core_slowdown(-1);
}

TEST(a_child_passes_on_the_speed_that_it_saw) {
    share_full_speed();
    script = "2";
    require(run_isolated(probe_in_child, NULL, (limits_t){0}, NULL).status == STATUS_OK);
    script = "8";
    require(core_slowdown(-1) == 4);
}

TEST(the_probe_takes_time_and_frees_the_process_again) {
    const size_t cpus = allowed_cpus();
    require(__real_probe_core(current_cpu()) > 0);
    assert_int_equal(allowed_cpus(), cpus);
}

RUN_TESTS(CASE(a_take_that_ends_on_a_slow_core_is_taken_again_at_full_speed),
          CASE(a_wait_ends_near_full_speed_and_a_core_that_stays_slow_is_waited_for_once),
          CASE(a_child_passes_on_the_speed_that_it_saw),
          CASE(the_probe_takes_time_and_frees_the_process_again))
