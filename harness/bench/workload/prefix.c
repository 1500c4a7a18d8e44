/* Each query has a prefix of one of the strings, of uniform length. The queries of one length are drawn, and
 * answered, from the indexes sorted by that many symbols. */
#include "bench/workload/workload.h"

enum { MOST_QUERIES = 1 << 18 };

typedef struct maker {
    const sapq_strings_t *strings;
    const workload_request_t *request;
    workload_t *workload;
    uint64_t random;
    uint32_t *sorted, *spare;
    uint32_t bits; /* that `sorted` is sorted by; ties are by index */
} maker_t;

static uint64_t prefix_at(const maker_t *maker, uint64_t place, uint32_t bits) {
    return sapq_bits_read(maker->strings->words,
                          (uint64_t)maker->sorted[place] * maker->strings->length * maker->strings->bits,
                          bits);
}

static void sort_by_one_more_bit(maker_t *maker) {
    const uint64_t count = maker->strings->count;
    for (uint64_t at = 0; at < count;) {
        const uint64_t group = prefix_at(maker, at, maker->bits);
        uint64_t zeros = at, ones = 0;
        for (uint64_t longer = 0;
             at < count && (longer = prefix_at(maker, at, maker->bits + 1)) >> 1 == group; at++) {
            *(longer & 1 ? &maker->spare[ones++] : &maker->sorted[zeros++]) = maker->sorted[at];
        }
        memcpy(maker->sorted + zeros, maker->spare, ones * sizeof *maker->spare);
    }
    maker->bits++;
}

/* The first place that holds `code` with an index of at least `index`, or a greater code. */
static uint64_t place_of(const maker_t *maker, uint64_t code, uint64_t index) {
    uint64_t place = 0;
    for (uint64_t step = UINT64_C(1) << sapq_bit_width(maker->strings->count); step > 0; step /= 2) {
        if (place + step > maker->strings->count) continue;
        const uint64_t found = prefix_at(maker, place + step - 1, maker->bits);
        if (found < code || (found == code && maker->sorted[place + step - 1] < index)) place += step;
    }
    return place;
}

static digest_t answer_range(const maker_t *maker, uint64_t begin, uint64_t end) {
    const sapq_query_t query = maker->workload->query;
    if (query == SAPQ_PREFIX_EMPTY) return (digest_t){begin == end, 0};
    digest_t answer = {query == SAPQ_PREFIX_MIN ? SAPQ_NONE : 0, 0};
    for (const uint32_t *index = maker->sorted + begin; index < maker->sorted + end; index++) {
        if (query == SAPQ_PREFIX_REPORT) {
            add_item(&answer, *index);
        } else if (answer.first == SAPQ_NONE ||
                   maker->strings->values[*index] < maker->strings->values[answer.first]) {
            answer.first = *index;
        }
    }
    return answer;
}

/* The widest range of indexes that holds just the chosen matches, out of those at [first, last). */
static digest_t make_range(maker_t *maker, uint64_t first, uint64_t last, request_t *request) {
    const uint64_t size = lesser(draw_range(maker->request, &maker->random), last - first);
    const uint64_t begin = first + random_below(&maker->random, last - first - size + 1), end = begin + size;
    request->first = begin == first ? 0 : (uint64_t)maker->sorted[begin - 1] + 1;
    request->second = end == last ? maker->strings->count : maker->sorted[end];
    maker->workload->items += size;
    return answer_range(maker, begin, end);
}

static digest_t make_query(maker_t *maker, request_t *request) {
    const uint64_t count = maker->strings->count, place = random_below(&maker->random, count);
    const uint64_t code = request->word.code = prefix_at(maker, place, maker->bits),
                   first = place_of(maker, code, 0);
    switch (maker->workload->query) {
        case SAPQ_PREFIX_SELECT:
            request->first = place - first;
            return (digest_t){maker->sorted[place], 0};
        case SAPQ_PREFIX_SPECIAL_RANK:
            request->first = maker->sorted[place];
            request->second = request->word.length;
            return (digest_t){place - first, 0};
        case SAPQ_PREFIX_RANK:
            request->first = random_below(&maker->random, count + 1);
            return (digest_t){place_of(maker, code, request->first) - first, 0};
        default:
            return make_range(maker, first, place_of(maker, code, count), request);
    }
}

sapq_status_t make_prefix_workload(const sapq_strings_t *strings, const workload_request_t *request,
                                   workload_t *workload, sapq_error_t *error) {
    *workload = (workload_t){0};
    if (strings->count == 0)
        return SAPQ_FAIL(error, SAPQ_ERR_UNSUPPORTED, "the list is empty, so there is no query to time");
    const uint64_t range = takes_range(request->query) && request->range != SAPQ_NONE
                               ? lesser(request->range, strings->count)
                               : 0;
    workload_init(
        workload, request->query,
        workload_size(16 * strings->count, MOST_QUERIES, request->query == SAPQ_PREFIX_EMPTY ? 1 : range));
    workload->has_reference = true;
    g_autofree uint32_t *indexes = allocate(2 * strings->count, sizeof *indexes);
    maker_t maker = {strings, request, workload, mix(request->seed), indexes, indexes + strings->count, 0};
    for (uint64_t index = 0; index < strings->count; index++)
        indexes[index] = (uint32_t)index;
    /* A longer prefix would have too few matches to fill the range. */
    const uint64_t longest =
        range == 0 ? strings->length
                   : lesser(strings->length, sapq_bit_width(strings->count / range / 4) / strings->bits);
    for (uint64_t at = 0; at < workload->count; at++)
        workload->requests[at].word.length = (uint32_t)random_below(&maker.random, longest + 1);
    for (uint32_t length = 0; length <= longest; length++) {
        while (maker.bits < length * strings->bits)
            sort_by_one_more_bit(&maker);
        for (uint64_t at = 0; at < workload->count; at++) {
            if (workload->requests[at].word.length == length)
                workload->expected[at] = make_query(&maker, &workload->requests[at]);
        }
    }
    judge_workload(workload, request, 16 * strings->count);
    return SAPQ_OK;
}
