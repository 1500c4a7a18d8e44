#include "bench/count/instructions.h"

#include <poll.h>

#include "base/machine.h"
#include "bench/count/callgrind.h"
#include "bench/count/server.h"
#include "bench/record/warnings.h"

/* Queries are taken until their items and the words of their patterns reach MOST_WORK. */
enum { FEWEST_QUERIES = 4, MOST_QUERIES = 512, MOST_WORK = 1 << 16 };

/* Each holds a structure of its own while it counts, so more would strain the memory. */
enum { MOST_SERVERS = 4 };

typedef struct server {
    callgrind_t callgrind;
    bool tried;
    sapq_error_t start_error;
    record_t *record; /* that it counts for; NULL while it is idle */
    instructions_t counts;
    sapq_error_t request_error;
} server_t;

static server_t servers[MOST_SERVERS];

static size_t server_count(void) {
    static size_t count;
    if (count == 0) count = lesser(allowed_cpus(), MOST_SERVERS);
    return count;
}

static sapq_status_t start_once(server_t *server, sapq_error_t *error) {
    if (!server->tried)
        at_place(start_callgrind(&server->callgrind, COUNTING_CACHE_BYTES, false, &server->start_error),
                 &server->start_error, "counting instructions needs valgrind");
    server->tried = true;
    if (error) *error = server->start_error;
    return server->start_error.status;
}

sapq_status_t start_counting(size_t cells, sapq_error_t *error) {
    for (size_t at = 0; at < lesser(cells, server_count()); at++)
        SAPQ_TRY(start_once(&servers[at], error));
    return SAPQ_OK;
}

/* Returns the bits that it adds. */
static uint64_t copy_pattern(workload_t *part, const workload_t *whole, uint64_t *index) {
    const sapq_pattern_t *pattern = pattern_at(whole, *index);
    *index = add_pattern(part, pattern->form == SAPQ_PATTERN_ABOVE_ALL ? NULL : pattern->string.words, 0,
                         pattern->string.length, whole->bits);
    ((sapq_pattern_t *)part->patterns.data)[*index].form = pattern->form;
    return pattern->string.length * whole->bits;
}

/* Takes the first queries, and notes what the bounds depend on in them. */
static void take_queries(workload_t *part, const workload_t *whole, instructions_t *counts) {
    uint64_t taken = 0, bits = 0, items = 0;
    workload_init(part, whole->query, lesser(whole->count, MOST_QUERIES));
    for (; taken < part->count && (taken < FEWEST_QUERIES || items + bits / 64 < MOST_WORK); taken++) {
        request_t *request = &part->requests[taken];
        *request = whole->requests[taken];
        part->expected[taken] = whole->expected[taken];
        if (whole->patterns.length > 0) bits += copy_pattern(part, whole, &request->first);
        if (whole->patterns.length > 0 && takes_range(whole->query))
            bits += copy_pattern(part, whole, &request->second);
        items += visits_items(whole->query) ? whole->expected[taken].second : 0;
    }
    part->count = taken;
    part->bits = whole->bits;
    part->has_reference = whole->has_reference;
    part->whole = true;
    counts->queries = (double)taken;
    counts->pattern_bits = (double)bits / (double)taken;
    counts->items = (double)items / (double)taken;
}

/* Waits until a server is done with its record. Returns NULL if none has one. */
static server_t *first_done(void) {
    struct pollfd sockets[MOST_SERVERS];
    server_t *busy = NULL;
    for (size_t at = 0; at < MOST_SERVERS; at++) {
        server_t *server = &servers[at];
        if (server->record && (server->request_error.status != SAPQ_OK || is_interrupted())) return server;
        sockets[at] = (struct pollfd){server->record ? server->callgrind.socket : -1, POLLIN, 0};
        if (server->record) busy = server;
    }
    if (busy) poll(sockets, MOST_SERVERS, -1);
    for (size_t at = 0; at < MOST_SERVERS; at++) {
        if (sockets[at].revents) return &servers[at];
    }
    return busy;
}

static void take_dumps(const char *text, instructions_t *counts, const record_t *record) {
    double inner_build = 0, inner_queries = 0, queries = 0;
    counts->build = counts->lines = 0;
    for (const char *dump = next_dump(text); dump; dump = next_dump(dump)) {
        phase_t *phase = phase_of_dump(dump, record);
        const char *idle = dump_named(dump, IDLE_DUMP), *name = idle ? idle : dump,
                   *cold = dump_named(name, LINES_DUMP);
        const double total = (idle ? -1 : 1) * total_of(dump, cold ? " DLmr DLmw " : " Ir ");
        if (cold) counts->lines += total / strtod(cold, NULL);
        if (dump_named(name, QUERIES_DUMP)) queries += total;
        if (dump_named(name, INNER_DUMP)) inner_queries += total;
        if (!phase) continue;
        add_to(&phase->instructions, total);
        counts->build += total;
        inner_build += phase->depth > 0 ? total : 0;
    }
    counts->query = queries / counts->queries;
    if (!record->inner_spec) return;
    counts->inner_build = inner_build;
    counts->own_build = counts->build - inner_build;
    counts->inner_query = inner_queries / counts->queries;
    counts->own_query = counts->query - counts->inner_query;
    counts->inner_calls = 0;
    for (const char *dump = next_dump(text); dump; dump = next_dump(dump)) {
        if (dump_named(dump, INNER_DUMP))
            counts->inner_calls += strtod(dump_named(dump, INNER_DUMP), NULL) / counts->queries;
    }
}

static server_t *idle_server(void) {
    for (size_t at = 0; at < server_count(); at++) {
        if (!servers[at].record) return &servers[at];
    }
    return NULL;
}

bool has_idle_counter(void) {
    return idle_server();
}

void begin_count(const cell_t *cell, const data_t *data, const workload_t *workload, record_t *record) {
    server_t *server = idle_server();
    if (!server) __builtin_unreachable();
    counting_job_t job = job_of(cell, data);
    server->record = record;
    server->counts = record->instructions;
    take_queries(&job.workload, workload, &server->counts);
    sapq_error_t *error = &server->request_error;
    if (start_once(server, error) == SAPQ_OK)
        send_job(&server->callgrind, &job, cell->settings.limits.seconds, error);
    workload_free(&job.workload);
}

record_t *end_count(void) {
    server_t *server = first_done();
    if (!server) return NULL;
    record_t *record = server->record;
    AUTO_BYTES dumps = {0};
    sapq_error_t error = server->request_error;
    server->record = NULL;
    if (error.status == SAPQ_OK && receive_dumps(&server->callgrind, &dumps, &error) == SAPQ_OK) {
        take_dumps(dumps.data, &server->counts, record);
        record->instructions = server->counts;
    } else {
        g_strdelimit(error.message, ";", ',');
        add_warning(record, QUERY_TIME,
                    as_utf8(lasting_text("no instructions were counted: %s", error.message)));
    }
    return record;
}
