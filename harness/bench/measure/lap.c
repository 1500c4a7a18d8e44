#include "bench/measure/lap.h"

#include "query/ask.h"

/* A lap's patterns should stay in the second-level cache, yet it must be long enough to hide the clock. */
enum { LAP_PATTERN_WORDS = 8192, SHORTEST_LAP = 64, LINE_WORDS = 8 };

/* The compiler cannot know that this is 0, so an index masked with it waits for the answer. */
static volatile uint64_t opaque_zero = 0;

bool has_batch_call(sapq_query_t query) {
    return query == SAPQ_SA || query == SAPQ_ISA || query == SAPQ_INTERVAL || query == SAPQ_COUNT ||
           query == SAPQ_LOCATE || query == SAPQ_PREFIX_SELECT;
}

/* Returns the number of its words, having read them into the cache. */
static uint64_t stage_pattern(sapq_pattern_t *staged, const workload_t *workload, uint64_t index) {
    *staged = *pattern_at(workload, index);
    const volatile uint64_t *words = staged->string.words;
    const uint64_t count = SAPQ_WORDS(staged->string.length * workload->bits);
    for (uint64_t at = 0; at < count; at += LINE_WORDS)
        (void)words[at];
    (void)words[count - 1];
    return count;
}

void stage_lap(lap_t *lap, const workload_t *workload, uint64_t first, uint64_t most) {
    const sapq_query_t query = lap->query = workload->query;
    const bool has_patterns = workload->patterns.length > 0,
               has_second = query == SAPQ_INTERVAL || visits_items(query);
    uint64_t at = 0;
    most = lesser(most, lesser(LONGEST_LAP, workload->count - first));
    for (uint64_t words = 0; at < most && (words < LAP_PATTERN_WORDS || at < SHORTEST_LAP); at++) {
        const request_t *request = &workload->requests[first + at];
        if (has_patterns) {
            words += stage_pattern(&lap->lows[at], workload, request->first);
            if (takes_range(query)) words += stage_pattern(&lap->highs[at], workload, request->second);
        } else {
            lap->firsts[at] = request->first;
        }
        while (query == SAPQ_EXTRACT &&
               lap->stretch.length < SAPQ_WORDS(request->second * workload->bits) * sizeof(uint64_t))
            bytes_append(&lap->stretch, &(uint64_t){0}, sizeof(uint64_t));
        if (SAPQ_SET(query) & (SAPQ_PREFIX_QUERIES | SAPQ_SET(SAPQ_EXTRACT))) {
            lap->seconds[at] = request->second;
            lap->words[at] = request->word;
        }
        /* Wiping the answers keeps an old one from passing. */
        lap->first_answers[at] = SAPQ_NONE;
        lap->second_answers[at] = has_second ? SAPQ_NONE : 0;
    }
    lap->count = at;
    lap->bits = workload->bits;
}

static bool visit_item(void *answer, uint64_t item) {
    add_item(answer, item);
    return true;
}

#define INLINE __attribute__((always_inline)) static inline

INLINE questions_t questions_of(const lap_t *lap) {
    return (questions_t){.query = lap->query,
                         .count = lap->count,
                         .firsts = lap->firsts,
                         .seconds = lap->seconds,
                         .words = lap->words,
                         .lows = lap->lows,
                         .highs = lap->highs};
}

/* Answers query `at` with the arguments at `from`, which is the same number. */
INLINE sapq_status_t answer_one(lap_t *lap, const sapq_structure_t *structure, const questions_t *questions,
                                uint64_t from, uint64_t at, sapq_visit_t visit) {
    digest_t items = {0, 0};
    const answers_t answers = {.firsts = lap->first_answers,
                               .seconds = lap->second_answers,
                               .stretch = (uint64_t *)lap->stretch.data,
                               .visit = visit,
                               .user = &items};
    const sapq_status_t status = ask_one(structure, questions, from, &answers, at);

    if (questions->query == SAPQ_EXTRACT) {
        lap->first_answers[at] = sum_of_stretch(answers.stretch, lap->seconds[from] * lap->bits);
    } else if (visits_items(questions->query)) {
        lap->first_answers[at] = items.first;
        lap->second_answers[at] = items.second;
    }
    return status;
}

static bool visit_hit(void *user, uint64_t pattern, uint64_t position) {
    lap_t *lap = user;
    digest_t items = {lap->first_answers[pattern], lap->second_answers[pattern]};
    add_item(&items, position);
    lap->first_answers[pattern] = items.first;
    lap->second_answers[pattern] = items.second;
    return true;
}

static sapq_status_t run_batch(lap_t *lap, const sapq_structure_t *structure) {
    if (lap->query == SAPQ_LOCATE) {
        memset(lap->first_answers, 0, lap->count * sizeof *lap->first_answers);
        memset(lap->second_answers, 0, lap->count * sizeof *lap->second_answers);
    }
    const questions_t questions = questions_of(lap);
    const answers_t answers = {
        .firsts = lap->first_answers, .seconds = lap->second_answers, .visit_hit = visit_hit, .user = lap};
    return ask_batch(structure, &questions, &answers);
}

sapq_status_t run_lap(lap_t *lap, const sapq_structure_t *structure, pace_t pace) {
    if (pace == PACE_BATCHED) return run_batch(lap, structure);

    const questions_t questions = questions_of(lap);
    const uint64_t zero = opaque_zero;
    sapq_status_t status = SAPQ_OK;
    if (pace == PACE_DEPENDENT) {
        for (uint64_t at = 0, wait = 0; at < questions.count && status == SAPQ_OK; at++) {
            status = answer_one(lap, structure, &questions, at + wait, at, visit_item);
            wait = (lap->first_answers[at] ^ lap->second_answers[at]) & zero;
        }
    } else {
        for (uint64_t at = 0; at < questions.count && status == SAPQ_OK; at++)
            status = answer_one(lap, structure, &questions, at, at, visit_item);
    }
    return status;
}

static bool skip_item(void *answer, uint64_t item) {
    (void)answer, (void)item;
    return true;
}

void run_bare_lap(lap_t *lap, const sapq_structure_t *structure) {
    const questions_t questions = questions_of(lap);
    for (uint64_t at = 0; at < questions.count; at++)
        answer_one(lap, structure, &questions, at, at, skip_item);
}
