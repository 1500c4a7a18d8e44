#include "base/files.h"
#include "bench/cell/preflight.h"
#include "bench/cell/settings.h"
#include "bench/record/columns.h"
#include "bench/record/result_file.h"
#include "bench/record/warnings.h"
#include "bench/run/trial.h"
#include "cli/command.h"

/* With more indexes than this, only the ratios against the first are printed. */
enum { MOST_FOR_ALL_PAIRS = 4 };

/* Cell number i is query i / indexes with index i % indexes, so that those compared are neighbours in a
 * round. */
typedef struct grid {
    LIST(cell_t) cells;
    workload_t *workloads;
    size_t indexes, queries;
    trials_t trials;
    double started;
} grid_t;

static void grid_free(grid_t *grid) {
    for (size_t at = 0; grid->workloads && at < grid->queries; at++)
        workload_free(&grid->workloads[at]);
}

static sapq_status_t check_indexes(texts_t specs, sapq_kind_t *kind, sapq_error_t *error) {
    EACH_OF(spec, specs) {
        sapq_description_t description;
        SAPQ_TRY(check_spec(spec, &description, error));
        if (spec_at > 0 && description.kind != *kind)
            return SAPQ_FAIL(error, SAPQ_ERR_ARGUMENT,
                             "%s is a %s and %s is not: they cannot share their data", spec,
                             sapq_kind_name(description.kind), specs.items[0]);
        *kind = description.kind;
    }
    return SAPQ_OK;
}

static sapq_status_t lay_out(const arguments_t *arguments, grid_t *grid, sapq_error_t *error) {
    const texts_t specs = flag_values(arguments, "index");
    texts_t names = {0};
    cell_t model = default_cell();
    model.data.name = flag_value(arguments, "data");
    SAPQ_TRY(apply_flags(arguments, &model, error));
    SAPQ_TRY(flag_items(arguments, "query", &names, error));
    SAPQ_TRY(check_indexes(specs, &model.data.kind, error));
    *grid = (grid_t){.workloads = lasting(names.count, sizeof(workload_t)),
                     .indexes = specs.count,
                     .queries = names.count};
    uint32_t timed = 0;
    EACH_OF(name, names) {
        cell_t cell = model;
        SAPQ_TRY(choose_query(&cell, name, error));
        timed |= SAPQ_SET(cell.workload.query);
        EACH_OF(spec, specs)
            APPEND(grid->cells, cell)->index = spec;
    }
    return check_patterns_used(arguments, timed, error);
}

/* Fails if it is plain beforehand that no cell can exist. */
static sapq_status_t check_any_cell(const grid_t *grid, sapq_error_t *error) {
    sapq_status_t status = SAPQ_ERR_LIMIT;
    EACH(cell, grid->cells) {
        if (status != SAPQ_OK) status = check_limits_early(&cell->data, cell->index, cell->queries, error);
    }
    return status;
}

/* Speaks as the last trial reaches the round. */
static bool tell_of_round(void *user, const trial_t *trial) {
    const grid_t *grid = user;
    const uint64_t round = trial->repetitions.count, rounds = trial->cell->settings.repetitions;
    bool complete = !is_over(trial);
    EACH(other, grid->trials)
        complete = complete && (is_over(other) || other->repetitions.count >= round);
    const double left =
        (monotonic_seconds() - grid->started) / (double)round * ((double)rounds - (double)round);
    if (complete && left >= 2)
        say("round %" PRIu64 " of %" PRIu64 " done, about %.0f s left", round, rounds, left);
    return !is_interrupted();
}

/* The records come by index, and then by query. */
static sapq_status_t measure(grid_t *grid, records_t *records, sapq_error_t *error) {
    AUTO_BENCH bench = {0};
    SAPQ_TRY(check_any_cell(grid, error));
    SAPQ_TRY(bench_load(&bench, &grid->cells.items->data, error));
    EACH(cell, grid->cells) {
        if (cell->workload.file) SAPQ_TRY(check_patterns_for(cell->workload.file, &bench.data, error));
    }
    EACH(cell, grid->cells) {
        workload_t *workload = &grid->workloads[grid->trials.count / grid->indexes];
        prepare_trial(
            APPEND(grid->trials,
                   (trial_t){.cell = cell, .workload = workload, .record = begin_record(cell, &bench)}),
            &bench);
    }
    reference_free(&bench.reference);
    grid->started = monotonic_seconds();
    defer_interruptions();
    if (run_rounds(grid->trials, &bench, tell_of_round, grid))
        run_counts(grid->trials, &bench, tell_of_round, grid);
    for (size_t at = 0; at < grid->trials.count; at++) {
        trial_t *trial = &grid->trials.items[at % grid->queries * grid->indexes + at / grid->queries];
        if (!is_over(trial) && trial->repetitions.count > 0) {
            finish_trial(trial, &bench);
            add_warning(trial->record, QUERY_TIME,
                        lasting_text("interrupted after %zu of %" PRIu32 " repetitions",
                                     trial->repetitions.count, (uint32_t)trial->cell->settings.repetitions));
        }
        if (is_over(trial)) APPEND(*records, trial->record);
    }
    if (is_interrupted()) say("interrupted, with %zu of %zu rows", records->count, grid->trials.count);
    return SAPQ_OK;
}

static void print_records(const arguments_t *arguments, records_t records) {
    set_baselines(records);
    if (flag_value(arguments, "json")) {
        g_autofree char *text = result_text(records);
        fputs(text, stdout);
    } else if (flag_value(arguments, "csv")) {
        AUTO_BYTES csv = {0};
        add_current_provenance(records);
        append_csv_table(&csv, summary_csv(records));
        fputs(csv.data, stdout);
    } else {
        const pairs_t pairs = pairs_of(records, MOST_FOR_ALL_PAIRS);
        EACH_OF(record, records) {
            if (record_at == 0)
                printf("%s: n = %.0f, sigma = %.0f\n", record->data, record->n, record->sigma);
        }
        print_table(record_table(records));
        const table_t counts = instruction_table(records);
        if (counts.count > 0) putchar('\n');
        print_table(counts);
        if (pairs.count > 0) printf("\n%s\n", RATIO_LEGEND);
        print_table(ratio_table(pairs));
    }
}

static sapq_status_t run(const arguments_t *arguments, sapq_error_t *error) {
    if (flag_value(arguments, "json") && flag_value(arguments, "csv"))
        return SAPQ_FAIL(error, SAPQ_ERR_ARGUMENT, "give --json or --csv, not both");
    __attribute__((cleanup(grid_free))) grid_t grid = {0};
    records_t records = {0};
    SAPQ_TRY(lay_out(arguments, &grid, error));
    SAPQ_TRY(measure(&grid, &records, error));
    if (records.count > 0) print_records(arguments, records);
    check_output(true, NULL);
    sapq_status_t status = SAPQ_OK;
    EACH_OF(record, records) {
        const char *name = lasting_text("%s, %s", record->index, record->query);
        if (!is_ok(record))
            say("%s: %s: %s", name, status_name(record->ending.status), or_empty(record->ending.reason));
        say_warnings(record, name);
        if (record->ending.refused) {
            status = status == SAPQ_OK ? SAPQ_ERR_ARGUMENT : status;
        } else if (is_failure(record->ending)) {
            status = SAPQ_ERR_SYSTEM;
        }
    }
    end_if_interrupted();
    return SAPQ_FAIL(error, status, "%s", "");
}

static const flag_t flags[] = {
    {"data", "DATA", "a path, -, a dataset or a generator", REQUIRED},
    {"index", "SPEC", "a structure", REQUIRED | REPEATABLE},
    {"query", "NAME,...", "the queries", REQUIRED | REPEATABLE},
    {"csv", NULL, "print CSV", OPTIONAL},
    {"json", NULL, "print Google Benchmark's JSON", OPTIONAL},
    {0},
};

const command_t bench_command = {
    .name = "bench",
    .summary = "Builds each structure for each query alone, and measures S, P_t, P_s and Q.",
    .flags = {flags, data_flags, cell_flags, plugin_flags},
    .example = "sapq bench --data 'random(n=2^20,sigma=2)' --index plain --index minimizer --query sa,rank",
    .run = run,
};
