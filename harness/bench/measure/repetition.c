#include "bench/measure/repetition.h"

#include "base/machine.h"
#include "base/processor.h"
#include "bench/measure/build_cost.h"
#include "bench/measure/floor.h"
#include "bench/measure/neighbours.h"
#include "bench/measure/replay.h"
#include "bench/record/warnings.h"

enum { MOST_PATHS_SAMPLED = 1 << 16, MOST_QUERIES_TALLIED = 512 };

static void note_paths(record_t *repetition, const sapq_structure_t *structure, const workload_t *workload) {
    const uint64_t count = lesser(MOST_PATHS_SAMPLED, workload->patterns.length / sizeof(sapq_pattern_t));
    for (uint64_t at = 0; at < count; at++) {
        const char *path = sapq_pattern_path(structure, pattern_at(workload, at));
        if (path) add_to_named(&repetition->paths, path, 1 / (double)count);
    }
}

/* Asks the workload's first queries again for each structure of the nest that counts its steps. */
static void note_steps(record_t *repetition, sapq_structure_t *outermost, runner_t *timed) {
    const uint64_t count = lesser(MOST_QUERIES_TALLIED, timed->workload->count);
    const char *level = "";
    for (sapq_structure_t *structure = outermost; structure && !timed->mistake;
         structure = sapq_structure_inner(structure)) {
        AUTO_RUNNER runner = new_runner(outermost, timed->workload);
        sapq_operations_t steps;
        sapq_structure_count_steps(structure, &steps);
        if (steps.kinds > 0 && !run_checked(&runner, count)) timed->mistake = runner.mistake;
        sapq_structure_count_steps(structure, NULL);
        for (const sapq_operation_t *kind = steps.kind; kind < steps.kind + steps.kinds; kind++)
            add_to_named(&repetition->steps, as_utf8(lasting_text("%s%s", level, kind->name)),
                         (double)kind->count / (double)count);
        level = lasting_text("inner %s", level);
    }
}

/* Returns the first wrong answer's description, or NULL. */
static const char *measure_queries(const repetition_job_t *job, counters_t *counters,
                                   sapq_structure_t *structure, record_t *repetition) {
    const double seconds = job->cell->settings.min_seconds;
    workload_t *workload = job->workload;
    AUTO_RUNNER runner = new_runner(structure, workload);
    start_at(&runner, mix(job->number));
    recording_t recording = {0};
    if (sapq_structure_inner(structure)) record_inner_calls(&runner, seconds, &recording);
    /* A build leaves the caches cold, and with a short timing the first pace would pay for that alone. */
    run_untimed(&runner, 2 * seconds);
    runner.counters = counters;
    const timing_t latency = time_queries(&runner, PACE_DEPENDENT, seconds);
    counters_note(counters, &runner.counted, (double)latency.iterations, &repetition->counters,
                  COUNTED_IN_QUERIES);
    runner.counters = NULL;
    APPEND(repetition->times[TIMED_QUERY].each, latency);
    if (workload->query == SAPQ_LOCATE && runner.items > 0)
        repetition->occurrence_ns = latency.real_ns * (double)latency.iterations / (double)runner.items;
    APPEND(repetition->times[TIMED_THROUGHPUT].each, time_queries(&runner, PACE_INDEPENDENT, seconds));
    if (has_batch_call(workload->query))
        APPEND(repetition->times[TIMED_BATCH].each, time_queries(&runner, PACE_BATCHED, seconds));
    if (recording.inner) replay_inner_calls(&runner, &recording, repetition);
    note_paths(repetition, structure, workload);
    if (job->number == 0) note_steps(repetition, structure, &runner);
    if (takes_range(workload->query) || workload->query == SAPQ_LOCATE || workload->query == SAPQ_COUNT)
        repetition->items = (double)workload->items / (double)workload->count;
    if (workload->warning) add_warning(repetition, QUERY_TIME, workload->warning);
    repetition->preemption = fmax(repetition->preemption, runner.preemption);
    repetition->checked = (double)runner.checked;
    repetition->check = workload->has_reference ? "reference" : "neighbours";
    return runner.mistake;
}

static sapq_status_t check_lengths(const sapq_structure_t *structure, const workload_t *workload,
                                   sapq_error_t *error) {
    const bool is_limited = workload->query == SAPQ_COUNT || workload->query == SAPQ_LOCATE;
    for (uint64_t at = 0; is_limited && at < workload->count; at++) {
        const sapq_pattern_t *pattern = pattern_at(workload, workload->requests[at].first);
        if (pattern->form == SAPQ_PATTERN_EXACT && pattern->string.length < sapq_shortest_pattern(structure))
            return SAPQ_FAIL(error, SAPQ_ERR_UNSUPPORTED,
                             "a pattern has %" PRIu64 " symbols, and this index " TAKES_LONG_PATTERNS,
                             pattern->string.length, sapq_shortest_pattern(structure));
    }
    return SAPQ_OK;
}

static void warn_of_pdep(record_t *repetition) {
#if defined(__BMI2__) && !defined(SAPQ_PORTABLE) && !defined(SAPQ_AVOID_PDEP)
    const bool uses_pdep = true;
#else
    const bool uses_pdep = false;
#endif
    for (measure_t measure = BUILD_TIME; uses_pdep && this_processor()->has_slow_pdep && measure < MEASURES;
         measure += QUERY_TIME - BUILD_TIME)
        add_warning(repetition, measure, "pdep and pext are slow on this processor, so build sapq on it");
}

static bool has_threads(const sapq_spec_t *spec) {
    for (const sapq_spec_t *argument = spec->arguments; argument; argument = argument->next) {
        if ((same_text(argument->key, "threads") && number_in(argument->name) > 1) || has_threads(argument))
            return true;
    }
    return false;
}

static bool asks_for_threads(const char *index) {
    sapq_spec_t *spec = NULL;
    const bool asks = sapq_spec_parse(index, &spec, NULL) == SAPQ_OK && has_threads(spec);
    sapq_spec_free(spec);
    return asks;
}

static void pin(const repetition_job_t *job, record_t *repetition) {
    if (job->cpu >= 0 && !pin_to_cpu(job->cpu))
        add_warning(repetition, QUERY_TIME, "the process could not be pinned to a CPU");
}

record_t *run_repetition(const repetition_job_t *job) {
    record_t *repetition = new_record();
    /* Threads would inherit the one CPU, so such a build comes before the pinning. */
    const bool is_threaded = asks_for_threads(job->cell->index);
    if (!is_threaded) pin(job, repetition);
    warn_of_pdep(repetition);
    counters_t counters;
    counters_open(&counters, job->cell->settings.events, job->number, &repetition->counters);
    repetition->counter_passes = counters.passes;
    /* First, so that the timer's own pages are resident before the build's are counted. */
    APPEND(repetition->times[TIMED_FLOOR].each,
           time_floor(job->data, job->workload, job->cell->settings.min_seconds / 4));
    sapq_error_t error;
    sapq_structure_t *structure = NULL;
    sapq_status_t status = measure_build(job, &counters, repetition, &structure, &error);
    if (is_threaded) pin(job, repetition);
    if (status == SAPQ_OK) status = check_lengths(structure, job->workload, &error);
    const char *mistake = status == SAPQ_OK ? measure_queries(job, &counters, structure, repetition) : NULL;
    counters_drop_silent(&counters, repetition);
    sapq_structure_free(structure);
    if (status == SAPQ_OK && !mistake && !job->workload->has_reference)
        status = check_without_reference(job, &mistake, &error);
    if (status != SAPQ_OK || mistake) repetition = new_record();
    repetition->ending = status != SAPQ_OK ? ending_of_error(&error)
                                           : (ending_t){mistake ? STATUS_WRONG : STATUS_OK, mistake, false};
    return repetition;
}
