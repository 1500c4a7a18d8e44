/* Runs a sweep. Each input gets a process that loads it once, and that forks again for each repetition, so
 * that neither a bad input nor a bad structure takes more than its own cells with it. */
#include "base/files.h"
#include "base/plugins.h"
#include "measure/preflight.h"
#include "measure/settings.h"
#include "results/result_file.h"
#include "sweep/sweep.h"

/* Shared between the sweep and the process of the input in hand. */
typedef struct progress {
    uint64_t next; /* the first cell not yet settled */
    uint64_t kept, skipped, failed;
    double started, weight_run, weight_left;
    sapq_error_t fatal; /* set if a result could not be stored */
} progress_t;

typedef struct run {
    const sweep_t *sweep;
    const char *folder;
    bool redo_failed;
    progress_t *progress;
    uint64_t end; /* of the cells on the input in hand */
} run_t;

static bool same_text(const char *left, const char *right) {
    return left == right || (left && right && strcmp(left, right) == 0);
}

static bool same_input(const data_request_t *left, const data_request_t *right) {
    return same_text(left->name, right->name) && left->kind == right->kind &&
           same_text(left->format, right->format) && same_text(left->keep, right->keep) &&
           left->length == right->length;
}

static bool same_workload(const cell_t *left, const cell_t *right) {
    const workload_request_t *first = &left->workload, *second = &right->workload;
    return first->query == second->query && first->patterns == second->patterns &&
           first->pattern_length == second->pattern_length && first->range == second->range &&
           first->seed == second->seed && left->settings.reference_limit == right->settings.reference_limit;
}

/* A rough cost, for the time left: its timings, and a build at some tens of nanoseconds a symbol. Until a
 * cell has run, its size is that of its axis, or a guess. */
static double weight_of(const planned_cell_t *planned, double size) {
    const settings_t *settings = &planned->cell.settings;
    if (isnan(size)) size = planned->size > 0 ? (double)planned->size : 1 << 22;
    return (double)settings->repetitions * (0.01 + 10 * settings->min_seconds + 8e-8 * size);
}

/* Covers all that a cell's figures depend on beyond its identity. */
static char *fingerprint(const cell_t *cell, uint64_t input_hash) {
    const settings_t *settings = &cell->settings;
    AUTO_FREE char *events = json_dumps(settings->events, JSON_COMPACT);
    /* The default limit follows the machine, and shards on different machines must agree. */
    const uint64_t memory =
        settings->limits.bytes == default_cell().settings.limits.bytes ? 0 : settings->limits.bytes;
    AUTO_FREE char *all = formatted("%" PRIu64 " %" PRIu64 " %g %g %" PRIu64 " %" PRIu64 " %s",
                                    cell->workload.seed, settings->repetitions, settings->min_seconds,
                                    settings->limits.seconds, memory, settings->reference_limit, events);
    return formatted("%016" PRIx64, hash_bytes(mix(input_hash) ^ code_hash(cell->index), all, strlen(all)));
}

static void count_outcome(const run_t *run, const json_t *outcome, bool was_kept) {
    progress_t *progress = run->progress;
    const planned_cell_t *planned = &run->sweep->cells[progress->next++];
    progress->kept += was_kept;
    progress->skipped += text_is(outcome, "status", "skipped");
    progress->failed += outcome_is_failure(outcome);
    progress->weight_left -= weight_of(planned, NAN);
    progress->weight_run += was_kept ? 0 : weight_of(planned, number_of(outcome, "n"));
    if (was_kept && !outcome_is_failure(outcome)) return;
    const double left = progress->weight_run > 0 ? fmax(0, (monotonic_seconds() - progress->started) *
                                                               progress->weight_left / progress->weight_run)
                                                 : 0;
    AUTO_FREE char *identity = cell_identity(outcome);
    say("[%" PRIu64 "/%" PRIu64 ", %.0f:%02.0f left] %s: %s%s%s%s", progress->next, run->sweep->count,
        floor(left / 60), floor(fmod(left, 60)), identity, text_of(outcome, "status"),
        was_kept ? " in an earlier run" : "", text_of(outcome, "reason")[0] ? ": " : "",
        text_of(outcome, "reason"));
}

/* Returns the stored outcome of the same cell, or NULL. The caller owns it. */
static json_t *stored_twin(const run_t *run, const json_t *outcome) {
    AUTO_FREE char *path = cell_path(run->folder, outcome);
    json_auto_t *stored = json_array();
    read_result_file(path, stored, NULL);
    return json_incref(json_array_get(stored, 0));
}

static bool settle(const run_t *run, json_t *outcome) {
    sapq_error_t error;
    if (store_outcome(run->folder, outcome, &error) != SAPQ_OK) {
        run->progress->fatal = error;
        return false;
    }
    count_outcome(run, outcome, false);
    return true;
}

/* The workload of the last cell that ran, which the next may share. */
typedef struct prepared {
    const cell_t *cell;
    workload_t workload;
} prepared_t;

static sapq_status_t prepare(const cell_t *cell, bench_t *bench, prepared_t *prepared, sapq_error_t *error) {
    SAPQ_TRY(describe(cell->index, &(sapq_description_t){0}, error));
    SAPQ_TRY(check_limits(&bench->data, cell->index, SAPQ_SET(cell->workload.query), error));
    if (prepared->cell && same_workload(prepared->cell, cell)) return SAPQ_OK;
    workload_free(&prepared->workload);
    prepared->cell = NULL;
    SAPQ_TRY(bench_workload(bench, cell, &prepared->workload, error));
    prepared->cell = cell;
    return SAPQ_OK;
}

static void measure_cell(const cell_t *cell, bench_t *bench, prepared_t *prepared, json_t *outcome) {
    sapq_error_t error;
    if (prepare(cell, bench, prepared, &error) != SAPQ_OK) outcome_fail(outcome, &error);
    for (uint64_t repetition = 0; repetition < cell->settings.repetitions; repetition++)
        outcome_repeat(outcome, cell, bench, &prepared->workload);
    outcome_finish(outcome);
}

/* Returns nothing, or the status that befalls the input's remaining cells. */
static json_t *run_input(void *user) {
    const run_t *run = user;
    json_t *failure = json_object();
    AUTO_BENCH bench = {0};
    prepared_t prepared = {0};
    sapq_error_t error;
    if (bench_load(&bench, &run->sweep->cells[run->progress->next].cell.data, &error) != SAPQ_OK) {
        outcome_fail(failure, &error);
        return failure;
    }
    for (bool stored = true; stored && run->progress->next < run->end;) {
        const planned_cell_t *planned = &run->sweep->cells[run->progress->next];
        json_auto_t *outcome = planned_outcome(planned, &bench), *twin = stored_twin(run, outcome);
        AUTO_FREE char *print = fingerprint(&planned->cell, bench.hash);
        if (text_is(twin, "fingerprint", print) && !(run->redo_failed && outcome_is_failure(twin))) {
            count_outcome(run, twin, true);
            continue;
        }
        set_text(outcome, "fingerprint", print);
        measure_cell(&planned->cell, &bench, &prepared, outcome);
        stored = settle(run, outcome);
    }
    workload_free(&prepared.workload);
    return failure;
}

/* Figures already measured are not given up just because their input cannot be read today. */
static void fail_remaining(const run_t *run, json_t *failure) {
    while (run->progress->next < run->end && run->progress->fatal.status == SAPQ_OK) {
        json_auto_t *outcome = planned_outcome(&run->sweep->cells[run->progress->next], NULL),
                    *twin = stored_twin(run, outcome);
        json_object_update(outcome, failure);
        if (text_is(twin, "status", "ok")) {
            count_outcome(run, outcome, false);
        } else {
            settle(run, outcome);
        }
    }
}

sapq_status_t run_sweep(const sweep_t *sweep, const char *folder, bool redo_failed, sapq_error_t *error) {
    SAPQ_TRY(make_directories(folder, error));
    progress_t *progress = shared_memory(sizeof *progress);
    run_t run = {sweep, folder, redo_failed, progress, 0};
    progress->started = monotonic_seconds();
    for (uint64_t at = 0; at < sweep->count; at++)
        progress->weight_left += weight_of(&sweep->cells[at], NAN);
    code_hash(""); /* read the program once, not in every child */
    while (progress->next < sweep->count) {
        const data_request_t *input = &sweep->cells[progress->next].cell.data;
        for (run.end = progress->next;
             run.end < sweep->count && same_input(input, &sweep->cells[run.end].cell.data);)
            run.end++;
        json_auto_t *failure = run_isolated(run_input, &run, (limits_t){0});
        fail_remaining(&run, failure);
        if (progress->fatal.status != SAPQ_OK)
            return SAPQ_FAIL(error, progress->fatal.status,
                             "%s. The finished cells are safe: run the sweep again to resume",
                             progress->fatal.message);
    }
    say("%" PRIu64 " cells in %s: %" PRIu64 " ok, %" PRIu64 " skipped, %" PRIu64 " failed; %" PRIu64
        " kept from an earlier run",
        sweep->count, folder, sweep->count - progress->skipped - progress->failed, progress->skipped,
        progress->failed, progress->kept);
    return progress->failed == 0 ? SAPQ_OK : SAPQ_FAIL(error, SAPQ_ERR_SYSTEM, "%s", "");
}
