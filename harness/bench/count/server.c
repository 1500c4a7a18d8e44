#include "bench/count/server.h"

#include <sys/socket.h>
#include <unistd.h>

#include "bench/count/callgrind.h"
#include "bench/count/job.h"
#include "bench/measure/replay.h"

enum { MOST_COLD_QUERIES = 64 };

/* Callgrind switches each thread's collection apart. It is on at first, and is switched off for this thread
 * alone, so that the threads which a build starts are counted too. */
static void start_instrumentation(void) {
    CALLGRIND_START_INSTRUMENTATION;
    CALLGRIND_TOGGLE_COLLECT;
    CALLGRIND_ZERO_STATS;
}

static void dump_phase(void *user, const sapq_phase_t *phase) {
    CALLGRIND_TOGGLE_COLLECT;
    (void)user;
    char name[256];
    snprintf(name, sizeof name, "phase %" PRIu32 " %s", phase->depth, phase->name);
    CALLGRIND_DUMP_STATS_AT(name);
    CALLGRIND_TOGGLE_COLLECT;
}

static sapq_status_t build_with_dumps(const data_t *data, const char *spec, uint32_t queries,
                                      sapq_structure_t **structure, sapq_error_t *error) {
    const sapq_options_t options = {registry(), dump_phase, NULL};
    CALLGRIND_TOGGLE_COLLECT;
    const sapq_status_t status = data_build(data, spec, queries, &options, structure, error);
    CALLGRIND_TOGGLE_COLLECT;
    CALLGRIND_DUMP_STATS_AT("unused");
    return status;
}

static void flush_caches(void) {
    static volatile char flusher[COUNTING_CACHE_BYTES];
    for (size_t at = 0; at < sizeof flusher; at += 64)
        (void)flusher[at];
}

/* With `cold`, each query starts on empty caches, and so misses once for every line that it touches. */
static void count_queries(const sapq_structure_t *structure, const workload_t *workload, bool cold,
                          const char *name) {
    /* This aligns the stack below it too, so that a query touches the same lines in every run. */
    _Alignas(64) lap_t aligned;
    lap_t *lap = &aligned;
    lap->stretch = (bytes_t){0};
    const uint64_t count =
        cold ? lesser(workload->count, structure ? MOST_COLD_QUERIES : 1) : workload->count;
    for (uint64_t first = 0; first < count; first += lap->count) {
        stage_lap(lap, workload, first, cold ? 1 : count - first);
        if (cold) flush_caches();
        CALLGRIND_TOGGLE_COLLECT;
        run_bare_lap(lap, structure);
        CALLGRIND_TOGGLE_COLLECT;
    }
    bytes_free(&lap->stretch);
    CALLGRIND_DUMP_STATS_AT(lasting_text("%s%s%" PRIu64, structure ? "" : IDLE_DUMP, name, count));
}

static void count_with_idle(const sapq_structure_t *structure, const workload_t *workload, bool cold,
                            const char *name) {
    count_queries(structure, workload, cold, name);
    count_queries(NULL, workload, cold, name);
}

/* The checked pass comes first, so that nothing is counted that happens only once. */
static sapq_status_t count_exactly(const sapq_structure_t *structure, workload_t *workload,
                                   sapq_error_t *error) {
    AUTO_RUNNER runner = new_runner(structure, workload);
    recording_t recording = {0};
    if (sapq_structure_inner(structure)) {
        record_inner_calls(&runner, INFINITY, &recording);
    } else {
        run_untimed(&runner, INFINITY);
    }
    if (runner.mistake) return SAPQ_FAIL(error, SAPQ_ERR_SYSTEM, "%s", runner.mistake);
    count_with_idle(structure, workload, false, QUERIES_DUMP);
    count_with_idle(structure, workload, true, LINES_DUMP);
    for (sapq_query_t query = 0; query < SAPQ_QUERY_END; query++) {
        if (recording.requests[query].length == 0) continue;
        __attribute__((cleanup(workload_free))) workload_t calls = recorded_calls(&recording, query);
        count_with_idle(recording.inner, &calls, false, INNER_DUMP);
    }
    return SAPQ_OK;
}

static void toggle_collection(void) {
    CALLGRIND_TOGGLE_COLLECT;
}

/* The first queries bring the simulated caches to their steady state, and as many more are counted. */
static sapq_status_t count_in_steady_state(const sapq_structure_t *structure, workload_t *workload,
                                           uint64_t count, sapq_error_t *error) {
    AUTO_RUNNER runner = new_runner(structure, workload);
    if (!run_checked(&runner, count) || !run_watched(&runner, count, toggle_collection))
        return SAPQ_FAIL(error, SAPQ_ERR_SYSTEM, "wrong answer: %s", runner.mistake);
    CALLGRIND_DUMP_STATS_AT(lasting_text(QUERIES_DUMP "%" PRIu64, count));
    return SAPQ_OK;
}

static sapq_status_t count_job(counting_job_t *job, sapq_error_t *error) {
    EACH_OF(path, job->plugins)
        SAPQ_TRY(load_plugin(path, error));
    SAPQ_TRY(describe(job->index, &(sapq_description_t){0}, error));

    sapq_structure_t *structure = NULL;
    SAPQ_TRY(build_with_dumps(&job->data, job->index, job->queries, &structure, error));
    if (job->steady_queries > 0)
        return count_in_steady_state(structure, &job->workload, job->steady_queries, error);
    return count_exactly(structure, &job->workload, error);
}

static void serve_job(void *job_file, bytes_t *failure) {
    counting_job_t job = {0};
    sapq_error_t error;
    if (!read_counting_job(*(const int *)job_file, &job)) {
        bytes_printf(failure, "no memory for the input");
    } else if (count_job(&job, &error) != SAPQ_OK) {
        bytes_printf(failure, "%s", error.message);
    }
}

void serve_counts(int job_file) {
    start_instrumentation();
    for (counting_message_t message; recv(STDIN_FILENO, &message, sizeof message, 0) == sizeof message;) {
        AUTO_BYTES failure = {0};
        const ending_t ending = run_isolated(serve_job, &job_file, (limits_t){message.seconds, 0}, &failure);
        snprintf(message.failure, sizeof message.failure, "%s",
                 or_empty(ending.reason ? ending.reason : failure.data));
        send(STDIN_FILENO, &message, sizeof message, MSG_NOSIGNAL);
    }
}
