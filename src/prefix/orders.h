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

typedef sapq_status_t (*sapq_order_visit_t)(sapq_inheritance_t *tree, sapq_build_t *build,
                                            const sapq_order_t *order);

/* Calls `visit` for each depth in use, depth 0 first. The order lives for the call. */
sapq_status_t sapq_visit_orders(sapq_inheritance_t *tree, sapq_build_t *build, const sapq_strings_t *strings,
                                bool with_values, sapq_order_visit_t visit);

#endif
