#include "base/files.h"
#include "base/table.h"
#include "bench/cell/settings.h"
#include "bench/record/change.h"
#include "bench/record/result_file.h"
#include "bench/record/warnings.h"
#include "cli/command.h"

typedef struct run {
    const char *path;
    grouping_t cells; /* by their identity, with one record each */
} run_t;

typedef struct comparison {
    run_t old, new;
    double threshold;
    table_t table;
    names_t notes;
    uint64_t outcomes[OUTCOMES]; /* how many figures have each */
} comparison_t;

static sapq_status_t read_run(run_t *run, texts_t *problems, sapq_error_t *error) {
    records_t records = {0};
    SAPQ_TRY(read_results(run->path, &records, problems, error));
    EACH_OF(record, records)
        add_to_group(&run->cells, cell_identity(record), record);
    EACH(cell, run->cells.groups) {
        if (cell->records.count > 1)
            return SAPQ_FAIL(error, SAPQ_ERR_ARGUMENT, "%s has %s more than once: keep the one that you mean",
                             run->path, cell->name);
    }
    return SAPQ_OK;
}

/* NULL if the run lacks it. */
static const record_t *find_cell(run_t *run, const char *identity) {
    const size_t number = name_number(&run->cells.names, identity);
    return number < run->cells.groups.count ? run->cells.groups.items[number].records.items[0] : NULL;
}

static void note_once(comparison_t *comparison, const char *note) {
    if (is_new(&comparison->notes, note)) say("%s", note);
}

static void compare_measure(comparison_t *comparison, const record_t *old, const record_t *new,
                            measure_t measure) {
    static const char *const names[OUTCOMES] = {
        [UNCHANGED] = "", [BETTER] = "better", [WORSE] = "worse", [UNDECIDED] = "undecided"};
    const change_t change = change_between(old, new, measure, comparison->threshold);
    texts_t *row = ADD_ROW(&comparison->table, cell_identity(old), measure_symbols[measure],
                           times_of(old, measure) ? "ns" : "bits");
    add_figure(row, change.before, old->doubted[measure] ? " (!)" : "");
    add_figure(row, change.after, new->doubted[measure] ? " (!)" : "");
    add_figure(row, change.ratio, "");
    add_figure(row, change.chance, "");
    APPEND(*row, change.reason ? lasting_text("%s: %s", names[change.outcome], change.reason)
                               : names[change.outcome]);
    comparison->outcomes[change.outcome]++;
}

static void compare_cell(comparison_t *comparison, const record_t *old, const record_t *new) {
    if (!same_text(old->machine, new->machine))
        note_once(comparison,
                  lasting_text("warning: the machines differ: %s against %s", old->machine, new->machine));
    say_warnings(old, lasting_text("%s, %s", comparison->old.path, cell_identity(old)));
    say_warnings(new, lasting_text("%s, %s", comparison->new.path, cell_identity(new)));
    if (is_ok(old) && is_ok(new)) {
        for (measure_t measure = 0; measure < MEASURES; measure++)
            compare_measure(comparison, old, new, measure);
        return;
    }

    const bool is_worse = is_ok(old) || (is_failure(new->ending) && !is_failure(old->ending));
    ADD_ROW(&comparison->table, cell_identity(old), "status", "", status_name(old->ending.status),
            status_name(new->ending.status), "-", "-", is_worse ? "worse" : "");
    comparison->outcomes[is_worse ? WORSE : UNCHANGED]++;
}

/* Returns how many there are. */
static uint64_t list_unmatched(const run_t *run, run_t *other) {
    uint64_t count = 0;
    EACH(cell, run->cells.groups) {
        if (find_cell(other, cell->name)) continue;
        printf("only in %s: %s\n", run->path, cell->name);
        count++;
    }
    return count;
}

/* `lost` cells of the old run are not in the new one. */
static sapq_status_t check_for_regression(const comparison_t *comparison, uint64_t lost,
                                          sapq_error_t *error) {
    const uint64_t *outcomes = comparison->outcomes;
    if (comparison->table.count == 1)
        return SAPQ_FAIL(error, SAPQ_ERR_ARGUMENT, "the runs have no cell in common");
    if (outcomes[WORSE] + outcomes[UNDECIDED] + lost == 0) return SAPQ_OK;
    return SAPQ_FAIL(error, SAPQ_ERR_SYSTEM,
                     "%" PRIu64 " figures are worse, %" PRIu64 " are undecided, and %" PRIu64
                     " cells are missing from %s",
                     outcomes[WORSE], outcomes[UNDECIDED], lost, comparison->new.path);
}

static sapq_status_t read_threshold(const arguments_t *arguments, double *threshold, sapq_error_t *error) {
    if (flag_value(arguments, "threshold"))
        SAPQ_TRY(parse_positive(flag_value(arguments, "threshold"), "--threshold", threshold, error));
    if (*threshold >= 1) return SAPQ_OK;
    return SAPQ_FAIL(error, SAPQ_ERR_ARGUMENT, "--threshold is a ratio of at least 1: 1.1 means 10%% worse");
}

static sapq_status_t run(const arguments_t *arguments, sapq_error_t *error) {
    comparison_t comparison = {
        .old = {.path = arguments->operands[0]}, .new = {.path = arguments->operands[1]}, .threshold = 1.1};
    SAPQ_TRY(read_threshold(arguments, &comparison.threshold, error));
    if (is_pipe(comparison.old.path) && is_same_stream(comparison.old.path, comparison.new.path))
        return SAPQ_FAIL(error, SAPQ_ERR_ARGUMENT, "one pipe cannot hold both runs");

    texts_t problems = {0};
    SAPQ_TRY(read_run(&comparison.old, &problems, error));
    SAPQ_TRY(read_run(&comparison.new, &problems, error));

    ADD_ROW(&comparison.table, "cell", "measure", "unit", "old", "new", "new/old", "p", "verdict");
    EACH(cell, comparison.old.cells.groups) {
        const record_t *new = find_cell(&comparison.new, cell->name);
        if (new) compare_cell(&comparison, cell->records.items[0], new);
    }
    print_table(comparison.table);
    const uint64_t lost = list_unmatched(&comparison.old, &comparison.new);
    list_unmatched(&comparison.new, &comparison.old);

    if (flag_value(arguments, "fail-on-regression")) SAPQ_TRY(check_for_regression(&comparison, lost, error));
    if (problems.count == 0) return SAPQ_OK;
    return SAPQ_FAIL(error, SAPQ_ERR_ARGUMENT, "%zu files were left out", problems.count);
}

static const flag_t flags[] = {
    {"threshold", "RATIO", "new/old past which a figure is worse (default 1.1); a time also needs p < 0.05",
     OPTIONAL},
    {"fail-on-regression", NULL, "exit with 1 if any figure is worse or undecided, or a cell is missing",
     OPTIONAL},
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
