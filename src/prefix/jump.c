/* Ball inheritance at L scales, the tradeoff of Kempa and Kociumaka's "Breaking the O(n)-Barrier in the
 * Construction of Compressed Suffix Arrays and Suffix Trees". The lowest scale is the levels of a wavelet
 * matrix, and each other has hops B times as long as the last, with B^L about the levels that a string has. A
 * query takes at most L * B steps, and each scale costs about as much space as the strings. */
#include "prefix/hops.h"
#include "prefix/strides.h"

/* Hops end at the multiples of `unit`, and levels cover the depths between. All lengths are in bits. */
typedef struct jumper {
    sapq_striding_t striding;
    uint32_t unit, longest_hop, base;
    bool goes_to_top; /* whether every hop begins at depth 0 */
    sapq_inheritance_t *tree;
    const sapq_strings_t *strings;
} jumper_t;

/* The least base from 2 whose power `exponent` reaches `wanted`. */
static uint32_t base_for(uint32_t wanted, uint32_t exponent) {
    for (uint32_t base = 2;; base++) {
        uint64_t reach = 1;
        for (uint32_t done = 0; done < exponent && reach < wanted; done++)
            reach *= base;
        if (reach >= wanted) return base;
    }
}

static void choose_scales(jumper_t *jumper, uint32_t levels) {
    const sapq_strings_t *strings = jumper->strings;
    const uint32_t width = jumper->striding.width, length = strings->length * strings->bits;
    jumper->base = base_for((length + width - 1) / width, levels);
    /* B - 1 levels lie between two hops, and a hop reaches one symbol past them. */
    uint32_t symbols = levels == 1 ? strings->length + 1 : (jumper->base - 1) * width / strings->bits + 1;
    /* Base 2 has room for only so many scales. Each level past those halves the gaps between hops that go all
     * the way, which carries the curve on to `lists`. */
    const uint32_t most_scales = 1 + sapq_bit_width(strings->length / symbols);
    jumper->goes_to_top = levels > most_scales;
    if (jumper->goes_to_top)
        symbols = (uint32_t)sapq_greater(1, sapq_shift_right(symbols, levels - most_scales));
    jumper->longest_hop = jumper->unit = symbols * strings->bits;
    for (uint32_t scale = 2; scale < levels && jumper->longest_hop <= length; scale++)
        jumper->longest_hop *= jumper->base;
}

static uint32_t parent_of(const void *shape, uint32_t depth) {
    const jumper_t *jumper = shape;
    const uint32_t past_hop = depth % jumper->unit;
    if (past_hop > 0) return depth - past_hop + sapq_start_of_level(jumper->striding.width, past_hop);
    uint32_t hop = jumper->longest_hop;
    while (depth % hop != 0)
        hop /= jumper->base;
    return jumper->goes_to_top ? 0 : depth - hop;
}

static sapq_status_t add_steps(void *user, sapq_build_t *build, const sapq_order_t *order) {
    const jumper_t *jumper = user;
    sapq_inheritance_t *tree = jumper->tree;
    SAPQ_TRY(sapq_add_hop(tree, build, jumper->strings, order));
    sapq_build_phase(build, "levels");
    SAPQ_TRY(sapq_add_levels(tree, build, jumper->striding, order->strings, order->depth,
                             (uint32_t)sapq_lesser(order->depth + jumper->unit - tree->bits, tree->width)));
    sapq_build_phase(build, "pointers");
    return SAPQ_OK;
}

static sapq_status_t jump_build(sapq_build_t *build, const sapq_strings_t *strings, void **self) {
    uint64_t levels = 2;
    jumper_t jumper = {.strings = strings};
    SAPQ_TRY(sapq_build_parameter(build, "levels", 1, 64, &levels));
    SAPQ_TRY(sapq_striding_read(&jumper.striding, build, strings, sapq_usual_width(strings->bits)));
    choose_scales(&jumper, (uint32_t)levels);
    sapq_build_phase(build, "pointers");
    SAPQ_TRY(sapq_inheritance_create(build, strings, parent_of, &jumper, self));
    jumper.tree = *self;
    SAPQ_TRY(sapq_visit_orders(
        &(sapq_order_walk_t){jumper.tree, strings, jumper.unit, false, add_steps, &jumper}, build));
    return sapq_inheritance_finish(jumper.tree, build, strings);
}

const sapq_class_t sapq_jump_class = {
    .name = "jump",
    .summary =
        "a wavelet matrix with pointers that skip many levels, at `levels` scales: more, fewer steps, more "
        "space",
    .keys = (const char *const[]){"levels", "stride", NULL},
    .prefix = &(const sapq_prefix_ops_t)SAPQ_INHERITANCE_OPS(jump_build),
    .store = sapq_inheritance_store,
};
