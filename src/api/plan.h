/* A spec resolved against a registry: the chain of classes from the outermost inwards. */
#ifndef SAPQ_API_PLAN_H
#define SAPQ_API_PLAN_H

#include <sapq/plugin.h>

/* Defaults may nest further than a spec is written, but a plug-in that is its own default must end. */
enum { SAPQ_LONGEST_CHAIN = 2 * SAPQ_MAX_SPEC_DEPTH };

typedef struct sapq_plan {
    const sapq_spec_t *spec;
    sapq_description_t description;
    uint32_t direct;     /* the queries that its own functions answer */
    sapq_spec_t *parsed; /* owned, where `spec` is not part of the outer spec */
    struct sapq_plan *inner;
} sapq_plan_t;

/* The caller frees *out with sapq_plan_free, also after a failure. */
sapq_status_t sapq_plan_create(const sapq_registry_t *registry, const char *spec, sapq_plan_t **out,
                               sapq_error_t *error);
void sapq_plan_free(sapq_plan_t *plan);

/* The queries that the class has a function for. */
uint32_t sapq_implemented_queries(const sapq_class_t *type);

/* `queries`, with count and locate where they follow from those. */
uint32_t sapq_with_free_queries(uint32_t queries);

/* What the plan's class must be built for, so that `queries` can be answered. */
uint32_t sapq_direct_queries(const sapq_plan_t *plan, uint32_t queries);

bool sapq_is_built_in(const sapq_class_t *type);

/* The set that a reduction asks of its inner structure in order to answer `queries`. */
uint32_t sapq_inner_queries(const sapq_class_t *type, uint32_t queries);

#endif
