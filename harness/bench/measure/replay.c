#include "bench/measure/replay.h"

static uint64_t keep_string(const recording_t *recording, workload_t *calls, const sapq_string_t *string) {
    return add_pattern(calls, string ? string->words : NULL, 0, string ? string->length : 0,
                       sapq_structure_symbol_bits(recording->inner));
}

static void record(void *user, const sapq_call_t *call) {
    recording_t *recording = user;
    workload_t *calls = &recording->calls[call->query];
    request_t request = {call->first, call->second, call->word};
    if (call->low) request.first = keep_string(recording, calls, call->low);
    if (call->low && takes_range(call->query)) request.second = keep_string(recording, calls, call->high);
    bytes_append(&recording->requests[call->query], &request, sizeof request);
}

void record_inner_calls(runner_t *outer, double seconds, recording_t *recording) {
    *recording = (recording_t){.inner = sapq_structure_inner(outer->structure)};
    sapq_structure_tap(recording->inner, record, recording);
    recording->asked = run_untimed(outer, seconds);
    sapq_structure_tap(recording->inner, NULL, NULL);
}

workload_t recorded_calls(const recording_t *recording, sapq_query_t query) {
    const bytes_t *requests = &recording->requests[query];
    workload_t calls;
    workload_init(&calls, query, requests->length / sizeof(request_t));
    memcpy(calls.requests, requests->data, requests->length);
    calls.patterns = recording->calls[query].patterns;
    calls.words = recording->calls[query].words;
    settle_patterns(&calls, sapq_structure_symbol_bits(recording->inner));
    return calls;
}

/* Returns the time of all the calls of one query. */
static double replay(runner_t *outer, const recording_t *recording, sapq_query_t query) {
    workload_t calls = recorded_calls(recording, query);
    AUTO_RUNNER runner = new_runner(recording->inner, &calls);
    /* locate asks for its positions in batches, which the tap breaks up. */
    const bool batched =
        outer->workload->query == SAPQ_LOCATE && (query == SAPQ_SA || query == SAPQ_PREFIX_SELECT);
    const timing_t timing = time_exactly(&runner, batched ? PACE_BATCHED : PACE_DEPENDENT, calls.count);
    /* The calls have no reference, but a second pass must agree with the first. */
    run_checked(&runner, calls.count);
    if (runner.mistake)
        outer->mistake = lasting_text("the inner structure is not repeatable: %s", runner.mistake);
    outer->preemption = fmax(outer->preemption, runner.preemption);
    workload_free(&calls);
    return timing.real_ns * (double)timing.iterations;
}

void replay_inner_calls(runner_t *outer, recording_t *recording, record_t *repetition) {
    double calls = 0, total_ns = 0;
    for (sapq_query_t query = 0; query < SAPQ_QUERY_END; query++) {
        calls += (double)recording->requests[query].length / sizeof(request_t);
        if (recording->requests[query].length > 0 && !outer->mistake)
            total_ns += replay(outer, recording, query);
        bytes_free(&recording->requests[query]);
    }
    repetition->inner_calls = calls / (double)recording->asked;
    repetition->inner[QUERY_TIME] = total_ns / (double)recording->asked;
}
