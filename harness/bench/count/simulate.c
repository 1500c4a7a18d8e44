#include "bench/count/simulate.h"

#include "bench/count/callgrind.h"
#include "bench/count/server.h"

enum { MOST_QUERIES = 1 << 14, MOST_ITEMS = 1 << 20, LAST_LEVEL_BYTES = 8 << 20 };

/* Each is the sum of these columns of callgrind. */
static const struct {
    const char *name, *columns;
} events[] = {{"simulated instructions", " Ir "},
              {"simulated L1 misses", " D1mr D1mw "},
              {"simulated last-level misses", " DLmr DLmw "},
              {"simulated branch misses", " Bcm Bim "}};

static void take_dump(const char *dump, record_t *record) {
    phase_t *phase = phase_of_dump(dump, record);
    const char *queries = dump_named(dump, QUERIES_DUMP);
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

/* At most half of the workload, since as many warm the caches first. */
static uint64_t queries_to_count(const workload_t *workload) {
    const uint64_t items_each = visits_items(workload->query) ? workload->items / workload->count + 1 : 1;
    const uint64_t affordable = lesser(MOST_QUERIES, MOST_ITEMS / items_each);
    return greater(1, lesser(affordable, workload->count / 2));
}

sapq_status_t simulate(const cell_t *cell, const data_t *data, const workload_t *workload, record_t *record,
                       sapq_error_t *error) {
    counting_job_t job = job_of(cell, data);
    job.workload = *workload;
    job.steady_queries = queries_to_count(workload);

    callgrind_t callgrind;
    AUTO_BYTES dumps = {0};
    SAPQ_TRY(start_callgrind(&callgrind, LAST_LEVEL_BYTES, true, error));
    SAPQ_TRY(send_job(&callgrind, &job, 0, error));
    SAPQ_TRY(receive_dumps(&callgrind, &dumps, error));
    for (const char *dump = next_dump(dumps.data); dump; dump = next_dump(dump))
        take_dump(dump, record);
    return SAPQ_OK;
}
