/* Computes the order of each depth of a tree in turn, for the builds that need it spelled out. */
#ifndef SAPQ_PREFIX_ORDERS_H
#define SAPQ_PREFIX_ORDERS_H

#include "prefix/inheritance.h"

typedef struct sapq_order {
    uint32_t depth;
    sapq_ints_t strings;    /* in this depth's order */
    sapq_ints_t values;     /* likewise, if they were asked for */
    const uint32_t *source; /* each one's position on the parent; NULL at depth 0 */
} sapq_order_t;

typedef struct sapq_order_walk {
    const sapq_inheritance_t *tree;
    const sapq_strings_t *strings;
    uint32_t spacing; /* only its multiples are visited, so their parents must be multiples too */
    bool with_values;
    sapq_status_t (*visit)(void *user, sapq_build_t *build, const sapq_order_t *order);
    void *user;
} sapq_order_walk_t;

/* Visits the depths in use, depth 0 first. The order lives for the call. */
sapq_status_t sapq_visit_orders(const sapq_order_walk_t *walk, sapq_build_t *build);

#endif
