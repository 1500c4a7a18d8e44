#include "base/files.h"
#include "base/table.h"
#include "commands/command.h"
#include "measure/settings.h"
#include "results/result_file.h"

#define SIGNIFICANCE 0.05

typedef struct comparison {
    table_t table;
    names_t warnings;
    double threshold;
    uint64_t regressions;
    bool too_few;
} comparison_t;

/* Groups the records by their identity. */
static sapq_status_t read_run(const char *path, grouping_t *run, texts_t *problems, sapq_error_t *error) {
    records_t records = {0};
    SAPQ_TRY(read_results(path, &records, problems, error));
    EACH_OF(record, records)
        add_to_group(run, cell_identity(record), record);
    EACH(cell, run->groups) {
        if (cell->records.count > 1)
            say("warning: %s has %s more than once; the last is used", path, cell->name);
    }
    return SAPQ_OK;
}

/* NULL if the run lacks it. */
static const record_t *find_cell(grouping_t *run, const char *identity) {
    const size_t number = name_number(&run->names, identity);
    if (number >= run->groups.count) return NULL;
    const records_t records = run->groups.items[number].records;
    return records.items[records.count - 1];
}

static double *real_times(const times_t *times) {
    double *real_ns = allocate(times->each.count, sizeof *real_ns);
    for (size_t at = 0; at < times->each.count; at++)
        real_ns[at] = times->each.items[at].real_ns;
    return real_ns;
}

static double p_value(comparison_t *comparison, const times_t *old, const times_t *new) {
    AUTO_FREE double *old_times = real_times(old);
    AUTO_FREE double *new_times = real_times(new);
    comparison->too_few = comparison->too_few || lesser(old->each.count, new->each.count) < 4;
    return mann_whitney(old_times, old->each.count, new_times, new->each.count);
}

/* Space is exact. A time has repetitions, and counts as changed only if the test says so. */
static void compare_measure(comparison_t *comparison, const record_t *old, const record_t *new,
                            measure_t measure) {
    const double before = measure_of(old, measure), after = measure_of(new, measure);
    const bool timed = times_of(old, measure);
    const double chance = timed ? p_value(comparison, times_of(old, measure), times_of(new, measure)) : NAN;
    const bool real = !timed || chance < SIGNIFICANCE, worse = real && after > before * comparison->threshold;
    texts_t *row =
        ADD_ROW(&comparison->table, cell_identity(old), measure_symbols[measure], timed ? "ns" : "bits");
    add_figure(row, before, "");
    add_figure(row, after, "");
    add_figure(row, before == after ? 1 : after / before, "");
    add_figure(row, chance, "");
    APPEND(*row, worse ? "worse" : real && before > after * comparison->threshold ? "better" : "");
    comparison->regressions += worse;
}

static void warn_once(comparison_t *comparison, const char *warning) {
    if (is_new(&comparison->warnings, warning)) say("warning: %s", warning);
}

static void compare_cell(comparison_t *comparison, const record_t *old, const record_t *new) {
    if (!same_text(old->machine, new->machine))
        warn_once(comparison, lasting_text("the machines differ: %s against %s", old->machine, new->machine));
    if (is_ok(old) && is_ok(new)) {
        if (!same_text(old->text_hash, new->text_hash))
            warn_once(comparison, lasting_text("the contents of %s differ between the runs", old->data));
        for (measure_t measure = 0; measure < MEASURES; measure++)
            compare_measure(comparison, old, new, measure);
        return;
    }
    const bool worse = is_ok(old) || (is_failure(new->verdict) && !is_failure(old->verdict));
    ADD_ROW(&comparison->table, cell_identity(old), "status", "", status_name(old->verdict.status),
            status_name(new->verdict.status), "-", "-", worse ? "worse" : "");
    comparison->regressions += worse;
}

static void list_unmatched(const grouping_t *run, grouping_t *other, const char *path) {
    EACH(cell, run->groups) {
        if (!find_cell(other, cell->name)) printf("only in %s: %s\n", path, cell->name);
    }
}

static sapq_status_t run(const arguments_t *arguments, sapq_error_t *error) {
    grouping_t old = {0}, new = {0};
    texts_t problems = {0};
    comparison_t comparison = {.threshold = 1.1};
    if (flag_value(arguments, "threshold"))
        SAPQ_TRY(
            parse_positive(flag_value(arguments, "threshold"), "--threshold", &comparison.threshold, error));
    if (comparison.threshold < 1)
        return SAPQ_FAIL(error, SAPQ_ERR_ARGUMENT,
                         "--threshold is a ratio of at least 1: 1.1 means 10%% worse");
    if (is_pipe(arguments->operands[0]) && is_same_stream(arguments->operands[0], arguments->operands[1]))
        return SAPQ_FAIL(error, SAPQ_ERR_ARGUMENT, "one pipe cannot hold both runs");
    SAPQ_TRY(read_run(arguments->operands[0], &old, &problems, error));
    SAPQ_TRY(read_run(arguments->operands[1], &new, &problems, error));
    ADD_ROW(&comparison.table, "cell", "measure", "unit", "old", "new", "new/old", "Mann-Whitney p",
            "verdict");
    EACH(cell, old.groups) {
        const record_t *before = find_cell(&old, cell->name), *after = find_cell(&new, cell->name);
        if (before && after) compare_cell(&comparison, before, after);
    }
    print_table(comparison.table);
    list_unmatched(&old, &new, arguments->operands[0]);
    list_unmatched(&new, &old, arguments->operands[1]);
    if (comparison.too_few)
        say("warning: with fewer than 4 repetitions a change of time may never reach p < %g; 9 are better",
            SIGNIFICANCE);
    if (flag_value(arguments, "fail-on-regression")) {
        if (comparison.regressions > 0)
            return SAPQ_FAIL(error, SAPQ_ERR_SYSTEM, "%" PRIu64 " figures are worse", comparison.regressions);
        if (comparison.table.count == 1)
            return SAPQ_FAIL(error, SAPQ_ERR_ARGUMENT, "the runs have no cell in common");
    }
    return problems.count == 0
               ? SAPQ_OK
               : SAPQ_FAIL(error, SAPQ_ERR_ARGUMENT, "%zu files were left out", problems.count);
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
