#include "index/packed/search.h"

/* Measured on human X and on English. */
enum { FAN_BITS = 3, LAST_FEW = 16, IN_FLIGHT = 32 };

/* Suffixes before `low` are below the pattern, and those from `high` on are above it. Those in [first, last)
 * begin with it. While none is known to, first = high and last = low, so that in either case the interval's
 * begin lies in [low, first] and its end in [last, high]. */
typedef struct search {
    sapq_span_t pattern;
    uint64_t low, first, last, high;
} search_t;

static inline search_t begin_search(const sapq_packed_array_t *array, const sapq_string_t *string) {
    const sapq_text_t *text = &array->text;
    const sapq_span_t pattern = sapq_string_span(string, 0, text->bits);
    const uint64_t head = sapq_packed_head(array, pattern);
    uint64_t low = sapq_int(array->starts, head);
    if (pattern.end > array->table_bits) {
        const uint64_t high = sapq_int(array->starts, head + 1);
        return (search_t){pattern, low, high, low, high};
    }
    /* The table settles a short pattern, but for the suffixes that only their padding makes equal to it. */
    const uint64_t high = sapq_int(array->starts, head + (UINT64_C(1) << (array->table_bits - pattern.end)));
    for (uint64_t length = 1; length < string->length && length <= text->length; length++)
        low += sapq_packed_head(array, sapq_suffix_span(text, text->length - length)) == head;
    return (search_t){pattern, low, low, high, high};
}

/* Narrows the search by the suffix of `rank`, which starts at `position`. */
static inline void compare(const sapq_packed_array_t *array, search_t *search, uint64_t rank,
                           uint64_t position) {
    const sapq_span_t suffix = sapq_suffix_span(&array->text, position);
    const uint64_t common = sapq_common_bits(suffix, search->pattern);
    if (common == search->pattern.end) {
        search->first = sapq_lesser(search->first, rank);
        search->last = sapq_greater(search->last, rank + 1);
    } else if (sapq_span_below_after(suffix, search->pattern, common)) {
        search->low = rank + 1;
        search->last = sapq_greater(search->last, rank + 1);
    } else {
        search->high = rank;
        search->first = sapq_lesser(search->first, rank);
    }
}

static inline void prefetch_suffix(const sapq_packed_array_t *array, uint64_t position) {
    sapq_prefetch(array->text.words + position * array->text.bits / 64);
}

/* Closes the gap [*from, *to) of the search. Each round loads evenly spaced slots at once, then their text at
 * once, and bisects among them in cache: two waits for memory do the work of FAN_BITS steps. */
static inline void close_gap(const sapq_packed_array_t *array, search_t *search, const uint64_t *from,
                             const uint64_t *to) {
    while (*from < *to) {
        const uint64_t begin = *from, size = *to - begin,
                       stride = size <= LAST_FEW ? 1 : (size >> FAN_BITS) + 1;
        uint64_t positions[LAST_FEW], count = 0;
        for (uint64_t rank = begin + stride - 1; rank < begin + size; rank += stride)
            prefetch_suffix(array, positions[count++] = sapq_int(array->suffixes, rank));
        for (uint64_t left = 0; left < count;) {
            const uint64_t middle = (left + count) / 2, rank = begin + (middle + 1) * stride - 1;
            compare(array, search, rank, positions[middle]);
            if (*from > rank) {
                left = middle + 1;
            } else {
                count = middle;
            }
        }
    }
}

uint64_t sapq_packed_rank(const sapq_packed_array_t *array, const sapq_string_t *pattern) {
    search_t search = begin_search(array, pattern);
    close_gap(array, &search, &search.low, &search.first);
    return search.low;
}

void sapq_packed_interval(const sapq_packed_array_t *array, const sapq_string_t *pattern, uint64_t *begin,
                          uint64_t *end) {
    search_t search = begin_search(array, pattern);
    close_gap(array, &search, &search.low, &search.first);
    /* Most patterns occur once, and the next suffix is already loaded. */
    if (search.last < search.high)
        compare(array, &search, search.last, sapq_int(array->suffixes, search.last));
    close_gap(array, &search, &search.last, &search.high);
    *begin = search.low;
    *end = search.high;
}

/* The rank to compare next, or SAPQ_NONE. Beside a lone match the neighbour is the likely end. */
static inline uint64_t next_probe(const search_t *search) {
    const bool lone = search->first + 1 == search->last;
    if (search->low < search->first) return lone ? search->first - 1 : (search->low + search->first) / 2;
    if (search->last < search->high) return lone ? search->last : (search->last + search->high) / 2;
    return SAPQ_NONE;
}

/* With many searches in flight the number of misses counts, and not the waits, so these bisect plainly. */
static void search_together(const sapq_packed_array_t *array, const sapq_string_t *patterns, uint64_t count,
                            uint64_t *begins, uint64_t *ends) {
    search_t searches[IN_FLIGHT];
    uint64_t open[IN_FLIGHT], ranks[IN_FLIGHT], positions[IN_FLIGHT];
    for (uint64_t at = 0; at < count; at++)
        sapq_int_prefetch(array->starts,
                          sapq_packed_head(array, sapq_string_span(&patterns[at], 0, array->text.bits)));
    for (uint64_t at = 0; at < count; at++) {
        searches[at] = begin_search(array, &patterns[at]);
        open[at] = at;
    }
    for (uint64_t open_count = count; open_count > 0;) {
        uint64_t kept = 0;
        for (uint64_t at = 0; at < open_count; at++) {
            ranks[kept] = next_probe(&searches[open[at]]);
            if (ranks[kept] == SAPQ_NONE) continue;
            sapq_int_prefetch(array->suffixes, ranks[kept]);
            open[kept++] = open[at];
        }
        open_count = kept;
        for (uint64_t at = 0; at < open_count; at++)
            prefetch_suffix(array, positions[at] = sapq_int(array->suffixes, ranks[at]));
        for (uint64_t at = 0; at < open_count; at++)
            compare(array, &searches[open[at]], ranks[at], positions[at]);
    }
    for (uint64_t at = 0; at < count; at++) {
        begins[at] = searches[at].low;
        ends[at] = searches[at].high;
    }
}

void sapq_packed_intervals(const sapq_packed_array_t *array, const sapq_string_t *patterns, uint64_t count,
                           uint64_t *begins, uint64_t *ends) {
    for (uint64_t at = 0; at < count; at += IN_FLIGHT)
        search_together(array, patterns + at, sapq_lesser(IN_FLIGHT, count - at), begins + at, ends + at);
}
