/* Sorts the runs without comparing any two. At their full ends, the suffixes of a family read the root as far
 * as their tails, and then a closing symbol. A falling run with a shorter tail breaks sooner, downwards, and
 * so is less. With equal tails and closing symbols, the first windows that are not periodic are equal too, so
 * their anchors are at one distance and their ranks decide. The rising runs are the mirror image of that. */
#include "sort/runs.h"

/* `window` must be periodic. */
static sapq_run_shape_t shape_of(const sapq_sampler_t *sampler, uint64_t window) {
    const uint32_t period = sapq_window_period(sampler, window);
    if (period == 0) __builtin_unreachable();
    const uint32_t root_bits = period * sampler->bits;

    /* The root is the least rotation of the period, under a bit that marks its length. */
    sapq_run_shape_t shape = {.root = UINT64_MAX, .period = period};
    for (uint32_t head = 0; head < period; head++) {
        const uint32_t rest = sampler->window_length - head;
        const uint64_t rotation = window >> ((rest - period) * sampler->bits) & sapq_low_mask(root_bits);
        const uint64_t root = rotation | UINT64_C(1) << root_bits;
        if (root >= shape.root) continue;
        shape.root = root;
        shape.nearest = sampler->window_length - rest % period;
    }
    return shape;
}

sapq_run_shape_t sapq_bucket_shape(const sapq_scan_t *scan, uint64_t bucket) {
    return shape_of(scan->sampler, scan->buckets.keys.lows[bucket] >> (64 - sapq_window_bits(scan->sampler)));
}

static uint64_t sort_key(uint64_t root, bool rises, uint64_t tail, uint64_t symbol) {
    return (((root << 1 | rises) << SAPQ_RUN_TAIL_BITS) + tail) << SAPQ_RUN_SYMBOL_BITS | symbol;
}

uint64_t sapq_runs_below(const sapq_sorted_run_t *sorted, uint64_t count, uint64_t root, bool rises,
                         uint64_t tail) {
    return sapq_pairs_below(sorted, count, sort_key(root, rises, tail, 0));
}

/* Keeps the lowest bits of a position, for a filter that fits the cache. */
static uint64_t filter_mask(const sapq_scan_t *scan) {
    enum { FILTER_BITS_A_RUN = 4, FEWEST_FILTER_BITS = 17 };
    const uint64_t wanted =
        sapq_greater(sapq_bit_width(scan->run_count) + FILTER_BITS_A_RUN, FEWEST_FILTER_BITS);
    return sapq_low_mask((uint32_t)sapq_lesser(wanted, sapq_bit_width(scan->text->length)));
}

/* Gives each run the rank of its successor as its key. `successors` is room to list those, which do not
 * descend. Every anchor is looked for among them, but a filter spares most anchors the search. */
static sapq_status_t rank_successors(const sapq_scan_t *scan, sapq_slots_t anchors, uint64_t *successors,
                                     sapq_pair_t *runs) {
    const uint64_t count = scan->run_count;
    const uint64_t mask = filter_mask(scan);
    sapq_bitvector_t filter;
    SAPQ_TRY(sapq_bitvector_init(&filter, scan->scratch, mask + 1));

    /* A partition goes by a word's highest bits. */
    const uint32_t to_top = 64 - sapq_bit_width(scan->text->length | 1);
    for (uint64_t run = 0; run < count; run++) {
        const uint64_t successor = sapq_run_successor(scan, scan->runs[run].end);
        sapq_bit_set(&filter, successor & mask);
        successors[run] = successor << to_top;
    }
    sapq_partition_t search = {.lows = successors, .count = count};
    SAPQ_TRY(sapq_partition_index(&search, scan->scratch, sapq_bit_width(count / 2)));

    uint64_t words[SAPQ_WORDS_AT_ONCE] = {0};
    uint64_t ranks[SAPQ_WORDS_AT_ONCE] = {0};
    uint32_t found[SAPQ_WORDS_AT_ONCE];
    for (uint64_t rank = 0; rank < scan->anchor_count;) {
        uint64_t size = 0;
        for (; rank < scan->anchor_count && size < SAPQ_WORDS_AT_ONCE; rank++) {
            const uint64_t position = sapq_slot(anchors, rank);
            ranks[size] = rank;
            words[size] = position << to_top;
            size += sapq_bit(&filter, position & mask);
        }

        /* Several runs may have one successor, and the search finds the last of them. */
        sapq_parts_of(&search, words, size, found);
        for (uint64_t at = 0; at < size; at++) {
            for (uint64_t end = found[at] + UINT64_C(1); end > 0 && successors[end - 1] == words[at]; end--)
                runs[end - 1].key = ranks[at];
        }
    }

    sapq_free(search.table);
    sapq_bitvector_free(&filter);
    sapq_task_count(scan->task, "anchors", scan->anchor_count);
    return SAPQ_OK;
}

/* The sort is stable, so it goes first by the successors, and then by the keys. */
sapq_status_t sapq_sort_runs(const sapq_scan_t *scan, sapq_slots_t anchors, sapq_sorted_run_t **sorted) {
    const sapq_text_t *text = scan->text;
    uint64_t *keys = sapq_alloc(scan->scratch, scan->run_count, sizeof *keys);
    sapq_sorted_run_t *runs = sapq_alloc(scan->scratch, scan->run_count, sizeof *runs);
    if (!keys || !runs) return SAPQ_ERR_MEMORY;
    *sorted = runs;
    if (scan->run_count > 1) SAPQ_TRY(rank_successors(scan, anchors, keys, runs));

    for (uint64_t run = 0; run < scan->run_count; run++) {
        const uint64_t start = scan->runs[run].start;
        const uint64_t end = scan->runs[run].end;
        const sapq_run_shape_t shape =
            shape_of(scan->sampler, sapq_window_at(scan->sampler, text->words, start));
        const bool rises = sapq_run_rises(text, end, shape.period);
        const uint64_t tail = (end - start - shape.nearest) % shape.period;
        const uint64_t closing = end < text->length ? sapq_text_at(text, end) + 1 : 0;
        const uint64_t successor_rank = runs[run].key;

        keys[run] = sort_key(shape.root, rises, tail, rises ? SAPQ_MAX_SIGMA - closing : closing);
        runs[run] =
            (sapq_pair_t){.key = rises ? SAPQ_MAX_STRINGS - successor_rank : successor_rank, .value = run};
    }
    SAPQ_TRY(sapq_sort_pairs(scan->scratch, runs, scan->run_count));

    for (uint64_t at = 0; at < scan->run_count; at++)
        runs[at].key = keys[runs[at].value];
    sapq_free(keys);
    sapq_task_count(scan->task, "runs", scan->run_count);
    return sapq_sort_pairs(scan->scratch, runs, scan->run_count);
}
