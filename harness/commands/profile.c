#include "base/plugins.h"
#include "commands/command.h"
#include "measure/counters.h"
#include "measure/preflight.h"
#include "measure/settings.h"
#include "measure/simulate.h"
#include "results/result_file.h"
#include "results/table.h"

/* One row: `notes` has each event's figure under `key`, to be divided by `per`. */
static void add_counts(json_t *row, const json_t *events, const json_t *notes, const char *key, double per) {
    FOR_EACH(event, events)
    add_figure(row, number_of(json_object_get(notes, json_string_value(event)), key) / per, "");
    add_figure(row,
               number_of(json_object_get(notes, INSTRUCTIONS_EVENT), key) /
                   number_of(json_object_get(notes, CYCLES_EVENT), key),
               "");
}

static void print_profile(json_t *outcome) {
    json_t *notes = json_object_get(outcome, "counters");
    const double count = number_of(outcome, "n");
    json_auto_t *table = json_array();
    json_auto_t *events = json_array();
    json_t *heading = add_row(table, (const char *const[]){"part", "per", "ns", NULL});
    FOR_EACH_MEMBER(event, note, notes) {
        if (!json_object_get(note, "unavailable")) json_array_append_new(events, json_string(event));
    }
    json_array_extend(heading, events);
    add_field(heading, "IPC");
    FOR_EACH(phase, json_object_get(outcome, "phases")) {
        AUTO_FREE char *name = formatted("%s: %s", text_of(phase, "structure"), text_of(phase, "name"));
        json_t *row = add_row(table, (const char *const[]){name, "symbol", NULL});
        add_figure(row, number_of(phase, "ns") / count, "");
        add_counts(row, events, json_object_get(phase, "counters"), "count", count);
    }
    for (uint32_t is_query = 0; is_query < 2; is_query++) {
        json_t *row =
            add_row(table, (const char *const[]){is_query ? text_of(outcome, "query") : "whole build",
                                                 is_query ? "query" : "symbol", NULL});
        add_figure(row, is_query ? number_of(outcome, "query_ns") : number_of(outcome, "build_ns") / count,
                   "");
        add_counts(row, events, notes, is_query ? "query" : "build", 1);
    }
    printf("%s on %s: n = %.0f, counter passes = %.0f\n", text_of(outcome, "spec"), text_of(outcome, "data"),
           count, number_of(outcome, "counter_passes"));
    print_table(table);
    FOR_EACH_MEMBER(event, note, notes) {
        if (json_object_get(note, "unavailable"))
            printf("%s is unavailable (%s). Remedy: %s.\n", event, text_of(note, "unavailable"),
                   text_of(note, "remedy"));
    }
}

/* A name that no machine knows is a mistake in the call, unlike an event that this machine lacks. */
static sapq_status_t check_event_names(json_t *outcome, sapq_error_t *error) {
    FOR_EACH_MEMBER(event, note, json_object_get(outcome, "counters")) {
        if (strncmp(text_of(note, "unavailable"), "unknown", 7) == 0)
            return SAPQ_FAIL(error, SAPQ_ERR_ARGUMENT, "%s; %s", text_of(note, "unavailable"),
                             text_of(note, "remedy"));
    }
    return SAPQ_OK;
}

static sapq_status_t read_cell(const arguments_t *arguments, cell_t *cell, sapq_error_t *error) {
    sapq_description_t description;
    *cell = default_cell();
    cell->experiment = "profile";
    cell->index = flag_value(arguments, "index");
    cell->data.name = flag_value(arguments, "data");
    cell->settings.repetitions = 1;
    cell->settings.counts_phases = true;
    SAPQ_TRY(apply_flags(arguments, cell, error));
    SAPQ_TRY(check_spec(cell->index, &description, error));
    cell->data.kind = description.kind;
    if (flag_value(arguments, "simulate") && strcmp(cell->data.name, "-") == 0)
        return SAPQ_FAIL(error, SAPQ_ERR_ARGUMENT,
                         "--simulate reads the data twice, so it cannot be standard input");
    return parse_query(flag_value(arguments, "query"), description.kind, &cell->workload.query, error);
}

static sapq_status_t present(const arguments_t *arguments, json_t *outcome, sapq_error_t *error) {
    if (!text_is(outcome, "status", "ok")) {
        const sapq_status_t status = outcome_is_failure(outcome) && !json_object_get(outcome, "refused")
                                         ? SAPQ_ERR_SYSTEM
                                         : SAPQ_ERR_ARGUMENT;
        return SAPQ_FAIL(error, status, "%s: %s", text_of(outcome, "status"), text_of(outcome, "reason"));
    }
    if (flag_value(arguments, "simulate")) SAPQ_TRY(simulate(arguments->all, outcome, error));
    if (flag_value(arguments, "json")) {
        json_auto_t *outcomes = json_pack("[O]", outcome);
        AUTO_FREE char *text = result_text(outcomes);
        fputs(text, stdout);
    } else {
        print_profile(outcome);
        if (flag_value(arguments, "simulate"))
            puts("Simulated counts are from callgrind, not this processor: " SIMULATED_MACHINE ".");
    }
    if (flag_value(arguments, "out")) SAPQ_TRY(store_outcome(flag_value(arguments, "out"), outcome, error));
    return check_event_names(outcome, error);
}

static sapq_status_t run(const arguments_t *arguments, sapq_error_t *error) {
    cell_t cell;
    AUTO_BENCH bench = {0};
    __attribute__((cleanup(workload_free))) workload_t workload = {0};
    SAPQ_TRY(read_cell(arguments, &cell, error));
    SAPQ_TRY(check_limits_early(&cell.data, cell.index, SAPQ_SET(cell.workload.query), error));
    SAPQ_TRY(bench_load(&bench, &cell.data, error));
    SAPQ_TRY(check_limits(&bench.data, cell.index, SAPQ_SET(cell.workload.query), error));
    SAPQ_TRY(bench_workload(&bench, &cell, &workload, error));
    if (is_simulation()) return run_simulation(&cell, &bench.data, &workload, error);
    json_auto_t *outcome = outcome_begin(&cell, &bench);
    outcome_repeat(outcome, &cell, &bench, &workload);
    const double passes =
        fmax(1, number_of(json_array_get(json_object_get(outcome, "samples"), 0), "counter_passes"));
    for (uint64_t done = 1; done < (uint64_t)passes * cell.settings.repetitions; done++)
        outcome_repeat(outcome, &cell, &bench, &workload);
    outcome_finish(outcome);
    return present(arguments, outcome, error);
}

static const flag_t flags[] = {
    {"data", "DATA", "a path, -, a dataset or a generator", REQUIRED},
    {"index", "SPEC", "the structure", REQUIRED},
    {"query", "NAME", "the query", REQUIRED},
    {"simulate", NULL, "add cache and branch misses simulated by callgrind", OPTIONAL},
    {"json", NULL, "print Google Benchmark's JSON", OPTIONAL},
    {"out", "DIR", "also store the cell there, for sapq report", OPTIONAL},
    {0},
};

const command_t profile_command = {
    .name = "profile",
    .summary = "Counts events in one cell, for each build phase and for a query.",
    .flags = {flags, data_flags, cell_flags, plugin_flags},
    .example = "sapq profile --data 'random(n=2^20)' --index minimizer --query sa --simulate",
    .run = run,
};
