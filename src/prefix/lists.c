/* The positions of every prefix: one hop, most space. */
#include "prefix/hops.h"

typedef struct lister {
    sapq_inheritance_t *tree;
    const sapq_strings_t *strings;
} lister_t;

static uint32_t straight_to_the_top(const void *shape, uint32_t depth) {
    (void)shape;
    (void)depth;
    return 0;
}

static sapq_status_t add_list(void *user, sapq_build_t *build, const sapq_order_t *order) {
    const lister_t *lister = user;
    return sapq_add_hop(lister->tree, build, lister->strings, order);
}

static sapq_status_t lists_build(sapq_build_t *build, const sapq_strings_t *strings, void **self) {
    sapq_build_phase(build, "pointers");
    SAPQ_TRY(sapq_inheritance_create(build, strings, straight_to_the_top, NULL, self));
    lister_t lister = {*self, strings};
    SAPQ_TRY(
        sapq_visit_orders(&(sapq_order_walk_t){lister.tree, strings, 1, false, add_list, &lister}, build));
    return sapq_inheritance_finish(lister.tree, build, strings);
}

const sapq_class_t sapq_lists_class = {
    .name = "lists",
    .summary = "the positions of every prefix, Elias-Fano coded: one hop, most space",
    .prefix = &(const sapq_prefix_ops_t)SAPQ_INHERITANCE_OPS(lists_build),
    .store = sapq_inheritance_store,
};
