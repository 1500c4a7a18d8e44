/* The positions of every prefix: one hop, most space. */
#include "prefix/hops.h"

static uint32_t straight_to_the_top(const sapq_strings_t *strings, uint32_t shape, uint32_t depth) {
    (void)strings;
    (void)shape;
    (void)depth;
    return 0;
}

static sapq_status_t lists_build(sapq_build_t *build, const sapq_strings_t *strings, void **self) {
    return sapq_hops_build(build, strings, straight_to_the_top, 0, self);
}

const sapq_class_t sapq_lists_class = {
    .name = "lists",
    .summary = "the positions of every prefix, Elias-Fano coded: one hop, most space",
    .prefix = &(const sapq_prefix_ops_t)SAPQ_INHERITANCE_OPS(lists_build),
};
