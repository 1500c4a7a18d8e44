/* Ball inheritance at L scales: with B = length^(1/L), a prefix whose length B^i divides hops B^i symbols.
 * A query takes at most L * B hops, and each scale costs about as much space as the strings. */
#include "prefix/hops.h"

/* The least base from 2 whose power `levels` exceeds `length`. */
static uint32_t base_for(uint32_t length, uint32_t levels) {
    for (uint32_t base = 2;; base++) {
        uint64_t reach = 1;
        for (uint32_t level = 0; level < levels && reach <= length; level++)
            reach *= base;
        if (reach > length) return base;
    }
}

static uint32_t longest_hop(const sapq_strings_t *strings, uint32_t levels, uint32_t depth) {
    const uint32_t base = base_for(strings->length, levels);
    uint32_t symbols = depth / strings->bits, hop = 1;
    while (symbols % (hop * base) == 0)
        hop *= base;
    symbols -= hop;
    /* Base 2 has room for only so many scales. Each level past those joins one more hop to the first, which
     * carries the curve on to `lists`. */
    for (uint32_t level = sapq_bit_width(strings->length); level < levels; level++)
        symbols &= symbols - 1;
    return symbols * strings->bits;
}

static sapq_status_t jump_build(sapq_build_t *build, const sapq_strings_t *strings, void **self) {
    uint64_t levels = 2;
    SAPQ_TRY(sapq_build_parameter(build, "levels", 1, 64, &levels));
    return sapq_hops_build(build, strings, longest_hop, (uint32_t)levels, self);
}

const sapq_class_t sapq_jump_class = {
    .name = "jump",
    .summary = "pointers that skip many symbols, at `levels` scales: more levels, fewer hops, more space",
    .keys = (const char *const[]){"levels", NULL},
    .prefix = &(const sapq_prefix_ops_t)SAPQ_INHERITANCE_OPS(jump_build),
};
