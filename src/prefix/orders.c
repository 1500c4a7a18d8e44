#include "prefix/orders.h"

#include "bits/batch.h"
#include "bits/radix_sort.h"

enum { CHUNK = 512 };

static sapq_status_t sort_by_counting(const sapq_inheritance_t *tree, sapq_account_t *scratch, uint32_t depth,
                                      sapq_ints_t strings, uint32_t *source) {
    const uint64_t digits = UINT64_C(1) << (depth - tree->parent[depth]);
    uint32_t *next = sapq_alloc(scratch, digits + 1, sizeof *next);
    if (!next) return SAPQ_ERR_MEMORY;
    const uint32_t shift = tree->width - depth;
    sapq_count_digits(strings, tree->count, shift, digits - 1, next + 1);
    for (uint64_t digit = 1; digit < digits; digit++)
        next[digit] += next[digit - 1];
    for (uint64_t first = 0, chunk[CHUNK]; first < tree->count; first += CHUNK) {
        const uint64_t size = sapq_read_ints(strings, first, tree->count, CHUNK, chunk);
        for (uint64_t at = 0; at < size; at++)
            source[next[chunk[at] >> shift & (digits - 1)]++] = (uint32_t)(first + at);
    }
    sapq_free(next);
    return SAPQ_OK;
}

static sapq_status_t sort_by_pairs(const sapq_inheritance_t *tree, sapq_account_t *scratch, uint32_t depth,
                                   sapq_ints_t strings, uint32_t *source) {
    sapq_pair_t *pairs = sapq_alloc(scratch, tree->count, sizeof *pairs);
    if (!pairs) return SAPQ_ERR_MEMORY;
    for (uint64_t at = 0; at < tree->count; at++)
        pairs[at] = (sapq_pair_t){sapq_digit_of(tree, depth, sapq_int(strings, at), tree->width), at};
    SAPQ_TRY(sapq_sort_pairs(scratch, pairs, tree->count));
    for (uint64_t at = 0; at < tree->count; at++)
        source[at] = (uint32_t)pairs[at].value;
    sapq_free(pairs);
    return SAPQ_OK;
}

static sapq_status_t permute(sapq_account_t *scratch, sapq_ints_t from, const uint32_t *source,
                             uint64_t count, sapq_ints_t *to) {
    SAPQ_TRY(sapq_ints_init(to, scratch, count, sapq_low_mask(from.width)));
    sapq_writer_t writer = {.next = to->words};
    for (uint64_t first = 0, chunk[CHUNK]; first < count && from.width > 0; first += CHUNK) {
        const uint64_t size = sapq_lesser(CHUNK, count - first);
        for (uint64_t at = 0; at < size; at++)
            chunk[at] = (uint64_t)source[first + at] * from.width;
        sapq_read_windows(from.words, chunk, size, chunk);
        for (uint64_t at = 0; at < size; at++)
            chunk[at] >>= 64 - from.width;
        sapq_write_numbers(&writer, chunk, size, from.width);
    }
    sapq_writer_finish(&writer);
    return SAPQ_OK;
}

/* The next depth to visit; past the width if there is none. */
static uint32_t next_depth(const sapq_order_walk_t *walk, uint32_t depth) {
    do {
        depth += walk->spacing;
    } while (depth <= walk->tree->width && !walk->tree->used[depth]);
    return depth;
}

static void release_if_done(const sapq_order_walk_t *walk, const sapq_order_t *order, uint32_t reached) {
    for (uint32_t depth = reached; (depth = next_depth(walk, depth)) <= walk->tree->width;) {
        if (walk->tree->parent[depth] == order->depth) return;
    }
    if (order->depth > 0) sapq_free(order->strings.words);
    sapq_free(order->values.words);
}

sapq_status_t sapq_visit_orders(const sapq_order_walk_t *walk, sapq_build_t *build) {
    const sapq_inheritance_t *tree = walk->tree;
    sapq_order_t orders[SAPQ_DEPTHS] = {{.strings = {(uint64_t *)walk->strings->words, tree->width}}};
    SAPQ_TRY(sapq_ints_from_words(&orders[0].values, build->scratch, walk->strings->values,
                                  walk->with_values ? tree->count : 0));
    SAPQ_TRY(walk->visit(walk->user, build, &orders[0]));
    uint32_t *source = NULL;
    for (uint32_t depth = 0; (depth = next_depth(walk, depth)) <= tree->width;) {
        if (!source)
            SAPQ_TRY(sapq_allocated(source = sapq_alloc(build->scratch, tree->count, sizeof *source)));
        const sapq_order_t *parent = &orders[tree->parent[depth]];
        sapq_order_t *order = &orders[depth];
        *order = (sapq_order_t){.depth = depth, .source = source};
        const bool few_digits = depth - parent->depth <= sapq_bit_width(tree->count);
        SAPQ_TRY((few_digits ? sort_by_counting : sort_by_pairs)(tree, build->scratch, depth, parent->strings,
                                                                 source));
        sapq_build_count(build, few_digits ? "sorted strings" : "radix-sorted strings", tree->count);
        SAPQ_TRY(permute(build->scratch, parent->strings, source, tree->count, &order->strings));
        SAPQ_TRY(permute(build->scratch, parent->values, source, tree->count, &order->values));
        release_if_done(walk, parent, depth);
        SAPQ_TRY(walk->visit(walk->user, build, order));
        release_if_done(walk, order, depth);
    }
    sapq_free(source);
    return SAPQ_OK;
}
