#include "prefix/hops.h"

#include "prefix/orders.h"
#include "succinct/elias_fano.h"

/* Along a depth, the digit's number * count + the position on the parent ascends. */
typedef struct hop {
    sapq_elias_fano_t pointers;
    sapq_ints_t digits;   /* those that occur, where they are sparse; else a digit is its own number */
    uint64_t digit_count; /* 0 without `digits` */
} hop_t;

typedef struct hops {
    sapq_inheritance_t tree;
    sapq_strings_t strings; /* for special-rank only */
    hop_t hop[];            /* by the depth's length in symbols */
} hops_t;

static inline const hop_t *hop_to(const sapq_inheritance_t *tree, uint32_t depth) {
    return &((const hops_t *)tree)->hop[depth / tree->bits];
}

/* Sets *number to that of the first digit from `digit` on, and returns whether it is `digit`. */
static inline bool number_of(const hop_t *hop, uint64_t digit, uint64_t *number) {
    *number = hop->digits.words ? sapq_ints_search(hop->digits, 0, hop->digit_count, digit) : digit;
    return !hop->digits.words || (*number < hop->digit_count && sapq_int(hop->digits, *number) == digit);
}

static uint64_t hop_down(const sapq_inheritance_t *tree, uint32_t depth, uint64_t digit, uint64_t position) {
    const hop_t *hop = hop_to(tree, depth);
    uint64_t number = 0;
    const bool occurs = number_of(hop, digit, &number);
    return sapq_elias_fano_below(&hop->pointers, number * tree->count + (occurs ? position : 0));
}

static uint64_t hop_aim(const sapq_inheritance_t *tree, uint32_t depth, uint64_t digit, uint64_t position,
                        bool alone) {
    (void)alone;
    const hop_t *hop = hop_to(tree, depth);
    sapq_elias_fano_prefetch(&hop->pointers, position);
    uint64_t number = 0;
    return number_of(hop, digit, &number) ? number : SAPQ_NONE;
}

static uint64_t hop_up(const sapq_inheritance_t *tree, uint32_t depth, uint64_t digit, uint64_t position,
                       uint64_t number) {
    (void)digit;
    if (number == SAPQ_NONE) return SAPQ_NONE;
    const uint64_t above =
        sapq_elias_fano_at(&hop_to(tree, depth)->pointers, position) - number * tree->count;
    return above < tree->count ? above : SAPQ_NONE;
}

static uint64_t hop_digit(const sapq_inheritance_t *tree, uint32_t depth, uint64_t position, uint64_t index) {
    (void)position;
    return sapq_digit_of(tree, depth, sapq_strings_at(&((const hops_t *)tree)->strings, index), tree->width);
}

static inline uint64_t digit_in(const sapq_inheritance_t *tree, const sapq_order_t *order,
                                uint64_t position) {
    return sapq_digit_of(tree, order->depth, sapq_int(order->strings, position), tree->width);
}

static inline bool opens_digit(const sapq_inheritance_t *tree, const sapq_order_t *order, uint64_t position) {
    return position == 0 || digit_in(tree, order, position) != digit_in(tree, order, position - 1);
}

static sapq_status_t add_hop(sapq_inheritance_t *tree, sapq_build_t *build, const sapq_order_t *order) {
    if (order->depth == 0) return SAPQ_OK;
    hop_t *hop = &((hops_t *)tree)->hop[order->depth / tree->bits];
    sapq_account_t *account = sapq_account_child(build->account, "pointers");
    const uint32_t digit_bits = order->depth - tree->parent[order->depth];
    uint64_t distinct = 0;
    for (uint64_t at = 0; at < tree->count; at++)
        distinct += opens_digit(tree, order, at);
    /* Listing the digits pays if the bits that it saves in the pointers exceed its own. Past 32 bits it is
     * the only way to keep a pointer within a word. */
    const uint32_t saved_bits = digit_bits - (uint32_t)sapq_lesser(digit_bits, sapq_bit_width(distinct));
    const bool listed = digit_bits >= 32 || saved_bits * tree->count > distinct * digit_bits;
    if (listed) SAPQ_TRY(sapq_ints_init(&hop->digits, account, distinct, sapq_low_mask(digit_bits)));
    const uint64_t numbers = listed ? distinct : UINT64_C(1) << digit_bits;
    SAPQ_TRY(sapq_elias_fano_init(&hop->pointers, account, tree->count, numbers * tree->count));
    for (uint64_t at = 0; at < tree->count; at++) {
        const uint64_t digit = digit_in(tree, order, at);
        if (listed && opens_digit(tree, order, at)) sapq_int_put(hop->digits, hop->digit_count++, digit);
        sapq_elias_fano_put(&hop->pointers, at,
                            (listed ? hop->digit_count - 1 : digit) * tree->count + order->source[at]);
    }
    return sapq_elias_fano_finish(&hop->pointers, account);
}

sapq_status_t sapq_hops_build(sapq_build_t *build, const sapq_strings_t *strings, sapq_parent_rule_t rule,
                              uint32_t shape, void **self) {
    static const sapq_steps_t steps = {hop_down, hop_aim, NULL, hop_up, hop_digit};
    sapq_build_phase(build, "pointers");
    hops_t *hops = *self =
        sapq_alloc(build->account, 1, sizeof *hops + (strings->length + 1) * sizeof(hop_t));
    if (!hops) return SAPQ_ERR_MEMORY;
    sapq_inheritance_init(&hops->tree, &steps, strings, rule, shape);
    SAPQ_TRY(sapq_visit_orders(&hops->tree, build, strings, false, add_hop));
    if (build->queries & SAPQ_SET(SAPQ_PREFIX_SPECIAL_RANK))
        SAPQ_TRY(sapq_strings_copy(build->account, strings, &hops->strings));
    return sapq_inheritance_finish(&hops->tree, build, strings);
}
