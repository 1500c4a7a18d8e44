#include "measure/simulate.h"

#include "base/files.h"
#include "base/plugins.h"
#include "measure/runner.h"

#if __has_include(<valgrind/callgrind.h>)
#include <valgrind/callgrind.h>
#define HAS_CALLGRIND true
#else
#define HAS_CALLGRIND false
#define CALLGRIND_START_INSTRUMENTATION (void)0
#define CALLGRIND_TOGGLE_COLLECT (void)0
#define CALLGRIND_DUMP_STATS_AT(name) (void)(name)
#endif

#define SIMULATION_VARIABLE "SAPQ_IN_SIMULATION"

enum { MOST_QUERIES = 1 << 14, MOST_ITEMS = 1 << 20 };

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

static void dump_phase(void *user, const sapq_phase_t *phase) {
    (void)user;
    CALLGRIND_TOGGLE_COLLECT;
    AUTO_FREE char *name = formatted("phase %" PRIu32 " %s", phase->depth, phase->name);
    CALLGRIND_DUMP_STATS_AT(name);
    CALLGRIND_TOGGLE_COLLECT;
}

static void toggle_collection(void) {
    CALLGRIND_TOGGLE_COLLECT;
}

sapq_status_t run_simulation(const cell_t *cell, const data_t *data, workload_t *workload,
                             sapq_error_t *error) {
    sapq_structure_t *structure = NULL;
    CALLGRIND_START_INSTRUMENTATION;
    CALLGRIND_TOGGLE_COLLECT;
    const sapq_status_t status = data_build(
        data, cell->index, cell->queries, &(sapq_options_t){registry(), dump_phase, NULL}, &structure, error);
    CALLGRIND_TOGGLE_COLLECT;
    CALLGRIND_DUMP_STATS_AT("unused");
    SAPQ_TRY(status);
    const uint64_t count = greater(
        1, lesser(lesser(MOST_QUERIES, workload->count / 2),
                  MOST_ITEMS / (visits_items(workload->query) ? workload->items / workload->count + 1 : 1)));
    /* The simulator need not see the real caches flushed. */
    workload_t unflushed = *workload;
    unflushed.flusher = (bytes_t){0};
    AUTO_RUNNER runner = new_runner(structure, &unflushed);
    /* The first queries bring the simulated caches to their steady state. */
    const bool right = run_checked(&runner, count) && run_watched(&runner, count, toggle_collection);
    AUTO_FREE char *name = formatted("queries %" PRIu64, count);
    CALLGRIND_DUMP_STATS_AT(name);
    if (!right) sapq_error_set(error, SAPQ_ERR_SYSTEM, "wrong answer: %s", runner.mistake);
    sapq_structure_free(structure);
    return right ? SAPQ_OK : SAPQ_ERR_SYSTEM;
}

/* What follows `label` on its line, or "". The caller frees it. */
static char *line_after(const char *dump, const char *label) {
    const char *found = strstr(dump, label);
    return found ? formatted("%.*s", (int)strcspn(found + strlen(label), "\n"), found + strlen(label))
                 : formatted("%s", "");
}

/* Callgrind leaves out trailing zeros, which strtod then supplies. */
static double total_of(const char *dump, const char *columns) {
    AUTO_FREE char *names = line_after(dump, "\nevents:");
    AUTO_FREE char *totals = line_after(dump, "\ntotals:");
    double sum = 0;
    char *next = totals, *state = NULL;
    for (const char *name = strtok_r(names, " ", &state); name; name = strtok_r(NULL, " ", &state)) {
        const double total = strtod(next, &next);
        AUTO_FREE char *spaced = formatted(" %s ", name);
        if (strstr(columns, spaced)) sum += total;
    }
    return sum;
}

static void add_to(double *total, double amount) {
    *total = fmax(*total, 0) + amount;
}

static void take_dump(const char *dump, record_t *record) {
    AUTO_FREE char *name = line_after(dump, "Trigger: Client Request: ");
    for (size_t at = 0; at < COUNT_OF(events); at++) {
        const double total = total_of(dump, events[at].columns);
        counter_t *counter = counter_at(&record->counters, events[at].name);
        counter->source = "simulated by callgrind: " SIMULATED_MACHINE;
        if (strncmp(name, "queries ", 8) == 0) counter->query = total / strtod(name + 8, NULL);
        EACH(phase, record->phases) {
            AUTO_FREE char *label = formatted("phase %.0f %s", phase->depth, phase->name);
            if (strcmp(name, label) != 0) continue;
            add_to(&counter_at(&phase->counters, events[at].name)->count, total);
            add_to(&counter->build, total / record->n);
        }
    }
}

static sapq_status_t run_callgrind(char *const *arguments, const char *folder, sapq_error_t *error) {
    AUTO_FREE char *self = executable_path();
    AUTO_FREE char *output = formatted("--callgrind-out-file=%s/dump", folder);
    AUTO_FREE char *log = formatted("--log-file=%s/log", folder);
    const char *const fixed[] = {"valgrind",
                                 "--tool=callgrind",
                                 "--cache-sim=yes",
                                 "--branch-sim=yes",
                                 "--instr-atstart=no",
                                 "--collect-atstart=no",
                                 "--I1=32768,8,64",
                                 "--D1=32768,8,64",
                                 "--LL=8388608,16,64",
                                 output,
                                 log,
                                 self};
    AUTO_BYTES command = {0};
    bytes_append(&command, fixed, sizeof fixed);
    do {
        bytes_append(&command, arguments, sizeof *arguments);
    } while (*arguments++);
    setenv(SIMULATION_VARIABLE, "1", 1);
    const sapq_status_t status = run_program((const char *const *)command.data, NULL, NULL, error);
    unsetenv(SIMULATION_VARIABLE);
    return at_place(status, error, "--simulate needs valgrind, and code without AVX-512");
}

sapq_status_t check_simulator(sapq_error_t *error) {
    if (!HAS_CALLGRIND)
        return SAPQ_FAIL(error, SAPQ_ERR_SYSTEM,
                         "sapq was built without callgrind.h: install valgrind, then make clean and make");
    AUTO_FREE char *folder = NULL;
    AUTO_BYTES version = {0};
    SAPQ_TRY(make_temporary_directory(&folder, error));
    remove_tree(folder);
    return run_program((const char *const[]){"valgrind", "--version", NULL}, NULL, &version, error);
}

sapq_status_t simulate(char *const *arguments, record_t *record, sapq_error_t *error) {
    AUTO_FREE char *folder = NULL;
    SAPQ_TRY(make_temporary_directory(&folder, error));
    const sapq_status_t status = run_callgrind(arguments, folder, error);
    for (uint32_t number = 1; status == SAPQ_OK; number++) {
        AUTO_FREE char *path = formatted("%s/dump.%" PRIu32, folder, number);
        AUTO_BYTES dump = {0};
        if (read_file(path, &dump, NULL) != SAPQ_OK) break;
        take_dump(dump.data, record);
    }
    remove_tree(folder);
    return status;
}
