#include "core/structure.h"

#include <stdlib.h>

#include "core/memory.h"

void sapq_structure_free(sapq_structure_t *structure) {
    if (!structure) return;
    if (structure->built && structure->type->destroy) structure->type->destroy(structure->self);
    sapq_structure_free(structure->inner);
    sapq_account_destroy(structure->account);
    free(structure);
}

const char *sapq_structure_spec(const sapq_structure_t *structure) {
    return structure->spec;
}

uint32_t sapq_structure_queries(const sapq_structure_t *structure) {
    return structure->queries;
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
    for (const sapq_bounds_t *bounds = structure->bounds; bounds && bounds->queries != 0; bounds++) {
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
