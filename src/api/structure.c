#include "api/structure.h"

#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

#include "base/memory.h"

sapq_status_t sapq_structure_create(const sapq_plan_t *plan, uint32_t queries, sapq_account_t *outer,
                                    sapq_structure_t **out) {
    /* On a line of its own, so that the lines which a query touches do not depend on the heap. */
    void *handle = NULL;
    if (posix_memalign(&handle, 64, sizeof **out) != 0) return SAPQ_ERR_MEMORY;
    sapq_structure_t *structure = *out = memset(handle, 0, sizeof *structure);
    const sapq_class_t *type = structure->type = plan->description.outer;
    structure->queries = queries;
    structure->direct = sapq_direct_queries(plan, queries);
    structure->admitted = sapq_with_free_queries(queries);
    if (type->text) structure->ops = *type->text;
    if (type->prefix) structure->prefix_ops = *type->prefix;
    structure->account = sapq_account_create(outer, type->name);
    if (structure->account) sapq_account_set_apart(structure->account);
    return sapq_allocated(structure->account);
}

sapq_status_t sapq_structure_add_tally(sapq_structure_t *structure, const char *name, sapq_tally_t *tally,
                                       sapq_error_t *error) {
    if (structure->tally_count == SAPQ_MAX_OPERATIONS)
        return SAPQ_FAIL(error, SAPQ_ERR_LIMIT, "%s counts too many kinds of step: the most is %d",
                         structure->type->name, SAPQ_MAX_OPERATIONS);
    tally->count = NULL;
    structure->tallies[structure->tally_count].name = name;
    structure->tallies[structure->tally_count++].tally = tally;
    return SAPQ_OK;
}

void sapq_release_file(sapq_held_file_t *file) {
    if (file->bytes && !file->account) munmap(file->bytes, file->length);
    sapq_account_destroy(file->account);
}

void sapq_structure_free(sapq_structure_t *structure) {
    if (!structure) return;
    if (structure->built && structure->type->destroy) structure->type->destroy(structure->self);
    sapq_structure_free(structure->inner);
    sapq_account_destroy(structure->account);
    sapq_release_file(&structure->file);
    free(structure);
}

const char *sapq_structure_spec(const sapq_structure_t *structure) {
    return structure->spec;
}

uint32_t sapq_structure_queries(const sapq_structure_t *structure) {
    return structure->queries;
}

uint64_t sapq_shortest_pattern(const sapq_structure_t *index) {
    return index->shortest_pattern;
}

sapq_structure_t *sapq_structure_inner(const sapq_structure_t *structure) {
    return structure->inner;
}

uint32_t sapq_structure_symbol_bits(const sapq_structure_t *structure) {
    return structure->type->text ? structure->text.bits : structure->strings.bits;
}

uint64_t sapq_structure_input_bits(const sapq_structure_t *structure) {
    return structure->input_bits;
}

static uint64_t input_in_memory(const sapq_structure_t *structure) {
    const sapq_strings_t *strings = &structure->strings;
    uint64_t input = structure->type->flags & SAPQ_UNPACKS_INPUT ? 0 : structure->input_bits;
    /* In memory the values take whole words, whatever their width. */
    if (structure->queries & SAPQ_SET(SAPQ_PREFIX_MIN))
        input = strings->count * (strings->length * strings->bits + 64);
    return input;
}

uint64_t sapq_structure_peak_bits(const sapq_structure_t *structure) {
    return input_in_memory(structure) + 8 * sapq_account_peak(structure->account);
}

uint64_t sapq_structure_own_peak_bits(const sapq_structure_t *structure) {
    return input_in_memory(structure) + 8 * sapq_account_own_peak(structure->account);
}

sapq_text_t sapq_structure_text(const sapq_structure_t *structure) {
    return structure->text;
}

sapq_strings_t sapq_structure_strings(const sapq_structure_t *structure) {
    return structure->strings;
}

const sapq_bounds_t *sapq_structure_bounds(const sapq_structure_t *structure, sapq_query_t query) {
    for (const sapq_bounds_t *bounds = structure->type->bounds; bounds && bounds->queries != 0; bounds++) {
        if ((uint32_t)query < SAPQ_QUERY_END && (bounds->queries & SAPQ_SET(query))) return bounds;
    }
    return NULL;
}

const sapq_account_t *sapq_structure_account(const sapq_structure_t *structure) {
    return structure->account;
}

void sapq_structure_tap(sapq_structure_t *structure, void (*tap)(void *user, const sapq_call_t *call),
                        void *user) {
    structure->tap = tap;
    structure->tap_user = user;
}

void sapq_structure_count_steps(sapq_structure_t *structure, sapq_operations_t *steps) {
    if (steps) steps->kinds = structure->tally_count;
    for (uint32_t at = 0; at < structure->tally_count; at++) {
        if (steps) steps->kind[at] = (sapq_operation_t){structure->tallies[at].name, 0};
        structure->tallies[at].tally->count = steps ? &steps->kind[at].count : NULL;
    }
}
