/* Each key's base, in one sweep over W. The prefix structure cannot be asked: it may have been built for
 * select alone. The strings are numbered in their own order, so that those matching X have consecutive
 * numbers, and a tree of counters sums any range of numbers seen so far. */
#include "reductions/text_to_prefix/stages/contexts.h"

enum { FAN_BITS = 4, FAN_OUT = 1 << FAN_BITS, MOST_LEVELS = 9 };

typedef struct counters {
    uint32_t *level[MOST_LEVELS]; /* level l counts by number >> (l * FAN_BITS) */
    uint32_t levels;
    /* Where strings are too long to be their own numbers: the distinct ones, sorted and hashed. */
    sapq_pair_t *sorted;
    sapq_hash_t numbers; /* each one's number, plus 1 */
} counters_t;

static sapq_status_t number_strings(counters_t *counters, sapq_account_t *scratch,
                                    const sapq_strings_t *strings) {
    SAPQ_TRY(sapq_hash_init(&counters->numbers, scratch));
    for (uint64_t index = 0; index < strings->count; index++) {
        const uint64_t string = sapq_strings_at(strings, index);
        if (sapq_hash_find(&counters->numbers, string)->value == 0)
            SAPQ_TRY(sapq_hash_insert(&counters->numbers, string, 1));
    }
    SAPQ_TRY(sapq_hash_sorted(&counters->numbers, &counters->sorted));
    for (uint64_t number = 0; number < counters->numbers.count; number++)
        sapq_hash_find(&counters->numbers, counters->sorted[number].key)->value = number + 1;
    return SAPQ_OK;
}

static sapq_status_t make_counters(counters_t *counters, sapq_account_t *scratch,
                                   const sapq_strings_t *strings) {
    const uint32_t width = strings->length * strings->bits;
    *counters = (counters_t){0};
    if (width > sapq_bit_width(strings->count)) SAPQ_TRY(number_strings(counters, scratch, strings));
    uint64_t size = counters->sorted ? counters->numbers.count : UINT64_C(1) << width;
    do {
        counters->level[counters->levels] = sapq_alloc(scratch, size + 1, sizeof(uint32_t));
        if (!counters->level[counters->levels++]) return SAPQ_ERR_MEMORY;
        size >>= FAN_BITS;
    } while (size > 1);
    return SAPQ_OK;
}

static void count_strings(const counters_t *counters, const sapq_strings_t *shared, uint64_t begin,
                          uint64_t end) {
    const sapq_strings_t strings = *shared;
    const uint32_t levels = counters->levels;
    for (uint64_t index = begin; index < end; index++) {
        uint64_t number = sapq_strings_at(&strings, index);
        if (counters->sorted) number = sapq_hash_find(&counters->numbers, number)->value - 1;
        for (uint32_t level = 0; level < levels; level++, number >>= FAN_BITS)
            counters->level[level][number]++;
    }
}

static uint32_t count_matches(const counters_t *counters, const sapq_strings_t *strings, sapq_word_t prefix) {
    const uint32_t free_bits = (strings->length - prefix.length) * strings->bits;
    uint64_t begin = prefix.code << free_bits, end = (prefix.code + 1) << free_bits;
    if (counters->sorted) {
        begin = sapq_pairs_below(counters->sorted, counters->numbers.count, begin);
        end = sapq_pairs_below(counters->sorted, counters->numbers.count, end);
    }
    uint32_t sum = 0;
    for (uint32_t level = 0; begin < end; level++, begin >>= FAN_BITS, end >>= FAN_BITS) {
        const bool top = level + 1 == counters->levels;
        for (; begin < end && (top || begin % FAN_OUT != 0); begin++)
            sum += counters->level[level][begin];
        for (; begin < end && end % FAN_OUT != 0; end--)
            sum += counters->level[level][end - 1];
    }
    return sum;
}

sapq_status_t sapq_contexts_count_bases(sapq_contexts_t *contexts, const sapq_scan_t *scan) {
    sapq_account_t *scratch = sapq_account_child(scan->scratch, "counters");
    contexts->base = sapq_alloc(scan->scratch, scan->key_count, sizeof *contexts->base);
    sapq_pair_t *by_low = sapq_alloc(scratch, scan->key_count, sizeof *by_low);
    if (!contexts->base || !by_low) return SAPQ_ERR_MEMORY;
    uint64_t anchored = 0;
    for (uint64_t at = 0; at < scan->key_count; at++) {
        if (sapq_scan_offset(scan->keys[at]) != SAPQ_PERIODIC)
            by_low[anchored++] = (sapq_pair_t){contexts->low[at], at};
    }
    SAPQ_TRY(sapq_sort_pairs(scratch, by_low, anchored));
    counters_t counters;
    SAPQ_TRY(make_counters(&counters, scratch, &contexts->strings));
    for (uint64_t at = 0, counted = 0; at < anchored; counted = by_low[at++].key) {
        const uint64_t ahead = by_low[sapq_lesser(at + 16, anchored - 1)].value;
        sapq_prefetch(scan->keys + ahead);
        sapq_prefetch(contexts->base + ahead);
        const sapq_pair_t key = scan->keys[by_low[at].value];
        count_strings(&counters, &contexts->strings, counted, by_low[at].key);
        contexts->base[by_low[at].value] = count_matches(
            &counters, &contexts->strings, sapq_key_context(scan->sampler, key.key, sapq_scan_offset(key)));
    }
    sapq_account_destroy(scratch);
    return SAPQ_OK;
}
