/* Runs a sweep. Each input gets a process that loads it once, and that forks again for each repetition, so
 * that neither a bad input nor a bad structure takes more than its own cells with it. */
#include "base/files.h"
#include "bench/cell/settings.h"
#include "bench/count/instructions.h"
#include "bench/measure/core_speed.h"
#include "bench/record/result_file.h"
#include "bench/run/partial.h"
#include "bench/run/progress.h"
#include "bench/run/trial.h"

/* What the process of an input leaves for the sweep. */
typedef struct errors {
    sapq_error_t loading, storing;
} errors_t;

typedef struct run {
    sweep_t sweep;
    const char *folder;
    bool redo_failed;
    progress_t *progress;
    errors_t *errors;
    size_t begin, end; /* the cells on the input in hand */
} run_t;

enum { MOST_HELD_WORKLOADS = 8 };

/* Trials that are timed, and wait for their counts of instructions. A comparison may have a single cell, so
 * several are gathered to keep all CPUs busy. */
typedef struct backlog {
    trials_t trials;
    workload_t workloads[MOST_HELD_WORKLOADS];
    size_t workload_count;
} backlog_t;

static void backlog_clear(backlog_t *backlog) {
    for (size_t at = 0; at < backlog->workload_count; at++)
        workload_free(&backlog->workloads[at]);
    *backlog = (backlog_t){0};
}

static bool same_input(const data_request_t *left, const data_request_t *right) {
    return same_text(left->name, right->name) && left->kind == right->kind &&
           same_text(left->format, right->format) && same_text(left->keep, right->keep) &&
           same_text(left->separator, right->separator) && left->is_joined == right->is_joined &&
           left->length == right->length;
}

/* Covers all that a cell's figures depend on beyond its identity. */
static const char *fingerprint(const cell_t *cell, uint64_t input_hash) {
    const settings_t *settings = &cell->settings;
    /* The default limit follows the machine, and shards on different machines must agree. */
    const uint64_t memory = has_default_memory_limit(settings) ? 0 : settings->limits.bytes;
    g_autofree char *all =
        formatted("%" PRIu64 " %" PRIu64 " %g %g %" PRIu64 " %" PRIu64 " %s %d %d %" PRIu64 " %" PRIu64
                  " %" PRIu64 " %" PRIu64,
                  cell->workload.seed, settings->repetitions, settings->min_seconds, settings->limits.seconds,
                  memory, settings->reference_limit, joined(settings->events, ","), settings->pins,
                  settings->counts_instructions, cell->workload.file ? cell->workload.file->hash : 0,
                  most_repetitions(settings), settings->retakes, settings->core_wait);
    return lasting_text("%016" PRIx64,
                        hash_bytes(mix(input_hash) ^ code_hash(cell->index), all, strlen(all)));
}

/* Returns the stored record of the same cell, or NULL. */
static const record_t *stored_twin(const run_t *run, const record_t *record) {
    records_t stored = {0};
    read_result_file(cell_path(run->folder, "cells", record), &stored, NULL);
    return stored.count > 0 ? stored.items[0] : NULL;
}

static bool has_stored(const run_t *run, sapq_status_t status, const sapq_error_t *error) {
    if (status != SAPQ_OK) run->errors->storing = *error;
    return status == SAPQ_OK;
}

static bool settle(const run_t *run, size_t cell, record_t *record) {
    sapq_error_t error;
    if (!has_stored(run, store_record(run->folder, record, &error), &error)) return false;
    remove_partial(run->folder, record);
    note_settled(run->progress, cell, record, false);
    return true;
}

static bool store_trial(void *user, const trial_t *trial) {
    const run_t *run = user;
    /* A planned cell begins with its cell. */
    const size_t cell = (size_t)((const planned_cell_t *)trial->cell - run->sweep.items);
    sapq_error_t error;
    note_repetition(run->progress, cell, trial->record, trial->repetitions.count);
    return is_over(trial)
               ? settle(run, cell, trial->record)
               : has_stored(run, store_partial(run->folder, trial->record, trial->repetitions, &error),
                            &error);
}

/* Returns the stored record of the trial's cell if that is still good, or else NULL. */
static const record_t *kept_twin(const run_t *run, const trial_t *trial) {
    const record_t *twin = stored_twin(run, trial->record);
    return twin && same_text(twin->fingerprint, trial->record->fingerprint) &&
                   !(run->redo_failed && is_failure(twin->ending))
               ? twin
               : NULL;
}

/* Whether a trial that has no result to keep is about to begin at its first round. With one repetition, a
 * cell that has no result may just not have had its turn. */
static bool starts_afresh(const run_t *run, const trial_t *trial) {
    return !is_over(trial) && trial->repetitions.count == 0 &&
           (trial->cell->settings.repetitions > 1 || stored_twin(run, trial->record));
}

/* A cell whose data is shorter than its n is skipped, and not measured under a size that it lacks. */
static void prepare_planned(const planned_cell_t *planned, trial_t *trial, bench_t *bench) {
    const uint64_t count = data_count(&bench->data);
    if (count >= planned->size) {
        prepare_trial(trial, bench);
        return;
    }
    trial->record->ending = (ending_t){
        .status = STATUS_SKIPPED,
        .reason = lasting_text("n is %" PRIu64 ", and the data ends at %" PRIu64, planned->size, count)};
}

/* Times the cells [begin, end), which share a workload. Ratios need shared rounds, so if one of them starts
 * afresh, all do. Returns false if a result could not be stored. */
static bool run_comparison(run_t *run, size_t begin, size_t end, bench_t *bench, backlog_t *backlog) {
    workload_t *workload = &backlog->workloads[backlog->workload_count++];
    g_autofree const record_t **kept = allocate(end - begin, sizeof(const record_t *));
    trials_t all = {0}, to_run = {0};
    bool restarts = false;
    for (size_t at = 0; at < end - begin; at++) {
        const planned_cell_t *planned = &run->sweep.items[begin + at];
        trial_t *trial = APPEND(
            all, (trial_t){
                     .cell = &planned->cell, .workload = workload, .record = planned_record(planned, bench)});
        trial->record->fingerprint = fingerprint(trial->cell, bench->hash);
        trial->repetitions = read_partial(run->folder, trial->record);
        kept[at] = kept_twin(run, trial);
        if (kept[at]) continue;
        prepare_planned(planned, trial, bench);
        restarts = restarts || starts_afresh(run, trial);
    }
    for (size_t at = 0; at < all.count; at++) {
        trial_t *trial = &all.items[at];
        /* Repetitions beside a result are those of a restart that was cut short. */
        const bool is_retimed = kept[at] && is_ok(kept[at]) && (restarts || trial->repetitions.count > 0);
        if (kept[at] && !is_retimed) {
            note_settled(run->progress, begin + at, kept[at], true);
            continue;
        }
        /* One round may have been cut short, and the others can still be paired. */
        if (restarts && trial->repetitions.count > 1) trial->repetitions = (records_t){0};
        if (is_retimed) prepare_trial(trial, bench);
        if (is_over(trial) && !settle(run, begin + at, trial->record)) return false;
        APPEND(to_run, *trial);
    }
    if (!run_rounds(to_run, bench, store_trial, run)) return false;
    EACH(trial, to_run) {
        if (!is_over(trial)) APPEND(backlog->trials, *trial);
    }
    return true;
}

static void run_input(void *user, bytes_t *reply) {
    (void)reply;
    run_t *run = user;
    const planned_cell_t *cells = run->sweep.items;
    AUTO_BENCH bench = {0};
    sapq_error_t error;
    if (bench_load(&bench, &cells[run->begin].cell.data, &error) != SAPQ_OK) {
        run->errors->loading = error;
        return;
    }
    __attribute__((cleanup(backlog_clear))) backlog_t backlog = {0};
    for (size_t begin = run->begin, end = begin; begin < run->end; begin = end) {
        while (end < run->end && cells[end].comparison == cells[begin].comparison)
            end++;
        if (!run_comparison(run, begin, end, &bench, &backlog)) return;
        if (backlog.trials.count > 0 && backlog.workload_count < MOST_HELD_WORKLOADS && end < run->end)
            continue;
        if (!run_counts(backlog.trials, &bench, store_trial, run)) return;
        backlog_clear(&backlog);
    }
}

/* Figures already measured are not given up just because their input cannot be read today. */
static void fail_remaining(const run_t *run, ending_t ending) {
    for (size_t cell = run->begin; cell < run->end && run->errors->storing.status == SAPQ_OK; cell++) {
        if (is_settled(run->progress, cell)) continue;
        record_t *record = planned_record(&run->sweep.items[cell], NULL);
        const record_t *twin = stored_twin(run, record);
        sapq_error_t error;
        record->ending = ending;
        if ((twin && is_ok(twin)) || has_stored(run, store_record(run->folder, record, &error), &error))
            note_settled(run->progress, cell, record, false);
    }
}

sapq_status_t run_sweep(sweep_t sweep, const char *folder, bool redo_failed, sapq_error_t *error) {
    SAPQ_TRY(check_folder(folder, error));
    errors_t *errors = shared_memory(sizeof *errors);
    run_t run = {sweep, folder, redo_failed, begin_progress(sweep), errors, 0, 0};
    code_hash(""); /* read the program once, not in every child */
    share_full_speed();
    size_t counted = 0;
    EACH(planned, sweep)
        counted += planned->cell.settings.counts_instructions;
    /* Once for all the inputs. If it fails, each cell says why. */
    start_counting(counted, NULL);
    for (; run.begin < sweep.count; run.begin = run.end) {
        while (run.end < sweep.count &&
               same_input(&sweep.items[run.begin].cell.data, &sweep.items[run.end].cell.data))
            run.end++;
        errors->loading.status = SAPQ_OK;
        const ending_t ending = run_isolated(run_input, &run, (limits_t){0}, NULL);
        fail_remaining(&run, errors->loading.status == SAPQ_OK ? ending : ending_of_error(&errors->loading));
        if (errors->storing.status != SAPQ_OK)
            return SAPQ_FAIL(error, errors->storing.status,
                             "%s. The finished cells are safe: run the sweep again to resume",
                             errors->storing.message);
    }
    return end_progress(run.progress, folder) == 0 ? SAPQ_OK : SAPQ_FAIL(error, SAPQ_ERR_SYSTEM, "%s", "");
}
