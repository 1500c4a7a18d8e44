#include "measure/sample.h"

void note_timing(json_t *sample, const char *name, timing_t timing) {
    json_t *note = object_at(object_at(sample, "timings"), name);
    set_count(note, "iterations", timing.iterations);
    set_number(note, "real_ns", timing.real_ns);
    set_number(note, "cpu_ns", timing.cpu_ns);
}

static void note_paths(json_t *sample, const sapq_structure_t *structure, const workload_t *workload) {
    const uint64_t count = workload->patterns.length / sizeof(sapq_pattern_t);
    for (uint64_t at = 0; at < count; at++) {
        const char *path = sapq_pattern_path(structure, pattern_at(workload, at));
        if (!path) continue;
        json_t *paths = object_at(sample, "paths");
        set_number(paths, path, fmax(number_of(paths, path), 0) + 1 / (double)count);
    }
}

/* Returns the first wrong answer's description, or NULL. */
static char *measure_queries(const sample_job_t *job, counters_t *counters, const sapq_structure_t *structure,
                             json_t *sample) {
    const double seconds = job->cell->settings.min_seconds;
    workload_t *workload = job->workload;
    runner_t runner;
    runner_init(&runner, structure, workload);
    runner.cursor = mix(job->repetition) % workload->count;
    /* A build leaves the caches cold, and with a short timing the first pace would pay for that alone. */
    time_queries(&runner, PACE_INDEPENDENT, 2 * seconds);
    runner.counters = counters;
    const timing_t latency = time_queries(&runner, PACE_DEPENDENT, seconds);
    counters_note(counters, &runner.counted, (double)latency.iterations, object_at(sample, "counters"),
                  "query");
    runner.counters = NULL;
    note_timing(sample, "query", latency);
    note_timing(sample, "throughput", time_queries(&runner, PACE_INDEPENDENT, seconds));
    if (has_batch_call(workload->query))
        note_timing(sample, "batch", time_queries(&runner, PACE_BATCHED, seconds));
    if (sapq_structure_inner(structure) && !runner.mistake)
        measure_inner_queries(&runner, structure, lesser(workload->count, 2 * latency.iterations), seconds,
                              sample);
    note_paths(sample, structure, workload);
    if (takes_range(workload->query))
        set_number(sample, "items", (double)workload->items / (double)workload->count);
    set_count(sample, "checked", runner.checked);
    set_text(sample, "check", workload->has_reference ? "reference" : "neighbours");
    char *mistake = runner.mistake;
    runner.mistake = NULL;
    runner_free(&runner);
    return mistake;
}

json_t *take_sample(void *user) {
    const sample_job_t *job = user;
    json_t *sample = json_object();
    counters_t counters;
    counters_open(&counters, job->cell->settings.events, job->repetition, object_at(sample, "counters"));
    set_count(sample, "counter_passes", counters.passes);
    /* First, so that the timer's own pages are resident before the build's are counted. */
    note_timing(sample, "floor", time_floor(job->data, job->workload, job->cell->settings.min_seconds / 4));
    sapq_error_t error;
    sapq_structure_t *structure = NULL;
    sapq_status_t status = measure_build(job, &counters, sample, &structure, &error);
    AUTO_FREE char *mistake = status == SAPQ_OK ? measure_queries(job, &counters, structure, sample) : NULL;
    sapq_structure_free(structure);
    if (status == SAPQ_OK && !mistake && !job->workload->has_reference)
        status = check_without_reference(job, &mistake, &error);
    if (status == SAPQ_OK && !mistake) return sample;
    json_object_clear(sample);
    if (mistake) {
        set_text(sample, "status", "wrong");
        set_text(sample, "reason", mistake);
    } else {
        outcome_fail(sample, &error);
    }
    return sample;
}
