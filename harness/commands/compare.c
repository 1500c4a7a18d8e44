#include "base/statistics.h"
#include "commands/command.h"
#include "measure/settings.h"
#include "results/result_file.h"
#include "results/table.h"

#define SIGNIFICANCE 0.05

/* Space is exact. A time has repetitions, and counts as changed only if the test says so. */
static const struct measure {
    const char *name, *key, *timing;
} measures[] = {{"S", "space_bits", NULL},
                {"P_t", "build_ns", "build"},
                {"P_s", "build_peak_bits", NULL},
                {"Q", "query_ns", "query"}};

typedef struct comparison {
    json_t *table, *notes;
    double threshold;
    uint64_t regressions;
    bool too_few;
} comparison_t;

static sapq_status_t read_run(const char *path, json_t *by_identity, json_t *problems, sapq_error_t *error) {
    json_auto_t *outcomes = json_array();
    SAPQ_TRY(read_results(path, outcomes, problems, error));
    FOR_EACH(outcome, outcomes) {
        AUTO_FREE char *identity = cell_identity(outcome);
        if (json_object_get(by_identity, identity))
            say("warning: %s has %s more than once; the last is used", path, identity);
        json_object_set(by_identity, identity, outcome);
    }
    return SAPQ_OK;
}

static double *times_of(const json_t *outcome, const char *timing, size_t *count) {
    const json_t *timings = json_object_get(json_object_get(outcome, "timings"), timing);
    *count = json_array_size(timings);
    double *times = allocate(*count, sizeof *times);
    FOR_EACH(repetition, timings) times[repetition_at] = number_of(repetition, "real_ns");
    return times;
}

static double p_value(comparison_t *comparison, const json_t *old, const json_t *new, const char *timing) {
    size_t old_count = 0, new_count = 0;
    AUTO_FREE double *old_times = times_of(old, timing, &old_count);
    AUTO_FREE double *new_times = times_of(new, timing, &new_count);
    comparison->too_few = comparison->too_few || lesser(old_count, new_count) < 4;
    return mann_whitney(old_times, old_count, new_times, new_count);
}

static void compare_measure(comparison_t *comparison, const char *identity, const json_t *old,
                            const json_t *new, const struct measure *measure) {
    const double before = number_of(old, measure->key), after = number_of(new, measure->key);
    const double chance = measure->timing ? p_value(comparison, old, new, measure->timing) : NAN;
    const bool real = !measure->timing || chance < SIGNIFICANCE,
               worse = real && after > before * comparison->threshold;
    json_t *row = add_row(comparison->table, (const char *const[]){identity, measure->name,
                                                                   measure->timing ? "ns" : "bits", NULL});
    add_figure(row, before, "");
    add_figure(row, after, "");
    add_figure(row, before == after ? 1 : after / before, "");
    add_figure(row, chance, "");
    add_field(row, "%s", worse ? "worse" : real && before > after * comparison->threshold ? "better" : "");
    comparison->regressions += worse;
}

static void warn_once(comparison_t *comparison, char *warning) {
    if (!json_object_get(comparison->notes, warning)) say("warning: %s", warning);
    json_object_set_new(comparison->notes, warning, json_true());
    free(warning);
}

static void compare_cell(comparison_t *comparison, const char *identity, const json_t *old,
                         const json_t *new) {
    if (!text_is(old, "machine", text_of(new, "machine")))
        warn_once(comparison, formatted("the machines differ: %s against %s", text_of(old, "machine"),
                                        text_of(new, "machine")));
    if (text_is(old, "status", "ok") && text_is(new, "status", "ok")) {
        if (!text_is(old, "text_hash", text_of(new, "text_hash")))
            warn_once(comparison,
                      formatted("the contents of %s differ between the runs", text_of(old, "data")));
        for (size_t at = 0; at < COUNT_OF(measures); at++)
            compare_measure(comparison, identity, old, new, &measures[at]);
        return;
    }
    const bool worse = text_is(old, "status", "ok") || (outcome_is_failure(new) && !outcome_is_failure(old));
    add_row(comparison->table,
            (const char *const[]){identity, "status", "", text_of(old, "status"), text_of(new, "status"), "-",
                                  "-", worse ? "worse" : "", NULL});
    comparison->regressions += worse;
}

static void list_unmatched(json_t *run, const json_t *other, const char *path) {
    FOR_EACH_MEMBER(identity, outcome, run) {
        if (!json_object_get(other, identity)) printf("only in %s: %s\n", path, identity);
    }
}

static sapq_status_t run(const arguments_t *arguments, sapq_error_t *error) {
    json_auto_t *old = json_object(), *new = json_object(), *problems = json_array(), *table = json_array(),
                *notes = json_object();
    comparison_t comparison = {.table = table, .notes = notes, .threshold = 1.1};
    if (flag_value(arguments, "threshold"))
        SAPQ_TRY(
            parse_positive(flag_value(arguments, "threshold"), "--threshold", &comparison.threshold, error));
    if (comparison.threshold < 1)
        return SAPQ_FAIL(error, SAPQ_ERR_ARGUMENT,
                         "--threshold is a ratio of at least 1: 1.1 means 10%% worse");
    SAPQ_TRY(read_run(arguments->operands[0], old, problems, error));
    SAPQ_TRY(read_run(arguments->operands[1], new, problems, error));
    add_row(table, (const char *const[]){"cell", "measure", "unit", "old", "new", "new/old", "Mann-Whitney p",
                                         "verdict", NULL});
    FOR_EACH_MEMBER(identity, outcome, old) {
        if (json_object_get(new, identity))
            compare_cell(&comparison, identity, outcome, json_object_get(new, identity));
    }
    print_table(table);
    list_unmatched(old, new, arguments->operands[0]);
    list_unmatched(new, old, arguments->operands[1]);
    if (comparison.too_few)
        say("warning: with fewer than 4 repetitions a change of time may never reach p < %g; 9 are better",
            SIGNIFICANCE);
    if (flag_value(arguments, "fail-on-regression")) {
        if (comparison.regressions > 0)
            return SAPQ_FAIL(error, SAPQ_ERR_SYSTEM, "%" PRIu64 " figures are worse", comparison.regressions);
        if (json_array_size(table) == 1)
            return SAPQ_FAIL(error, SAPQ_ERR_ARGUMENT, "the runs have no cell in common");
    }
    return json_array_size(problems) == 0
               ? SAPQ_OK
               : SAPQ_FAIL(error, SAPQ_ERR_ARGUMENT, "%zu files were left out", json_array_size(problems));
}

static const flag_t flags[] = {
    {"threshold", "RATIO", "new/old past which a figure is worse (default 1.1); a time also needs p < 0.05",
     OPTIONAL},
    {"fail-on-regression", NULL, "exit with 1 if any figure is worse", OPTIONAL},
    {0},
};

const command_t compare_command = {
    .name = "compare",
    .summary = "Sets two runs side by side.\nEach is a results folder, or a file from --json.",
    .operands = {"OLD", "NEW"},
    .flags = {flags},
    .example = "sapq compare results/before results/after --fail-on-regression",
    .run = run,
};
