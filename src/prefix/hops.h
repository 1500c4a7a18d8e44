/* Ball inheritance whose steps are stored pointers, Elias-Fano coded: one step may skip any number of
 * symbols. */
#ifndef SAPQ_PREFIX_HOPS_H
#define SAPQ_PREFIX_HOPS_H

#include "prefix/inheritance.h"

/* Builds the tree that `rule` and `shape` describe. Its queries are SAPQ_INHERITANCE_OPS. */
sapq_status_t sapq_hops_build(sapq_build_t *build, const sapq_strings_t *strings, sapq_parent_rule_t rule,
                              uint32_t shape, void **self);

#endif
