#include "base/plugins.h"
#include "commands/command.h"
#include "input/ini_file.h"
#include "measure/preflight.h"
#include "measure/settings.h"
#include "results/result_file.h"
#include "results/table.h"

/* Cell number i is index i / queries with query i % queries. */
typedef struct grid {
    cell_t *cells;
    workload_t *workloads;
    size_t indexes, queries;
} grid_t;

static void grid_free(grid_t *grid) {
    for (size_t at = 0; at < grid->queries; at++)
        workload_free(&grid->workloads[at]);
    free(grid->workloads);
    free(grid->cells);
}

static sapq_status_t lay_out(const arguments_t *arguments, grid_t *grid, sapq_error_t *error) {
    const json_t *specs = json_object_get(arguments->flags, "index");
    json_auto_t *names = json_array();
    cell_t cell = default_cell();
    SAPQ_TRY(apply_flags(arguments, &cell, error));
    FOR_EACH(list, json_object_get(arguments->flags, "query"))
    SAPQ_TRY(split_list(json_string_value(list), names, error));
    if (json_array_size(names) == 0) return SAPQ_FAIL(error, SAPQ_ERR_ARGUMENT, "--query names no query");
    *grid = (grid_t){allocate(json_array_size(specs) * json_array_size(names), sizeof(cell_t)),
                     allocate(json_array_size(names), sizeof(workload_t)), json_array_size(specs),
                     json_array_size(names)};
    cell.data.name = flag_value(arguments, "data");
    FOR_EACH(spec, specs) {
        sapq_description_t description;
        cell.index = json_string_value(spec);
        SAPQ_TRY(check_spec(cell.index, &description, error));
        if (spec_at > 0 && description.kind != cell.data.kind) {
            return SAPQ_FAIL(error, SAPQ_ERR_ARGUMENT,
                             "%s is a %s and %s is not: they cannot share their data", cell.index,
                             sapq_kind_name(description.kind), grid->cells[0].index);
        }
        cell.data.kind = description.kind;
        FOR_EACH(name, names) {
            SAPQ_TRY(parse_query(json_string_value(name), description.kind, &cell.workload.query, error));
            grid->cells[spec_at * grid->queries + name_at] = cell;
        }
    }
    return SAPQ_OK;
}

/* Fails if it is plain beforehand that no cell can exist. */
static sapq_status_t check_any_cell(const grid_t *grid, sapq_error_t *error) {
    sapq_status_t status = SAPQ_ERR_LIMIT;
    for (const cell_t *cell = grid->cells;
         status != SAPQ_OK && cell < grid->cells + grid->indexes * grid->queries; cell++) {
        status = check_limits_early(&cell->data, cell->index, SAPQ_SET(cell->workload.query), error);
    }
    return status;
}

/* Makes a query's workload when the first cell that can exist needs it. */
static json_t *prepare_cell(const cell_t *cell, bench_t *bench, workload_t *workload) {
    json_t *outcome = outcome_begin(cell, bench);
    sapq_error_t error;
    if (check_limits(&bench->data, cell->index, SAPQ_SET(cell->workload.query), &error) != SAPQ_OK ||
        (workload->count == 0 && bench_workload(bench, cell, workload, &error) != SAPQ_OK))
        outcome_fail(outcome, &error);
    return outcome;
}

/* Each round repeats every cell once, so that a drift of the machine falls on all alike. */
static sapq_status_t measure(grid_t *grid, json_t *outcomes, sapq_error_t *error) {
    AUTO_BENCH bench = {0};
    SAPQ_TRY(check_any_cell(grid, error));
    SAPQ_TRY(bench_load(&bench, &grid->cells[0].data, error));
    for (size_t index = 0; index < grid->indexes; index++) {
        for (size_t query = 0; query < grid->queries; query++)
            json_array_append_new(outcomes, prepare_cell(&grid->cells[index * grid->queries + query], &bench,
                                                         &grid->workloads[query]));
    }
    reference_free(&bench.reference);
    const uint64_t rounds = grid->cells[0].settings.repetitions;
    const double started = monotonic_seconds();
    for (uint64_t round = 1; round <= rounds; round++) {
        for (size_t query = 0; query < grid->queries; query++) {
            for (size_t at = query; at < grid->indexes * grid->queries; at += grid->queries)
                outcome_repeat(json_array_get(outcomes, at), &grid->cells[at], &bench,
                               &grid->workloads[query]);
        }
        const double left = (monotonic_seconds() - started) / (double)round * (double)(rounds - round);
        if (left >= 2) say("round %" PRIu64 " of %" PRIu64 " done, about %.0f s left", round, rounds, left);
    }
    FOR_EACH(outcome, outcomes) outcome_finish(outcome);
    return SAPQ_OK;
}

static void print_outcomes(const arguments_t *arguments, const json_t *outcomes) {
    const json_t *first = json_array_get(outcomes, 0);
    if (flag_value(arguments, "json")) {
        AUTO_FREE char *text = result_text(outcomes);
        fputs(text, stdout);
    } else if (flag_value(arguments, "csv")) {
        AUTO_BYTES csv = {0};
        json_auto_t *context = current_context();
        FOR_EACH(outcome, outcomes) add_provenance(outcome, context);
        append_outcome_csv(&csv, outcomes);
        fputs(csv.data, stdout);
    } else {
        json_auto_t *table = outcome_table(outcomes);
        printf("%s: n = %.0f, sigma = %.0f\n", text_of(first, "data"), number_of(first, "n"),
               number_of(first, "sigma"));
        print_table(table);
    }
}

static sapq_status_t run(const arguments_t *arguments, sapq_error_t *error) {
    if (flag_value(arguments, "json") && flag_value(arguments, "csv"))
        return SAPQ_FAIL(error, SAPQ_ERR_ARGUMENT, "give --json or --csv, not both");
    __attribute__((cleanup(grid_free))) grid_t grid = {0};
    json_auto_t *outcomes = json_array();
    SAPQ_TRY(lay_out(arguments, &grid, error));
    SAPQ_TRY(measure(&grid, outcomes, error));
    print_outcomes(arguments, outcomes);
    sapq_status_t status = SAPQ_OK;
    FOR_EACH(outcome, outcomes) {
        if (!text_is(outcome, "status", "ok"))
            say("%s, %s: %s: %s", text_of(outcome, "index"), text_of(outcome, "query"),
                text_of(outcome, "status"), text_of(outcome, "reason"));
        if (json_object_get(outcome, "refused")) {
            status = status == SAPQ_OK ? SAPQ_ERR_ARGUMENT : status;
        } else if (outcome_is_failure(outcome)) {
            status = SAPQ_ERR_SYSTEM;
        }
    }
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
