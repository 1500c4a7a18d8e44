#include "prefix/inheritance.h"
#include "prefix/orders.h"

/* The greatest tabled depth has about 2^8 strings a prefix, which keeps the table below 0.5 bits a string. */
enum { STRINGS_PER_START_BITS = 8 };

sapq_status_t sapq_inheritance_create(sapq_build_t *build, const sapq_strings_t *strings,
                                      sapq_parent_rule_t rule, const void *shape, void **self) {
    const uint32_t width = strings->length * strings->bits;
    sapq_inheritance_t *tree = *self =
        sapq_alloc(build->account, 1, sizeof *tree + (width + 1) * sizeof *tree->step);
    if (!tree) return SAPQ_ERR_MEMORY;
    tree->count = strings->count;
    tree->bits = strings->bits;
    tree->width = width;
    for (uint32_t depth = tree->width; depth > 0; depth--) {
        if (depth % tree->bits != 0 && !tree->used[depth]) continue;
        tree->used[depth] = true;
        tree->parent[depth] = (uint8_t)rule(shape, depth);
        tree->used[tree->parent[depth]] = true;
    }
    return sapq_build_tally(build, "steps", &tree->steps);
}

static sapq_status_t table_starts(sapq_inheritance_t *tree, sapq_account_t *account) {
    tree->tabled = (uint32_t)sapq_lesser(tree->width, sapq_bit_width(tree->count >> STRINGS_PER_START_BITS));
    while (tree->tabled > 0 && !tree->used[tree->tabled])
        tree->tabled--;
    SAPQ_TRY(sapq_ints_init(&tree->starts, account, UINT64_C(2) << tree->tabled, tree->count));
    for (uint32_t depth = 1; depth <= tree->tabled; depth++) {
        for (uint64_t prefix = 0; tree->used[depth] && prefix >> depth == 0; prefix++) {
            const uint64_t entry = (UINT64_C(1) << depth) + prefix;
            const uint64_t above = sapq_int(tree->starts, entry >> (depth - tree->parent[depth]));
            sapq_int_put(tree->starts, entry,
                         tree->step[depth].ops->down(tree->step[depth].data,
                                                     sapq_digit_of(tree, depth, prefix, depth), above));
        }
    }
    return SAPQ_OK;
}

static sapq_status_t add_minima(void *user, sapq_build_t *build, const sapq_order_t *order) {
    const sapq_inheritance_t *tree = user;
    if (order->depth % tree->bits != 0) return SAPQ_OK;
    sapq_rmq_builder_t builder;
    sapq_build_count(build, "values", tree->count);
    SAPQ_TRY(sapq_rmq_begin(&builder, &tree->minima[order->depth / tree->bits],
                            sapq_account_child(build->account, "minima"), build->scratch, tree->count));
    for (uint64_t at = 0; at < tree->count; at++)
        SAPQ_TRY(sapq_rmq_add(&builder, sapq_int(order->values, at)));
    return sapq_rmq_finish(&builder);
}

sapq_status_t sapq_inheritance_finish(sapq_inheritance_t *tree, sapq_build_t *build,
                                      const sapq_strings_t *strings) {
    if (build->queries &
        (SAPQ_SET(SAPQ_PREFIX_SELECT) | SAPQ_SET(SAPQ_PREFIX_SPECIAL_RANK) | SAPQ_SET(SAPQ_PREFIX_RANK))) {
        SAPQ_TRY(table_starts(tree, sapq_account_child(build->account, "starts")));
    }
    if (!(build->queries & SAPQ_SET(SAPQ_PREFIX_MIN))) return SAPQ_OK;
    sapq_build_phase(build, "minima");
    tree->minima =
        sapq_alloc(sapq_account_child(build->account, "minima"), strings->length + 1, sizeof *tree->minima);
    if (!tree->minima) return SAPQ_ERR_MEMORY;
    return sapq_visit_orders(&(sapq_order_walk_t){tree, strings, 1, true, add_minima, tree}, build);
}
