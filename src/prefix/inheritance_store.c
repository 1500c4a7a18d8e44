#include "prefix/hops.h"
#include "prefix/levels.h"
#include "succinct/stores.h"

enum { NO_STEP, LEVEL, HOP };

sapq_status_t sapq_inheritance_store(sapq_store_t *store, void **self) {
    const sapq_strings_t shape = sapq_structure_strings(sapq_store_structure(store));
    const uint32_t width = shape.length * shape.bits;
    sapq_inheritance_t *tree = *self =
        sapq_store_structs(store, *self, 1, sizeof *tree + (width + 1) * sizeof *tree->step);
    if (!tree) return SAPQ_ERR_MEMORY;
    if (sapq_store_is_loading(store))
        *tree = (sapq_inheritance_t){.count = shape.count, .bits = shape.bits, .width = width};
    sapq_store_tally(store, "steps", &tree->steps);
    sapq_store_strings(store, &tree->strings);
    SAPQ_STORE_NUMBER(store, tree->tabled, width);
    sapq_store_ints(store, &tree->starts);
    sapq_store_rmqs(store, &tree->minima, shape.length + 1);
    SAPQ_STORE_NUMBER(store, tree->used[0], 1);
    for (uint32_t depth = 1; depth <= width; depth++) {
        const sapq_step_ops_t *ops = tree->step[depth].ops;
        uint32_t kind = ops == &sapq_level_ops ? LEVEL : ops == &sapq_hop_ops ? HOP : NO_STEP;
        SAPQ_STORE_NUMBER(store, tree->used[depth], 1);
        SAPQ_STORE_NUMBER(store, tree->parent[depth], depth - 1);
        SAPQ_STORE_NUMBER(store, kind, HOP);
        if (kind == LEVEL) sapq_store_level_step(store, tree, depth);
        if (kind == HOP) sapq_store_hop(store, tree, depth);
    }
    return SAPQ_OK;
}
