#include "base/files.h"
#include "base/table.h"
#include "bench/cell/preflight.h"
#include "bench/cell/settings.h"
#include "bench/count/callgrind.h"
#include "bench/count/simulate.h"
#include "bench/measure/counters.h"
#include "bench/record/columns.h"
#include "bench/record/fields.h"
#include "bench/record/result_file.h"
#include "bench/record/warnings.h"
#include "bench/run/trial.h"
#include "cli/command.h"

static double count_of(counter_list_t counters, const char *event, counted_in_t where) {
    counter_t *counter = find_counter(counters, event);
    return counter ? *figure_in(counter, where) : NAN;
}

/* Ends a row with the count of each event, divided by `per`, and the IPC. */
static void add_counts(texts_t *row, texts_t events, counter_list_t counters, counted_in_t where,
                       double per) {
    EACH_OF(event, events)
        add_figure(row, count_of(counters, event, where) / per, "");
    add_figure(row, count_of(counters, INSTRUCTIONS_EVENT, where) / count_of(counters, CYCLES_EVENT, where),
               "");
}

static void print_instructions(record_t *record) {
    if (isnan(record->instructions.build)) return;
    table_t phases = {0};
    ADD_ROW(&phases, "phase", "instructions/n");
    EACH(phase, record->phases)
        ADD_ROW(&phases, lasting_text("%s: %s", phase->structure, phase->name),
                figure_text(phase->instructions / record->n));
    putchar('\n');
    print_table(phases);
    putchar('\n');
    print_table(instruction_table((records_t){&record, 1}));
}

static void print_operations(const record_t *record) {
    table_t table = {0};
    ADD_ROW(&table, "part", "per", "operations");
    EACH(phase, record->phases) {
        if (phase->operations.count > 0)
            ADD_ROW(&table, lasting_text("%s: %s", phase->structure, phase->name), "symbol",
                    counts_text(phase->operations, record->n));
    }
    if (record->steps.count > 0) ADD_ROW(&table, record->query, "query", counts_text(record->steps, 1));
    if (table.count == 1) return;
    putchar('\n');
    print_table(table);
}

static void print_profile(const record_t *record) {
    table_t table = {0};
    texts_t events = {0}, *heading = ADD_ROW(&table, "part", "per", "ns");
    EACH(counter, record->counters) {
        if (!counter->unavailable) APPEND(events, counter->event);
    }
    EACH_OF(event, events)
        APPEND(*heading, event);
    APPEND(*heading, "IPC");
    EACH(phase, record->phases) {
        add_counts(ADD_ROW(&table, lasting_text("%s: %s", phase->structure, phase->name), "symbol",
                           figure_text(phase->ns / record->n)),
                   events, phase->counters, COUNTED_IN_PHASE, record->n);
    }
    add_counts(
        ADD_ROW(&table, "whole build", "symbol", figure_text(measure_of(record, BUILD_TIME) / record->n)),
        events, record->counters, COUNTED_IN_BUILD, 1);
    add_counts(ADD_ROW(&table, record->query, "query", figure_text(measure_of(record, QUERY_TIME))), events,
               record->counters, COUNTED_IN_QUERIES, 1);
    printf("%s on %s: n = %.0f, counter passes = %.0f\n", record->spec, record->data, record->n,
           record->counter_passes);
    print_table(table);
    if (events.count > 0) puts(COUNTED_MODE);
    EACH(counter, record->counters) {
        if (counter->meaning && !counter->unavailable) printf("%s: %s.\n", counter->event, counter->meaning);
        if (counter->unavailable)
            printf("%s is unavailable (%s). Remedy: %s.\n", counter->event, counter->unavailable,
                   counter->remedy);
    }
}

/* A name that no machine knows is a mistake in the call, unlike an event that this machine lacks. */
static sapq_status_t check_event_names(const record_t *record, sapq_error_t *error) {
    EACH(counter, record->counters) {
        if (counter->unknown)
            return SAPQ_FAIL(error, SAPQ_ERR_ARGUMENT, "%s; %s", counter->unavailable, counter->remedy);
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
    SAPQ_TRY(choose_query(cell, flag_value(arguments, "query"), error));
    return check_patterns_used(arguments, SAPQ_SET(cell->workload.query), error);
}

static sapq_status_t present(const arguments_t *arguments, record_t *record, sapq_error_t *error) {
    const ending_t ending = record->ending;
    if (!is_ok(record)) {
        const sapq_status_t status =
            is_failure(ending) && !ending.refused ? SAPQ_ERR_SYSTEM : SAPQ_ERR_ARGUMENT;
        return SAPQ_FAIL(error, status, "%s: %s", status_name(ending.status), or_empty(ending.reason));
    }
    if (flag_value(arguments, "json")) {
        g_autofree char *text = result_text((records_t){&record, 1});
        fputs(text, stdout);
    } else {
        print_profile(record);
        if (flag_value(arguments, "simulate"))
            puts("Simulated counts are from callgrind, not this processor: " SIMULATED_MACHINE ".");
        print_operations(record);
        print_instructions(record);
    }
    say_warnings(record, record->index);
    if (flag_value(arguments, "out")) SAPQ_TRY(store_record(flag_value(arguments, "out"), record, error));
    return check_event_names(record, error);
}

static sapq_status_t run(const arguments_t *arguments, sapq_error_t *error) {
    cell_t cell;
    AUTO_BENCH bench = {0};
    __attribute__((cleanup(workload_free))) workload_t workload = {0};
    SAPQ_TRY(read_cell(arguments, &cell, error));
    if (flag_value(arguments, "out")) SAPQ_TRY(check_folder(flag_value(arguments, "out"), error));
    if (flag_value(arguments, "simulate")) SAPQ_TRY(check_callgrind(error));
    SAPQ_TRY(check_limits_early(&cell.data, cell.index, cell.queries, error));
    SAPQ_TRY(bench_load(&bench, &cell.data, error));
    SAPQ_TRY(check_limits(&bench.data, cell.index, cell.queries, error));
    SAPQ_TRY(bench_workload(&bench, &cell, &workload, error));

    trial_t trial = {.cell = &cell, .workload = &workload, .record = begin_record(&cell, &bench)};
    repeat_trial(&trial, &bench);
    const double passes =
        trial.repetitions.count > 0 ? fmax(1, trial.repetitions.items[0]->counter_passes) : 1;
    for (uint64_t done = 1; done < (uint64_t)passes * cell.settings.repetitions; done++)
        repeat_trial(&trial, &bench);
    finish_trial(&trial, &bench);

    if (flag_value(arguments, "simulate") && is_ok(trial.record))
        SAPQ_TRY(at_place(simulate(&cell, &bench.data, &workload, trial.record, error), error, "--simulate"));
    return present(arguments, trial.record, error);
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
