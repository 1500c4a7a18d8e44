#include "measure/runner.h"

/* The compiler cannot know that this is 0, so an index masked with it waits for the answer. */
static volatile uint64_t opaque_zero = 0;

bool has_batch_call(sapq_query_t query) {
    return query == SAPQ_SA || query == SAPQ_ISA || query == SAPQ_PREFIX_SELECT;
}

void runner_init(runner_t *runner, const sapq_structure_t *structure, workload_t *workload) {
    *runner = (runner_t){
        .structure = structure, .workload = workload, .answers = allocate(workload->count, sizeof(answer_t))};
}

void runner_free(runner_t *runner) {
    free(runner->answers);
    free(runner->numbers);
    free(runner->results);
    free(runner->words);
    free(runner->mistake);
}

static bool visit_item(void *answer, uint64_t item) {
    add_item(answer, item);
    return true;
}

__attribute__((always_inline)) static inline sapq_status_t answer_one(const sapq_structure_t *structure,
                                                                      sapq_query_t query,
                                                                      const workload_t *workload,
                                                                      const request_t *request,
                                                                      answer_t *answer) {
    bool empty = false;
    sapq_status_t status = SAPQ_OK;
    *answer = (answer_t){0, 0};
    switch (query) {
        case SAPQ_SA:
            return sapq_sa(structure, request->first, &answer->first);
        case SAPQ_ISA:
            return sapq_isa(structure, request->first, &answer->first);
        case SAPQ_RANK:
            return sapq_rank(structure, pattern_at(workload, request->first), &answer->first);
        case SAPQ_INTERVAL:
            return sapq_interval(structure, pattern_at(workload, request->first), &answer->first,
                                 &answer->second);
        case SAPQ_REPORT:
            return sapq_report(structure, pattern_at(workload, request->first),
                               pattern_at(workload, request->second), visit_item, answer);
        case SAPQ_MIN:
            return sapq_min(structure, pattern_at(workload, request->first),
                            pattern_at(workload, request->second), &answer->first);
        case SAPQ_PREFIX_SELECT:
            return sapq_prefix_select(structure, request->word, request->first, &answer->first);
        case SAPQ_PREFIX_SPECIAL_RANK:
            return sapq_prefix_special_rank(structure, request->first, (uint32_t)request->second,
                                            &answer->first);
        case SAPQ_PREFIX_RANK:
            return sapq_prefix_rank(structure, request->word, request->first, &answer->first);
        case SAPQ_PREFIX_REPORT:
            return sapq_prefix_report(structure, request->word, request->first, request->second, visit_item,
                                      answer);
        case SAPQ_PREFIX_MIN:
            return sapq_prefix_min(structure, request->word, request->first, request->second, &answer->first);
        case SAPQ_EMPTY:
            status = sapq_empty(structure, pattern_at(workload, request->first),
                                pattern_at(workload, request->second), &empty);
            break;
        default:
            status = sapq_prefix_empty(structure, request->word, request->first, request->second, &empty);
    }
    answer->first = empty;
    return status;
}

static void run_stretch(runner_t *runner, uint64_t begin, uint64_t end) {
    const sapq_structure_t *structure = runner->structure;
    const workload_t *workload = runner->workload;
    const sapq_query_t query = workload->query;
    answer_t *answers = runner->answers;
    sapq_status_t status = SAPQ_OK;
    if (runner->pace == PACE_DEPENDENT) {
        const uint64_t zero = opaque_zero;
        for (uint64_t at = begin, wait = 0; at < end && status == SAPQ_OK; at++) {
            status = answer_one(structure, query, workload, &workload->requests[at + wait], &answers[at]);
            wait = (answers[at].first ^ answers[at].second) & zero;
        }
    } else if (runner->pace == PACE_INDEPENDENT) {
        for (uint64_t at = begin; at < end && status == SAPQ_OK; at++)
            status = answer_one(structure, query, workload, &workload->requests[at], &answers[at]);
    } else if (query == SAPQ_PREFIX_SELECT) {
        status = sapq_prefix_select_batch(structure, runner->words + begin, runner->numbers + begin,
                                          end - begin, runner->results + begin);
    } else {
        status = (query == SAPQ_SA ? sapq_sa_batch : sapq_isa_batch)(structure, runner->numbers + begin,
                                                                     end - begin, runner->results + begin);
    }
    if (runner->status == SAPQ_OK) runner->status = status;
}

void run_lap(runner_t *runner, uint64_t count) {
    const uint64_t end = lesser(runner->cursor + count, runner->workload->count);
    run_stretch(runner, runner->cursor, end);
    run_stretch(runner, 0, runner->cursor + count - end);
}

static bool same_answer(answer_t left, answer_t right) {
    return left.first == right.first && left.second == right.second;
}

bool check_lap(runner_t *runner, uint64_t count) {
    workload_t *workload = runner->workload;
    if (runner->status != SAPQ_OK)
        runner->mistake = formatted("a query failed: %s", sapq_status_name(runner->status));
    for (; count > 0 && !runner->mistake; count--, runner->cursor = (runner->cursor + 1) % workload->count) {
        if (runner->unchecked) continue;
        const uint64_t at = runner->cursor;
        const answer_t given =
            runner->pace == PACE_BATCHED ? (answer_t){runner->results[at], 0} : runner->answers[at];
        if (!workload->has_reference && same_answer(workload->expected[at], NO_ANSWER))
            workload->expected[at] = given;
        if (!same_answer(given, workload->expected[at])) {
            runner->mistake =
                formatted("%s query %" PRIu64 " of the workload gave (%" PRId64 ", %" PRId64
                          "), not (%" PRId64 ", %" PRId64 ")%s",
                          sapq_query_name(workload->query), at, (int64_t)given.first, (int64_t)given.second,
                          (int64_t)workload->expected[at].first, (int64_t)workload->expected[at].second,
                          runner->pace == PACE_BATCHED ? ", in a batch" : "");
        }
        runner->checked++;
    }
    return !runner->mistake;
}

static void restart(void *user) {
    ((runner_t *)user)->counted = (counts_t){{0}};
}

/* Wiping the answers keeps an old one from passing, and takes their page faults off the clock. */
static void before_lap(void *user, uint64_t count) {
    runner_t *runner = user;
    for (uint64_t done = 0, at = runner->cursor; done < count;
         done++, at = at + 1 == runner->workload->count ? 0 : at + 1) {
        if (runner->pace == PACE_BATCHED) {
            runner->results[at] = SAPQ_NONE;
            runner->numbers[at] = runner->workload->requests[at].first;
            if (runner->words) runner->words[at] = runner->workload->requests[at].word;
        } else {
            runner->answers[at] = NO_ANSWER;
        }
    }
    if (runner->counters) runner->lap_start = counters_read(runner->counters);
}

static void timed_lap(void *user, uint64_t count) {
    run_lap(user, count);
}

static bool after_lap(void *user, uint64_t count) {
    runner_t *runner = user;
    if (runner->counters) counters_add_since(runner->counters, &runner->lap_start, &runner->counted);
    return check_lap(runner, count);
}

timing_t time_queries(runner_t *runner, pace_t pace, double min_seconds) {
    const uint64_t count = runner->workload->count;
    if (runner->mistake) return (timing_t){0};
    runner->pace = pace;
    if (pace == PACE_BATCHED && !runner->numbers) {
        runner->numbers = allocate(count, sizeof *runner->numbers);
        runner->results = allocate(count, sizeof *runner->results);
        if (runner->workload->query == SAPQ_PREFIX_SELECT)
            runner->words = allocate(count, sizeof *runner->words);
    }
    return time_work(&(timed_work_t){runner, count, restart, before_lap, timed_lap, after_lap}, min_seconds);
}
