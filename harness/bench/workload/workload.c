#include "bench/workload/workload.h"

#include <math.h>

#include "base/machine.h"

/* With a query for every eight items, nearly every cache line of an array of them is touched. */
enum { ITEMS_A_QUERY = 8, ITEMS_A_LINE = 16, FEWEST_QUERIES = 1 << 13, MIXED_RANGES_UP_TO = 16 };

const char *const pattern_kind_names[] = {"long", "short", "absent", "periodic", NULL};

void workload_init(workload_t *workload, sapq_query_t query, uint64_t count) {
    *workload = (workload_t){.query = query,
                             .count = count,
                             .requests = allocate(count, sizeof(request_t)),
                             .expected = allocate(count, sizeof(digest_t))};
    for (uint64_t at = 0; at < count; at++)
        workload->expected[at] = NO_ANSWER;
}

void workload_free(workload_t *workload) {
    free(workload->requests);
    free(workload->expected);
    bytes_free(&workload->patterns);
    bytes_free(&workload->words);
    bytes_free(&workload->flusher);
    *workload = (workload_t){0};
}

uint64_t add_pattern(workload_t *workload, const uint64_t *words, uint64_t first, uint64_t length,
                     uint32_t bits) {
    const sapq_pattern_t pattern = {{NULL, length}, words ? SAPQ_PATTERN_EXACT : SAPQ_PATTERN_ABOVE_ALL};
    for (uint64_t at = 0; at < SAPQ_WORDS(length * bits); at++) {
        const uint64_t word =
            words && 64 * at < length * bits ? sapq_bits_window(words, first * bits + 64 * at) : 0;
        bytes_append(&workload->words, &word, sizeof word);
    }
    bytes_append(&workload->patterns, &pattern, sizeof pattern);
    return workload->patterns.length / sizeof pattern - 1;
}

void settle_patterns(workload_t *workload, uint32_t bits) {
    workload->bits = bits;
    sapq_pattern_t *patterns = (sapq_pattern_t *)workload->patterns.data;
    const uint64_t *words = (const uint64_t *)workload->words.data;
    for (uint64_t at = 0; at < workload->patterns.length / sizeof *patterns; at++) {
        patterns[at].string.words = words;
        words += SAPQ_WORDS(patterns[at].string.length * bits);
    }
}

uint64_t draw_range(const workload_request_t *request, uint64_t *random) {
    if (request->range != SAPQ_NONE) return request->range;
    /* Were all ranges occupied, a constant would pass the check of `empty`. */
    const bool asks_emptiness = request->query == SAPQ_EMPTY || request->query == SAPQ_PREFIX_EMPTY;
    return asks_emptiness && random_below(random, 2) == 0 ? 0 : random_below(random, MIXED_RANGES_UP_TO + 1);
}

/* At least so many that the branch predictor cannot learn them as they come round again. */
uint64_t workload_size(uint64_t size, uint64_t most, uint64_t cost) {
    const uint64_t wanted = lesser(most, greater(FEWEST_QUERIES, size / ITEMS_A_QUERY)),
                   affordable = greater(UINT64_C(1) << 22, 4 * size) / greater(cost, 1);
    return greater(16, lesser(wanted, affordable));
}

void judge_workload(workload_t *workload, const workload_request_t *request, uint64_t size) {
    const uint64_t lines =
        workload->count + (visits_items(workload->query) ? workload->items / ITEMS_A_LINE : 0);
    workload->wide = lines >= lesser(size / ITEMS_A_QUERY, 2 * cache_bytes() / 64);
    if (!takes_range(workload->query) || request->range == SAPQ_NONE) return;
    const double reached = (double)workload->items / (double)workload->count, asked = (double)request->range;
    if (fabs(reached - asked) > fmax(asked, 1) / 10)
        workload->warning =
            lasting_text("the input gives ranges of %.4g items on average, not %.0f", reached, asked);
}
