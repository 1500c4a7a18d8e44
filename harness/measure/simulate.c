#include "measure/simulate.h"

#include "base/files.h"
#include "base/janitor.h"
#include "measure/callgrind.h"
#include "measure/runner.h"

#define SIMULATION_VARIABLE "SAPQ_IN_SIMULATION"

enum { MOST_QUERIES = 1 << 14, MOST_ITEMS = 1 << 20, LAST_LEVEL_BYTES = 8 << 20 };

/* Each is the sum of these columns of callgrind. */
static const struct {
    const char *name, *columns;
} events[] = {{"simulated instructions", " Ir "},
              {"simulated L1 misses", " D1mr D1mw "},
              {"simulated last-level misses", " DLmr DLmw "},
              {"simulated branch misses", " Bcm Bim "}};

bool is_simulation(void) {
    return getenv(SIMULATION_VARIABLE);
}

static void toggle_collection(void) {
    CALLGRIND_TOGGLE_COLLECT;
}

sapq_status_t run_simulation(const cell_t *cell, const data_t *data, workload_t *workload,
                             sapq_error_t *error) {
    sapq_structure_t *structure = NULL;
    start_instrumentation();
    SAPQ_TRY(build_with_dumps(data, cell->index, cell->queries, &structure, error));
    const uint64_t count = greater(
        1, lesser(lesser(MOST_QUERIES, workload->count / 2),
                  MOST_ITEMS / (visits_items(workload->query) ? workload->items / workload->count + 1 : 1)));
    /* The simulator need not see the real caches flushed. */
    workload_t unflushed = *workload;
    unflushed.flusher = (bytes_t){0};
    AUTO_RUNNER runner = new_runner(structure, &unflushed);
    /* The first queries bring the simulated caches to their steady state. */
    const bool right = run_checked(&runner, count) && run_watched(&runner, count, toggle_collection);
    g_autofree char *name = formatted("queries %" PRIu64, count);
    CALLGRIND_DUMP_STATS_AT(name);
    if (!right) sapq_error_set(error, SAPQ_ERR_SYSTEM, "wrong answer: %s", runner.mistake);
    sapq_structure_free(structure);
    return right ? SAPQ_OK : SAPQ_ERR_SYSTEM;
}

static void take_dump(const char *dump, record_t *record) {
    phase_t *phase = phase_of_dump(dump, record);
    const char *queries = dump_named(dump, "queries ");
    for (size_t at = 0; at < G_N_ELEMENTS(events); at++) {
        const double total = total_of(dump, events[at].columns);
        counter_t *counter = counter_at(&record->counters, events[at].name);
        counter->source = "simulated by callgrind: " SIMULATED_MACHINE;
        if (queries) counter->query = total / strtod(queries, NULL);
        if (!phase) continue;
        add_to(&counter_at(&phase->counters, events[at].name)->count, total);
        add_to(&counter->build, total / record->n);
    }
}

static sapq_status_t run_callgrind(char *const *arguments, const char *folder, sapq_error_t *error) {
    const char *log = lasting_text("%s/log", folder), *const options[] = {
                                                          "--branch-sim=yes",
                                                          file_option("--callgrind-out-file",
                                                                      lasting_text("%s/dump", folder)),
                                                          file_option("--log-file", log), NULL};
    setenv(SIMULATION_VARIABLE, "1", 1);
    const sapq_status_t status = run_program(
        callgrind_command(LAST_LEVEL_BYTES, options, (const char *const *)arguments), NULL, NULL, error);
    unsetenv(SIMULATION_VARIABLE);
    if (status == SAPQ_OK) return SAPQ_OK;
    return SAPQ_FAIL(error, status, "--simulate: %s%s", error->message, callgrind_reason(log));
}

sapq_status_t simulate(char *const *arguments, record_t *record, sapq_error_t *error) {
    AUTO_JANITOR folder = {0};
    SAPQ_TRY(make_scratch_folder(&folder, error));
    SAPQ_TRY(run_callgrind(arguments, folder.path, error));
    for (uint32_t number = 1;; number++) {
        g_autofree char *path = formatted("%s/dump.%" PRIu32, folder.path, number);
        AUTO_BYTES dump = {0};
        if (read_file(path, &dump, NULL) != SAPQ_OK) break;
        if (next_dump(dump.data)) take_dump(next_dump(dump.data), record);
    }
    return SAPQ_OK;
}
