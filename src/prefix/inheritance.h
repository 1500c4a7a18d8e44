/* The six prefix queries by ball inheritance (Chan, Larsen and Patrascu, 2011), shared by wavelet, jump and
 * lists.
 *
 * A depth is a prefix length in bits. Depth 0 is the strings in their given order. Each other depth has a
 * shorter parent, and its order is the parent's, sorted stably by its digit: the bits between the two. So
 * the strings with one prefix are contiguous at that prefix's depth, and keep their given order. A structure
 * chooses the parents, and supplies the steps between a depth and its parent. */
#ifndef SAPQ_PREFIX_INHERITANCE_H
#define SAPQ_PREFIX_INHERITANCE_H

#include "succinct/rmq.h"

enum { SAPQ_DEPTHS = 65 };

/* A way to step between a depth and its parent. `data` is that of the one step. */
typedef struct sapq_step_ops {
    /* Where the first string at or after the parent's `position` that has `digit` would stand. */
    uint64_t (*down)(const void *data, uint64_t digit, uint64_t position);
    /* Begins a step up: reads small tables, starts the loads that may miss, and returns a hint. A query that
     * is `alone` should load generously, since it will wait anyway; in a batch every line counts. */
    uint64_t (*aim)(const void *data, uint64_t digit, uint64_t position, bool alone);
    /* Optional, for batches: returns the hint if what it loaded will do, else loads for a better one. */
    uint64_t (*correct)(const void *data, uint64_t digit, uint64_t position, uint64_t hint);
    /* The parent's position of the string at `position`, or SAPQ_NONE if its digit is not `digit`. */
    uint64_t (*up)(const void *data, uint64_t digit, uint64_t position, uint64_t hint);
    /* The digit of string number `index`, which stands at the parent's `position`. */
    uint64_t (*digit)(const void *data, uint64_t position, uint64_t index);
} sapq_step_ops_t;

typedef struct sapq_step {
    const sapq_step_ops_t *ops;
    const void *data;
} sapq_step_t;

typedef struct sapq_inheritance {
    sapq_tally_t steps;
    uint64_t count;
    uint32_t bits, width;        /* of a symbol, and of a string */
    uint8_t parent[SAPQ_DEPTHS]; /* set for the depths in use */
    bool used[SAPQ_DEPTHS];      /* every whole number of symbols, and their ancestors */
    uint32_t tabled;             /* the greatest depth in `starts` */
    sapq_ints_t starts;          /* at 2^depth + prefix: where the prefix begins at its depth */
    sapq_rmq_t *minima;          /* for each length in symbols: over the values in that depth's order */
    sapq_strings_t strings;      /* with words only where special-rank has to read them */
    sapq_step_t step[];          /* by depth, for those in use */
} sapq_inheritance_t;

/* Gives the parent of a depth above 0. `shape` is the structure's own. */
typedef uint32_t (*sapq_parent_rule_t)(const void *shape, uint32_t depth);

/* Makes a tree without its steps, which is the `self` of the queries below. */
sapq_status_t sapq_inheritance_create(sapq_build_t *build, const sapq_strings_t *strings,
                                      sapq_parent_rule_t rule, const void *shape, void **self);

/* Once the steps work: builds the table of starts, and the minima if they are wanted. */
sapq_status_t sapq_inheritance_finish(sapq_inheritance_t *tree, sapq_build_t *build,
                                      const sapq_strings_t *strings);

sapq_status_t sapq_inheritance_store(sapq_store_t *store, void **self);

/* The digit at `depth` of a prefix of `length` bits, which is at least as long as the depth. */
static inline uint64_t sapq_digit_of(const sapq_inheritance_t *tree, uint32_t depth, uint64_t prefix,
                                     uint32_t length) {
    return prefix >> (length - depth) & sapq_low_mask(depth - tree->parent[depth]);
}

uint64_t sapq_inheritance_select(const void *self, sapq_word_t prefix, uint64_t rank);
void sapq_inheritance_select_batch(const void *self, const sapq_word_t *prefixes, const uint64_t *ranks,
                                   uint64_t count, uint64_t *indexes);
uint64_t sapq_inheritance_special_rank(const void *self, uint64_t index, uint32_t length);
sapq_status_t sapq_inheritance_rank(const void *self, sapq_word_t prefix, uint64_t end, uint64_t *rank);
sapq_status_t sapq_inheritance_report(const void *self, sapq_word_t prefix, uint64_t begin, uint64_t end,
                                      sapq_visit_t visit, void *user);
sapq_status_t sapq_inheritance_empty(const void *self, sapq_word_t prefix, uint64_t begin, uint64_t end,
                                     bool *empty);
sapq_status_t sapq_inheritance_min(const void *self, sapq_word_t prefix, uint64_t begin, uint64_t end,
                                   uint64_t *index);

/* The table of functions of a structure that is such a tree. */
#define SAPQ_INHERITANCE_OPS(build_function)                                                             \
    {                                                                                                    \
        .build = (build_function), .select = sapq_inheritance_select,                                    \
        .special_rank = sapq_inheritance_special_rank, .rank = sapq_inheritance_rank,                    \
        .report = sapq_inheritance_report, .empty = sapq_inheritance_empty, .min = sapq_inheritance_min, \
        .select_batch = sapq_inheritance_select_batch                                                    \
    }

#endif
