#include "api/plan.h"

#include <stdlib.h>
#include <string.h>

const char *sapq_query_name(sapq_query_t query) {
    static const char *const names[SAPQ_QUERY_END] = {
        "sa",   "isa",    "rank",  "interval", "report",  "empty", "min",    "select", "special-rank",
        "rank", "report", "empty", "min",      "unknown", "count", "locate", "extract"};
    return (uint32_t)query < SAPQ_QUERY_END ? names[query] : "unknown";
}

const char *sapq_kind_name(sapq_kind_t kind) {
    return kind == SAPQ_TEXT_INDEX ? "text index" : "prefix structure";
}

uint32_t sapq_implemented_queries(const sapq_class_t *type) {
    const sapq_text_ops_t *text = type->text ? type->text : &(sapq_text_ops_t){0};
    const sapq_prefix_ops_t *prefix = type->prefix ? type->prefix : &(sapq_prefix_ops_t){0};
    const bool present[SAPQ_QUERY_END] = {
        text->sa,    text->isa,      text->rank,           text->interval, text->report,   text->empty,
        text->min,   prefix->select, prefix->special_rank, prefix->rank,   prefix->report, prefix->empty,
        prefix->min, false,          text->count,          text->locate,   text->extract};
    uint32_t queries = 0;
    for (sapq_query_t query = 0; query < SAPQ_QUERY_END; query++)
        queries |= present[query] ? SAPQ_SET(query) : 0;
    return queries;
}

#define LOCATE_NEEDS (SAPQ_SET(SAPQ_INTERVAL) | SAPQ_SET(SAPQ_SA))

uint32_t sapq_with_free_queries(uint32_t queries) {
    if (queries & SAPQ_SET(SAPQ_INTERVAL)) queries |= SAPQ_SET(SAPQ_COUNT);
    return (queries & LOCATE_NEEDS) == LOCATE_NEEDS ? queries | SAPQ_SET(SAPQ_LOCATE) : queries;
}

uint32_t sapq_direct_queries(const sapq_plan_t *plan, uint32_t queries) {
    const uint32_t derived = queries & ~plan->direct;
    return (queries & plan->direct) | (derived & SAPQ_SET(SAPQ_COUNT) ? SAPQ_SET(SAPQ_INTERVAL) : 0) |
           (derived & SAPQ_SET(SAPQ_LOCATE) ? LOCATE_NEEDS : 0);
}

uint32_t sapq_inner_queries(const sapq_class_t *type, uint32_t queries) {
    if (!type->inner.query_for) return queries;
    uint32_t needed = 0;
    for (sapq_query_t query = 0; query < SAPQ_QUERY_END; query++) {
        if (queries & SAPQ_SET(query)) needed |= SAPQ_SET(type->inner.query_for(query));
    }
    return needed & ~SAPQ_SET(SAPQ_QUERY_END);
}

/* Resolves `spec`, or else `text`. */
static sapq_status_t resolve(const sapq_registry_t *registry, const sapq_spec_t *spec, const char *text,
                             uint32_t depth, sapq_plan_t **out, sapq_error_t *error) {
    if (depth > SAPQ_LONGEST_CHAIN)
        return SAPQ_FAIL(error, SAPQ_ERR_LIMIT, "default inner structures nest past %d levels",
                         SAPQ_LONGEST_CHAIN);
    sapq_plan_t *plan = *out = calloc(1, sizeof *plan);
    if (!plan) return SAPQ_FAIL(error, SAPQ_ERR_MEMORY, "out of memory for the spec");
    if (!spec) SAPQ_TRY(sapq_spec_parse(text, &plan->parsed, error));
    plan->spec = spec ? spec : plan->parsed;

    const sapq_class_t *type = NULL;
    SAPQ_TRY(sapq_registry_find(registry, plan->spec->name, &type, error));
    SAPQ_TRY(sapq_spec_check_keys(plan->spec, type->keys, error));
    sapq_description_t *description = &plan->description;
    *description =
        (sapq_description_t){type, type->text ? SAPQ_TEXT_INDEX : SAPQ_PREFIX_STRUCTURE, 0, type->flags};
    if (type->inner.key && (type->inner.default_spec || sapq_spec_find(plan->spec, type->inner.key))) {
        SAPQ_TRY(resolve(registry, sapq_spec_find(plan->spec, type->inner.key), type->inner.default_spec,
                         depth + 1, &plan->inner, error));
        const sapq_description_t *inner = &plan->inner->description;
        if (inner->kind != type->inner.kind) {
            return SAPQ_FAIL(error, SAPQ_ERR_SPEC, "'%s' of %s must be a %s, and %s is a %s", type->inner.key,
                             type->name, sapq_kind_name(type->inner.kind), inner->outer->name,
                             sapq_kind_name(inner->kind));
        }
        description->flags |= inner->flags;
    }
    plan->direct = sapq_implemented_queries(type);
    for (sapq_query_t query = 0; plan->inner && query < SAPQ_QUERY_END; query++) {
        if (sapq_inner_queries(type, plan->direct & SAPQ_SET(query)) & ~plan->inner->description.queries)
            plan->direct &= ~SAPQ_SET(query);
    }
    description->queries = sapq_with_free_queries(plan->direct);
    return SAPQ_OK;
}

sapq_status_t sapq_plan_create(const sapq_registry_t *registry, const char *spec, sapq_plan_t **out,
                               sapq_error_t *error) {
    return resolve(registry, NULL, spec, 0, out, error);
}

void sapq_plan_free(sapq_plan_t *plan) {
    if (!plan) return;
    sapq_plan_free(plan->inner);
    sapq_spec_free(plan->parsed);
    free(plan);
}

sapq_status_t sapq_registry_describe(const sapq_registry_t *registry, const char *spec,
                                     sapq_description_t *out, sapq_error_t *error) {
    if (!out) return SAPQ_FAIL(error, SAPQ_ERR_ARGUMENT, "the output pointer is null");
    sapq_plan_t *plan = NULL;
    const sapq_status_t status = sapq_plan_create(registry, spec, &plan, error);
    if (status == SAPQ_OK) *out = plan->description;
    sapq_plan_free(plan);
    return status;
}
