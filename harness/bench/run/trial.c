#include "bench/run/trial.h"

#include <time.h>
#include <unistd.h>

#include "base/machine.h"
#include "base/statistics.h"
#include "bench/cell/preflight.h"
#include "bench/cell/settings.h"
#include "bench/count/instructions.h"
#include "bench/measure/core_speed.h"
#include "bench/measure/repetition.h"
#include "bench/record/json.h"
#include "bench/record/merge.h"
#include "bench/record/warnings.h"

typedef struct round {
    const char *name; /* that no other round has, in any run */
    int32_t cpu;
} round_t;

/* The CPU is the one that the scheduler has found for this process, so shards on one machine stay apart. */
static round_t next_round(void) {
    struct timespec now;
    clock_gettime(CLOCK_REALTIME, &now);
    const uint64_t unique =
        mix((uint64_t)now.tv_sec * 1000000000 + (uint64_t)now.tv_nsec) ^ (uint64_t)getpid();
    return (round_t){lasting_text("%016" PRIx64, unique), current_cpu()};
}

void prepare_trial(trial_t *trial, bench_t *bench) {
    const cell_t *cell = trial->cell;
    sapq_error_t error;
    if (describe(cell->index, &(sapq_description_t){0}, &error) != SAPQ_OK ||
        check_limits(&bench->data, cell->index, cell->queries, &error) != SAPQ_OK ||
        (trial->workload->count == 0 && bench_workload(bench, cell, trial->workload, &error) != SAPQ_OK))
        trial->record->ending = ending_of_error(&error);
}

static void send_repetition(void *job, bytes_t *reply) {
    json_auto_t *repetition = record_to_json(run_repetition(job));
    g_autofree char *text = checked(json_dumps(repetition, JSON_COMPACT));
    bytes_append(reply, text, strlen(text));
}

static double seconds_spent(const trial_t *trial) {
    double seconds = 0;
    EACH_OF(repetition, trial->repetitions)
        seconds += repetition->seconds;
    return seconds;
}

typedef struct take {
    record_t *repetition; /* NULL after an interruption */
    double disturbance;   /* by how many times other programs may have slowed it */
} take_t;

/* `spent` are the seconds of earlier takes. */
static take_t take_in(round_t round, const trial_t *trial, const bench_t *bench, double spent) {
    const settings_t *settings = &trial->cell->settings;
    const int32_t cpu = settings->pins ? round.cpu : -1;
    if (settings->core_wait > 0) await_full_speed(cpu, (double)settings->core_wait);
    const double started = monotonic_seconds();
    limits_t limits = settings->limits;
    if (limits.seconds > 0) limits.seconds = fmax(limits.seconds - seconds_spent(trial) - spent, 1e-3);
    /* The input, the reference and the workloads are in the same memory. */
    if (has_default_memory_limit(settings))
        limits.bytes = greater(1, lesser(limits.bytes, spare_memory() / 10 * 9));
    repetition_job_t job = {trial->cell, &bench->data, trial->workload, (uint32_t)trial->repetitions.count,
                            cpu};
    AUTO_BYTES reply = {0};
    const ending_t ending = run_isolated(send_repetition, &job, limits, &reply);
    if (is_interrupted() && ending.status != STATUS_OK) return (take_t){0};
    json_auto_t *object = json_loadb(or_empty(reply.data), reply.length, 0, NULL);
    record_t *repetition = record_from_json(object);
    if (ending.status != STATUS_OK) {
        repetition->ending = ending;
    } else if (!object) {
        repetition->ending = (ending_t){STATUS_CRASHED, "its reply was garbled", false};
    }
    repetition->seconds = monotonic_seconds() - started;
    return (take_t){repetition,
                    fmax(repetition->preemption, settings->core_wait > 0 ? core_slowdown(cpu) : 1)};
}

/* Whether `seconds` more would leave the trial well within its time limit. */
static bool has_time_for(const trial_t *trial, double seconds) {
    const double limit = trial->cell->settings.limits.seconds;
    return limit == 0 || seconds_spent(trial) + seconds < limit / 2;
}

/* Of several takes it keeps the one that was least disturbed, or any that failed. */
static void repeat_in(round_t round, trial_t *trial, const bench_t *bench) {
    take_t kept = take_in(round, trial, bench, 0);
    if (!kept.repetition) return;
    double spent = kept.repetition->seconds;
    for (uint64_t retakes = 0; retakes < trial->cell->settings.retakes && is_ok(kept.repetition) &&
                               kept.disturbance > FAR_ABOVE && has_time_for(trial, 2 * spent);
         retakes++) {
        const take_t again = take_in(round, trial, bench, spent);
        if (!again.repetition) break;
        spent += again.repetition->seconds;
        if (!is_ok(again.repetition) || again.disturbance < kept.disturbance) kept = again;
    }
    record_t *repetition = kept.repetition;
    repetition->seconds = spent;
    trial->record->seconds = seconds_spent(trial) + repetition->seconds;
    APPEND(repetition->rounds, round.name);
    if (is_ok(repetition)) {
        APPEND(trial->repetitions, repetition);
    } else {
        trial->record->ending = repetition->ending;
    }
}

void repeat_trial(trial_t *trial, const bench_t *bench) {
    if (!is_over(trial)) repeat_in(next_round(), trial, bench);
}

static void conclude(const trial_t *trial) {
    merge_repetitions(trial->record, trial->repetitions);
    trial->record->plugins = plugins_behind(trial->record->spec);
}

void finish_trial(trial_t *trial, const bench_t *bench) {
    if (is_over(trial)) return;
    conclude(trial);
    if (trial->cell->settings.counts_instructions && !is_interrupted()) {
        begin_count(trial->cell, &bench->data, trial->workload, trial->record);
        end_count();
    }
}

static bool is_uncertain(const trial_t *trial) {
    g_autofree double *real_ns = allocate(trial->repetitions.count, sizeof *real_ns);
    for (timed_t timed = TIMED_BUILD; timed <= TIMED_QUERY; timed++) {
        EACH_OF(repetition, trial->repetitions)
            real_ns[repetition_at] = repetition->times[timed].each.items[0].real_ns;
        if (median_uncertainty(real_ns, trial->repetitions.count) > MOST_UNCERTAINTY) return true;
    }
    return false;
}

/* Whether the trial is to be repeated in the next round. Those that share its workload are compared with it,
 * so they all go on while one is uncertain. */
static bool goes_on(trials_t trials, const trial_t *trial) {
    const settings_t *settings = &trial->cell->settings;
    const size_t count = trial->repetitions.count;
    if (count < settings->repetitions || count >= most_repetitions(settings))
        return count < settings->repetitions;
    bool wanted = false;
    EACH(other, trials) {
        if (other->workload != trial->workload || is_over(other)) continue;
        if (!has_time_for(other, seconds_spent(other) / (double)greater(other->repetitions.count, 1)))
            return false;
        wanted = wanted || other->repetitions.count < settings->repetitions || is_uncertain(other);
    }
    return wanted;
}

bool run_counts(trials_t trials, const bench_t *bench, trial_listener_t changed, void *user) {
    bool goes_ahead = true;
    for (size_t next = 0;;) {
        for (; goes_ahead && next < trials.count; next++) {
            const trial_t *trial = &trials.items[next];
            if (is_over(trial)) continue;
            if (!has_idle_counter()) break;
            conclude(trial);
            begin_count(trial->cell, &bench->data, trial->workload, trial->record);
        }
        const record_t *counted = end_count();
        if (!counted) return goes_ahead;
        EACH(trial, trials) {
            if (trial->record == counted) goes_ahead = changed(user, trial) && goes_ahead;
        }
    }
}

bool run_rounds(trials_t trials, const bench_t *bench, trial_listener_t changed, void *user) {
    g_autofree bool *repeats = allocate(trials.count, sizeof *repeats);
    /* Every other round runs backwards, so that no cell is always the earlier of a pair. */
    for (bool any = true, backwards = false; any; backwards = !backwards) {
        const round_t round = next_round();
        any = false;
        for (size_t at = 0; at < trials.count; at++)
            repeats[at] = !is_over(&trials.items[at]) && goes_on(trials, &trials.items[at]);
        for (size_t step = 0; step < trials.count; step++) {
            const size_t at = backwards ? trials.count - 1 - step : step;
            trial_t *trial = &trials.items[at];
            const settings_t *settings = &trial->cell->settings;
            /* Counting would disturb the timings, so it waits until all are done. */
            if (is_over(trial) || (!repeats[at] && settings->counts_instructions)) continue;
            any = true;
            if (repeats[at]) repeat_in(round, trial, bench);
            if (!settings->counts_instructions &&
                (!repeats[at] || trial->repetitions.count >= most_repetitions(settings)))
                finish_trial(trial, bench);
            if (!changed(user, trial)) return false;
        }
    }
    return true;
}
