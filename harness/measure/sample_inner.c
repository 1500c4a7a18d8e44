/* The inner structure's share of Q, by replay: no clock is read inside a query. */
#include "measure/sample.h"

enum { MOST_CALLS = 1 << 21 };

typedef struct recording {
    workload_t calls;
    bytes_t requests;
    uint32_t bits; /* of the inner text's symbols */
} recording_t;

static uint64_t keep_string(recording_t *recording, const sapq_string_t *string) {
    return add_pattern(&recording->calls, string ? string->words : NULL, 0, string ? string->length : 0,
                       recording->bits);
}

static void record(void *user, const sapq_call_t *call) {
    recording_t *recording = user;
    request_t request = {call->first, call->second, call->word};
    if (call->low) request.first = keep_string(recording, call->low);
    if (call->low && takes_range(call->query)) request.second = keep_string(recording, call->high);
    recording->calls.query = call->query;
    bytes_append(&recording->requests, &request, sizeof request);
}

static double replay(const sapq_structure_t *inner, recording_t *recording, double min_seconds,
                     char **mistake) {
    workload_t calls;
    workload_init(&calls, recording->calls.query, recording->requests.length / sizeof(request_t));
    memcpy(calls.requests, recording->requests.data, recording->requests.length);
    calls.patterns = recording->calls.patterns;
    calls.words = recording->calls.words;
    settle_patterns(&calls, recording->bits);
    runner_t runner;
    runner_init(&runner, inner, &calls);
    const timing_t timing = time_queries(&runner, PACE_DEPENDENT, min_seconds);
    if (runner.mistake) *mistake = formatted("the inner structure is not repeatable: %s", runner.mistake);
    runner_free(&runner);
    workload_free(&calls);
    return timing.real_ns;
}

void measure_inner_queries(runner_t *outer, const sapq_structure_t *structure, uint64_t count,
                           double min_seconds, json_t *sample) {
    sapq_structure_t *inner = sapq_structure_inner(structure);
    recording_t recording = {.bits = sapq_structure_symbol_bits(inner)};
    uint64_t asked = 0;
    outer->pace = PACE_INDEPENDENT;
    sapq_structure_tap(inner, record, &recording);
    for (; asked < count && recording.requests.length < MOST_CALLS * sizeof(request_t) && !outer->mistake;
         asked++) {
        run_lap(outer, 1);
        check_lap(outer, 1);
    }
    sapq_structure_tap(inner, NULL, NULL);
    const uint64_t calls = recording.requests.length / sizeof(request_t);
    const double share = (double)calls / (double)asked;
    set_number(sample, "inner_calls", share);
    set_number(
        sample, "inner_query_ns",
        calls == 0 || outer->mistake ? 0 : share * replay(inner, &recording, min_seconds, &outer->mistake));
    bytes_free(&recording.requests);
}
