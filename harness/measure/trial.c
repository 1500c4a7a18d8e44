#include "measure/trial.h"

#include <time.h>
#include <unistd.h>

#include "base/machine.h"
#include "measure/instructions.h"
#include "measure/preflight.h"
#include "measure/sample.h"
#include "measure/settings.h"
#include "record/json.h"
#include "record/merge.h"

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
        trial->record->verdict = verdict_of_error(&error);
}

static void send_sample(void *job, bytes_t *reply) {
    json_auto_t *sample = record_to_json(take_sample(job));
    AUTO_FREE char *text = checked(json_dumps(sample, JSON_COMPACT));
    bytes_append(reply, text, strlen(text));
}

static double seconds_spent(const trial_t *trial) {
    double seconds = 0;
    EACH_OF(sample, trial->samples)
        seconds += sample->seconds;
    return seconds;
}

static void repeat_in(round_t round, trial_t *trial, const bench_t *bench) {
    const settings_t *settings = &trial->cell->settings;
    const double started = monotonic_seconds();
    limits_t limits = settings->limits;
    if (limits.seconds > 0) limits.seconds = fmax(limits.seconds - seconds_spent(trial), 1e-3);
    /* The input, the reference and the workloads are in the same memory. */
    if (has_default_memory_limit(settings))
        limits.bytes = greater(1, lesser(limits.bytes, spare_memory() / 10 * 9));
    sample_job_t job = {trial->cell, &bench->data, trial->workload, (uint32_t)trial->samples.count,
                        settings->pins ? round.cpu : -1};
    AUTO_BYTES reply = {0};
    const verdict_t ending = run_isolated(send_sample, &job, limits, &reply);
    if (is_interrupted() && ending.status != STATUS_OK) return;
    json_auto_t *object = json_loadb(or_empty(reply.data), reply.length, 0, NULL);
    record_t *sample = record_from_json(object);
    if (ending.status != STATUS_OK) {
        sample->verdict = ending;
    } else if (!object) {
        sample->verdict = (verdict_t){STATUS_CRASHED, "its reply was garbled", false};
    }
    sample->seconds = monotonic_seconds() - started;
    trial->record->seconds = seconds_spent(trial) + sample->seconds;
    APPEND(sample->rounds, round.name);
    if (is_ok(sample)) {
        APPEND(trial->samples, sample);
    } else {
        trial->record->verdict = sample->verdict;
    }
}

void repeat_trial(trial_t *trial, const bench_t *bench) {
    if (!is_over(trial)) repeat_in(next_round(), trial, bench);
}

void finish_trial(trial_t *trial, const bench_t *bench) {
    if (is_over(trial)) return;
    merge_samples(trial->record, trial->samples);
    trial->record->plugins = plugins_behind(trial->record->spec);
    if (trial->cell->settings.counts_instructions && !is_interrupted())
        count_instructions(trial->cell, &bench->data, trial->workload, trial->record);
}

bool run_rounds(trials_t trials, const bench_t *bench, bool (*repeated)(void *user, const trial_t *trial),
                void *user) {
    /* Every other round runs backwards, so that no cell is always the earlier of a pair. */
    for (bool any = true, backwards = false; any; backwards = !backwards) {
        const round_t round = next_round();
        any = false;
        for (size_t at = 0; at < trials.count; at++) {
            trial_t *trial = &trials.items[backwards ? trials.count - 1 - at : at];
            if (is_over(trial)) continue;
            any = true;
            /* Counting takes long, so it waits for a round of its own and does not part the last pairs. */
            const settings_t *settings = &trial->cell->settings;
            const bool was_timed = trial->samples.count >= settings->repetitions;
            if (!was_timed) repeat_in(round, trial, bench);
            if (was_timed ||
                (trial->samples.count >= settings->repetitions && !settings->counts_instructions))
                finish_trial(trial, bench);
            if (!repeated(user, trial)) return false;
        }
    }
    return true;
}
