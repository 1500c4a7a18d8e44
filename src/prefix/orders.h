/* Computes the order of each rung of a ladder in turn, for the builds that need it spelled out. */
#ifndef SAPQ_PREFIX_ORDERS_H
#define SAPQ_PREFIX_ORDERS_H

#include "prefix/ladder.h"

typedef struct sapq_order {
    uint32_t rung;
    sapq_ints_t strings;    /* in this rung's order */
    sapq_ints_t values;     /* likewise, if they were asked for */
    const uint32_t *source; /* each one's position on the parent; NULL on rung 0 */
} sapq_order_t;

typedef sapq_status_t (*sapq_order_visit_t)(sapq_ladder_t *ladder, sapq_build_t *build,
                                            const sapq_order_t *order);

/* Calls `visit` for each rung in use, rung 0 first. The order lives for the call. */
sapq_status_t sapq_visit_orders(sapq_ladder_t *ladder, sapq_build_t *build, const sapq_strings_t *strings,
                                bool with_values, sapq_order_visit_t visit);

#endif
