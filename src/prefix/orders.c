#include "prefix/orders.h"

#include "core/sort.h"

static inline uint64_t digit_in(const sapq_inheritance_t *tree, uint32_t depth, sapq_ints_t strings,
                                uint64_t position) {
    return sapq_digit_of(tree, depth, sapq_int(strings, position), tree->width);
}

static sapq_status_t sort_by_counting(const sapq_inheritance_t *tree, sapq_account_t *scratch, uint32_t depth,
                                      sapq_ints_t strings, uint32_t *source) {
    const uint64_t digits = UINT64_C(1) << (depth - tree->parent[depth]);
    uint32_t *next = sapq_alloc(scratch, digits + 1, sizeof *next);
    if (!next) return SAPQ_ERR_MEMORY;
    for (uint64_t at = 0; at < tree->count; at++)
        next[digit_in(tree, depth, strings, at) + 1]++;
    for (uint64_t digit = 1; digit < digits; digit++)
        next[digit] += next[digit - 1];
    for (uint64_t at = 0; at < tree->count; at++)
        source[next[digit_in(tree, depth, strings, at)]++] = (uint32_t)at;
    sapq_free(next);
    return SAPQ_OK;
}

static sapq_status_t sort_by_pairs(const sapq_inheritance_t *tree, sapq_account_t *scratch, uint32_t depth,
                                   sapq_ints_t strings, uint32_t *source) {
    sapq_pair_t *pairs = sapq_alloc(scratch, tree->count, sizeof *pairs);
    if (!pairs) return SAPQ_ERR_MEMORY;
    for (uint64_t at = 0; at < tree->count; at++)
        pairs[at] = (sapq_pair_t){digit_in(tree, depth, strings, at), at};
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
    for (uint64_t at = 0; at < count && from.width > 0; at++)
        sapq_write(&writer, sapq_int(from, source[at]), from.width);
    sapq_writer_finish(&writer);
    return SAPQ_OK;
}

static sapq_status_t first_order(sapq_account_t *scratch, const sapq_strings_t *strings, bool with_values,
                                 sapq_order_t *order) {
    sapq_strings_t copy;
    SAPQ_TRY(sapq_strings_copy(scratch, strings, &copy));
    order->strings = (sapq_ints_t){(uint64_t *)copy.words, strings->length * strings->bits};
    return sapq_ints_from_words(&order->values, scratch, strings->values, with_values ? strings->count : 0);
}

static bool has_child_past(const sapq_inheritance_t *tree, uint32_t parent, uint32_t past) {
    for (uint32_t depth = past + 1; depth <= tree->width; depth++) {
        if (tree->used[depth] && tree->parent[depth] == parent) return true;
    }
    return false;
}

static void release_if_done(const sapq_inheritance_t *tree, const sapq_order_t *order, uint32_t reached) {
    if (has_child_past(tree, order->depth, reached)) return;
    sapq_free(order->strings.words);
    sapq_free(order->values.words);
}

sapq_status_t sapq_visit_orders(sapq_inheritance_t *tree, sapq_build_t *build, const sapq_strings_t *strings,
                                bool with_values, sapq_order_visit_t visit) {
    sapq_order_t orders[SAPQ_DEPTHS] = {{0}};
    uint32_t *source = sapq_alloc(build->scratch, tree->count, sizeof *source);
    if (!source) return SAPQ_ERR_MEMORY;
    SAPQ_TRY(first_order(build->scratch, strings, with_values, &orders[0]));
    SAPQ_TRY(visit(tree, build, &orders[0]));
    for (uint32_t depth = 1; depth <= tree->width; depth++) {
        if (!tree->used[depth]) continue;
        const sapq_order_t *parent = &orders[tree->parent[depth]];
        sapq_order_t *order = &orders[depth];
        *order = (sapq_order_t){.depth = depth, .source = source};
        const bool few_digits = depth - parent->depth <= sapq_bit_width(tree->count);
        SAPQ_TRY((few_digits ? sort_by_counting : sort_by_pairs)(tree, build->scratch, depth, parent->strings,
                                                                 source));
        SAPQ_TRY(permute(build->scratch, parent->strings, source, tree->count, &order->strings));
        SAPQ_TRY(permute(build->scratch, parent->values, source, tree->count, &order->values));
        release_if_done(tree, parent, depth);
        SAPQ_TRY(visit(tree, build, order));
        release_if_done(tree, order, depth);
    }
    sapq_free(source);
    return SAPQ_OK;
}
