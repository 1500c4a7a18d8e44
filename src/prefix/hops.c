#include "prefix/hops.h"

#include "succinct/stores.h"

enum { CHUNK = 512 };

/* Along a depth, the digit's number * count + the position on the parent ascends. */
typedef struct hop {
    sapq_elias_fano_t pointers;
    sapq_ints_t digits;   /* those that occur, where they are sparse; else a digit is its own number */
    uint64_t digit_count; /* 0 without `digits` */
    const sapq_inheritance_t *tree;
    uint32_t depth;
} hop_t;

/* Sets *number to that of the first digit from `digit` on, and returns whether it is `digit`. */
static inline bool number_of(const hop_t *hop, uint64_t digit, uint64_t *number) {
    *number = hop->digits.words ? sapq_ints_search(hop->digits, 0, hop->digit_count, digit) : digit;
    return !hop->digits.words || (*number < hop->digit_count && sapq_int(hop->digits, *number) == digit);
}

static uint64_t hop_down(const void *data, uint64_t digit, uint64_t position) {
    const hop_t *hop = data;
    uint64_t number = 0;
    const bool occurs = number_of(hop, digit, &number);
    return sapq_elias_fano_below(&hop->pointers, number * hop->pointers.count + (occurs ? position : 0));
}

static uint64_t hop_aim(const void *data, uint64_t digit, uint64_t position, bool alone) {
    const hop_t *hop = data;
    /* Alone, the step itself starts the same loads at once. */
    if (!alone) sapq_elias_fano_prefetch(&hop->pointers, position);
    uint64_t number = 0;
    return number_of(hop, digit, &number) ? number : SAPQ_NONE;
}

static uint64_t hop_up(const void *data, uint64_t digit, uint64_t position, uint64_t number) {
    (void)digit;
    const sapq_elias_fano_t *pointers = &((const hop_t *)data)->pointers;
    if (number == SAPQ_NONE) return SAPQ_NONE;
    const uint64_t above = sapq_elias_fano_at(pointers, position) - number * pointers->count;
    return above < pointers->count ? above : SAPQ_NONE;
}

static uint64_t hop_digit(const void *data, uint64_t position, uint64_t index) {
    (void)position;
    const hop_t *hop = data;
    return sapq_digit_of(hop->tree, hop->depth, sapq_strings_at(&hop->tree->strings, index),
                         hop->tree->width);
}

const sapq_step_ops_t sapq_hop_ops = {hop_down, hop_aim, NULL, hop_up, hop_digit};

void sapq_store_hop(sapq_store_t *store, sapq_inheritance_t *tree, uint32_t depth) {
    hop_t *hop = sapq_store_structs(store, (void *)tree->step[depth].data, 1, sizeof *hop);
    if (!hop) return;
    if (sapq_store_is_loading(store)) {
        *hop = (hop_t){.tree = tree, .depth = depth};
        tree->step[depth] = (sapq_step_t){&sapq_hop_ops, hop};
    }
    sapq_store_elias_fano(store, &hop->pointers);
    SAPQ_STORE_NUMBER(store, hop->digit_count, tree->count);
    sapq_store_ints(store, &hop->digits);
}

/* Reads the digits of up to CHUNK strings from `first`, and returns how many. */
static uint64_t read_digits(const sapq_inheritance_t *tree, const sapq_order_t *order, uint64_t first,
                            uint64_t *digits) {
    const uint64_t size = sapq_read_ints(order->strings, first, tree->count, CHUNK, digits),
                   shift = tree->width - order->depth,
                   mask = sapq_low_mask(order->depth - tree->parent[order->depth]);
    for (uint64_t at = 0; at < size; at++)
        digits[at] = digits[at] >> shift & mask;
    return size;
}

static uint64_t distinct_digits(const sapq_inheritance_t *tree, const sapq_order_t *order) {
    uint64_t distinct = 0;
    for (uint64_t first = 0, digits[1 + CHUNK] = {0}; first < tree->count; first += CHUNK) {
        const uint64_t size = read_digits(tree, order, first, digits + 1);
        if (first == 0) digits[0] = ~digits[1];
        for (uint64_t at = 0; at < size; at++)
            distinct += digits[at] != digits[at + 1];
        digits[0] = digits[size];
    }
    return distinct;
}

/* Replaces each digit with its number, and lists those that are new. */
static void list_digits(hop_t *hop, uint64_t *digits, uint64_t count) {
    for (uint64_t at = 0; at < count; at++) {
        if (hop->digit_count == 0 || sapq_int(hop->digits, hop->digit_count - 1) != digits[at])
            sapq_int_put(hop->digits, hop->digit_count++, digits[at]);
        digits[at] = hop->digit_count - 1;
    }
}

sapq_status_t sapq_add_hop(sapq_inheritance_t *tree, const sapq_build_t *build, const sapq_strings_t *strings,
                           const sapq_order_t *order) {
    if (order->depth == 0) return SAPQ_OK;
    if (!tree->strings.words && (build->queries & SAPQ_SET(SAPQ_PREFIX_SPECIAL_RANK)))
        SAPQ_TRY(sapq_strings_copy(build->account, strings, &tree->strings));
    hop_t *hop = sapq_alloc(build->account, 1, sizeof *hop);
    if (!hop) return SAPQ_ERR_MEMORY;
    *hop = (hop_t){.tree = tree, .depth = order->depth};
    tree->step[order->depth] = (sapq_step_t){&sapq_hop_ops, hop};
    sapq_account_t *account = sapq_account_child(build->account, "pointers");
    const uint32_t digit_bits = order->depth - tree->parent[order->depth];
    const uint64_t count = tree->count, distinct = distinct_digits(tree, order);
    /* Listing the digits pays if the bits that it saves in the pointers exceed its own. Past 32 bits it is
     * the only way to keep a pointer within a word. */
    const uint32_t saved_bits = digit_bits - (uint32_t)sapq_lesser(digit_bits, sapq_bit_width(distinct));
    const bool listed = digit_bits >= 32 || saved_bits * count > distinct * digit_bits;
    if (listed) SAPQ_TRY(sapq_ints_init(&hop->digits, account, distinct, sapq_low_mask(digit_bits)));
    const uint64_t numbers = listed ? distinct : UINT64_C(1) << digit_bits;
    SAPQ_TRY(sapq_elias_fano_init(&hop->pointers, account, count, numbers * count));
    for (uint64_t first = 0, chunk[CHUNK]; first < count; first += CHUNK) {
        const uint64_t size = read_digits(tree, order, first, chunk);
        if (listed) list_digits(hop, chunk, size);
        for (uint64_t at = 0; at < size; at++)
            chunk[at] = chunk[at] * count + order->source[first + at];
        sapq_elias_fano_put(&hop->pointers, first, chunk, size);
    }
    sapq_build_count(build, "pointers", count);
    return sapq_elias_fano_finish(&hop->pointers, account);
}
