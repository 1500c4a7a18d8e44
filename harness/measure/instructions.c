#include "measure/instructions.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <sys/mman.h>
#include <sys/socket.h>
#include <unistd.h>

#include "base/files.h"
#include "base/machine.h"
#include "measure/callgrind.h"
#include "measure/counting_job.h"
#include "measure/counting_server.h"
#include "record/warnings.h"

/* Queries are taken until their items and the words of their patterns reach MOST_WORK. */
enum { FEWEST_QUERIES = 4, MOST_QUERIES = 512, MOST_WORK = 1 << 16 };

/* Each holds a structure of its own while it counts, so more would strain the memory. */
enum { MOST_SERVERS = 4 };

/* Its files have no names, so nothing is left of them after a kill. */
typedef struct server {
    bool tried;
    sapq_error_t start_error;
    int socket, job_file, dump_file, log_file;
    record_t *record; /* that it counts for; NULL while it is idle */
    instructions_t counts;
    uint64_t request_number;
    sapq_error_t request_error;
} server_t;

static server_t servers[MOST_SERVERS];

static size_t server_count(void) {
    static size_t count;
    if (count == 0) count = lesser(allowed_cpus(), MOST_SERVERS);
    return count;
}

static sapq_status_t start_server(server_t *server, sapq_error_t *error) {
    SAPQ_TRY(check_callgrind(error));
    server->job_file = memfd_create("sapq job", 0);
    server->dump_file = memfd_create("sapq counts", 0);
    server->log_file = memfd_create("sapq log", 0);
    if (server->job_file < 0 || server->dump_file < 0 || server->log_file < 0 ||
        fcntl(server->log_file, F_SETFL, O_APPEND) != 0)
        return SAPQ_FAIL(error, SAPQ_ERR_SYSTEM, "cannot make a file in memory: %s", strerror(errno));
    const char *const options[] = {lasting_text("--log-fd=%d", server->log_file), "--combine-dumps=yes",
                                   "--dump-line=no",
                                   lasting_text("--callgrind-out-file=%s",
                                                path_of_descriptor(server->dump_file)),
                                   NULL},
                      *const arguments[] = {COUNTING_COMMAND, lasting_text("%d", server->job_file), NULL};
    return start_helper(callgrind_command(COUNTING_CACHE_BYTES, options, arguments), &server->socket, error);
}

static sapq_status_t start_once(server_t *server, sapq_error_t *error) {
    if (!server->tried)
        at_place(start_server(server, &server->start_error), &server->start_error,
                 "counting instructions needs valgrind");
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

static sapq_status_t callgrind_ended(const server_t *server, sapq_error_t *error) {
    return SAPQ_FAIL(error, SAPQ_ERR_SYSTEM, "callgrind ended%s",
                     callgrind_reason(path_of_descriptor(server->log_file)));
}

static sapq_status_t send_request(server_t *server, const counting_job_t *job, double seconds,
                                  sapq_error_t *error) {
    server->request_number = (uint64_t)(monotonic_seconds() * 1e9);
    const counting_message_t request = {.number = server->request_number, .seconds = seconds};
    SAPQ_TRY(start_once(server, error));
    if (!write_counting_job(server->job_file, job) || ftruncate(server->dump_file, 0) != 0)
        return SAPQ_FAIL(error, SAPQ_ERR_SYSTEM, "cannot pass on the input: %s", strerror(errno));
    return send(server->socket, &request, sizeof request, MSG_NOSIGNAL) == sizeof request
               ? SAPQ_OK
               : callgrind_ended(server, error);
}

/* A process that was killed while it waited leaves its reply for the next, so replies are numbered. */
static sapq_status_t receive_reply(const server_t *server, sapq_error_t *error) {
    counting_message_t reply = {0};
    while (reply.number != server->request_number) {
        if (is_interrupted() || recv(server->socket, &reply, sizeof reply, 0) != sizeof reply)
            return callgrind_ended(server, error);
    }
    const char *reason = callgrind_reason(path_of_descriptor(server->log_file));
    /* What a server that lives has logged is of this cell alone. */
    if (ftruncate(server->log_file, 0) == 0 && !reply.failure[0]) return SAPQ_OK;
    return SAPQ_FAIL(error, SAPQ_ERR_SYSTEM, "%s%s", reply.failure, reason);
}

/* Waits until a server is done with its record. Returns NULL if none has one. */
static server_t *first_done(void) {
    struct pollfd sockets[MOST_SERVERS];
    server_t *busy = NULL;
    for (size_t at = 0; at < MOST_SERVERS; at++) {
        server_t *server = &servers[at];
        if (server->record && (server->request_error.status != SAPQ_OK || is_interrupted())) return server;
        sockets[at] = (struct pollfd){server->record ? server->socket : -1, POLLIN, 0};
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
    counting_job_t job = {cell->index, cell->queries, plugin_paths(), *data, {0}};
    server->record = record;
    server->counts = record->instructions;
    take_queries(&job.workload, workload, &server->counts);
    server->request_error.status =
        send_request(server, &job, cell->settings.limits.seconds, &server->request_error);
    workload_free(&job.workload);
}

record_t *end_count(void) {
    server_t *server = first_done();
    if (!server) return NULL;
    record_t *record = server->record;
    AUTO_BYTES dumps = {0};
    sapq_error_t error = server->request_error;
    server->record = NULL;
    if (error.status == SAPQ_OK && receive_reply(server, &error) == SAPQ_OK &&
        read_file(path_of_descriptor(server->dump_file), &dumps, &error) == SAPQ_OK) {
        take_dumps(dumps.data, &server->counts, record);
        record->instructions = server->counts;
    } else {
        for (char *semicolon = NULL; (semicolon = strchr(error.message, ';'));)
            *semicolon = ',';
        add_warning(record, QUERY_TIME,
                    as_utf8(lasting_text("no instructions were counted: %s", error.message)));
    }
    return record;
}
