/* A spec resolved against a registry: the chain of classes from the outermost inwards. */
#ifndef SAPQ_CORE_PLAN_H
#define SAPQ_CORE_PLAN_H

#include <sapq/plugin.h>

typedef struct sapq_plan {
    const sapq_spec_t *spec;
    sapq_description_t description;
    sapq_spec_t *parsed; /* owned, where `spec` is not part of the outer spec */
    struct sapq_plan *inner;
} sapq_plan_t;

/* The caller frees *out with sapq_plan_free, also after a failure. */
sapq_status_t sapq_plan_create(const sapq_registry_t *registry, const char *spec, sapq_plan_t **out,
                               sapq_error_t *error);
void sapq_plan_free(sapq_plan_t *plan);

/* The set that a reduction asks of its inner structure in order to answer `queries`. */
uint32_t sapq_inner_queries(const sapq_class_t *type, uint32_t queries);

#endif
