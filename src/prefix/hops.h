/* Steps by stored pointers, Elias-Fano coded: one may skip any number of symbols. */
#ifndef SAPQ_PREFIX_HOPS_H
#define SAPQ_PREFIX_HOPS_H

#include "prefix/orders.h"

/* Sets the step to the order's depth, unless that is 0. `strings` are those of the build. */
sapq_status_t sapq_add_hop(sapq_inheritance_t *tree, const sapq_build_t *build, const sapq_strings_t *strings,
                           const sapq_order_t *order);

extern const sapq_step_ops_t sapq_hop_ops;

void sapq_store_hop(sapq_store_t *store, sapq_inheritance_t *tree, uint32_t depth);

#endif
