/* What a header holds past its preamble: the nest of structures, from the outermost inwards, and the records.
 */
#include <stdio.h>
#include <string.h>

#include "base/bisect.h"
#include "base/word.h"
#include "saved/store.h"

/* What comes before a structure's own members. */
typedef struct label {
    const char *spec, *name;
    bool is_built_in, has_inner;
    uint32_t queries;
    sapq_text_t text;
    sapq_strings_t strings;
    uint64_t input_bits, shortest_pattern;
} label_t;

/* With its zero, which makes `most` bytes or fewer. */
static void store_string(sapq_store_t *store, const char **string, uint64_t most) {
    uint64_t bytes = store->is_loading ? 0 : strlen(*string) + 1;
    sapq_store_inline(store, string, &bytes);
    if (!sapq_store_expect(store, bytes > 0 && bytes <= most && (*string)[bytes - 1] == '\0',
                           "a name has no end"))
        *string = "";
}

static void store_label(sapq_store_t *store, label_t *label) {
    store_string(store, &label->spec, SAPQ_FULL_SPEC_BYTES);
    store_string(store, &label->name, SAPQ_FULL_SPEC_BYTES);
    SAPQ_STORE_NUMBER(store, label->is_built_in, 1);
    SAPQ_STORE_NUMBER(store, label->has_inner, 1);
    SAPQ_STORE_NUMBER(store, label->queries, UINT32_MAX);
    SAPQ_STORE_NUMBER(store, label->input_bits, UINT64_MAX);
    SAPQ_STORE_NUMBER(store, label->shortest_pattern, SAPQ_MAX_LENGTH);
    SAPQ_STORE_NUMBER(store, label->text.length, SAPQ_MAX_LENGTH);
    SAPQ_STORE_NUMBER(store, label->text.sigma, SAPQ_MAX_SIGMA);
    const uint64_t whole_alphabet = label->text.sigma * sizeof *label->text.symbols;
    uint64_t alphabet_bytes = label->text.symbols ? whole_alphabet : 0;
    sapq_store_inline(store, &label->text.symbols, &alphabet_bytes);
    sapq_store_expect(store, alphabet_bytes == 0 || alphabet_bytes == whole_alphabet,
                      "the alphabet has the wrong size");
    label->text.bits = label->text.sigma > 0 ? sapq_symbol_bits(label->text.sigma) : 0;
    SAPQ_STORE_NUMBER(store, label->strings.count, SAPQ_MAX_STRINGS);
    SAPQ_STORE_NUMBER(store, label->strings.bits, 16);
    SAPQ_STORE_NUMBER(store, label->strings.length, 64 / sapq_greater(label->strings.bits, 1));
}

/* A plug-in may have the name of a structure that is built into another release, so the label says which it
 * was. */
static const sapq_class_t *find_class(sapq_store_t *store, const label_t *label) {
    const sapq_class_t *type = NULL;
    sapq_registry_find(label->is_built_in ? NULL : store->registry, label->name, &type, NULL);
    if (type && sapq_is_built_in(type) == label->is_built_in) return type;
    if (label->is_built_in) {
        sapq_error_set(&store->error, SAPQ_ERR_UNSUPPORTED, "it holds '%.64s', which only a newer sapq has",
                       label->name);
    } else {
        sapq_error_set(&store->error, SAPQ_ERR_PLUGIN, "it holds '%.64s', of a plug-in that is not loaded",
                       label->name);
    }
    return NULL;
}

sapq_status_t sapq_cannot_store(const char *name, sapq_error_t *error) {
    return SAPQ_FAIL(error, SAPQ_ERR_UNSUPPORTED,
                     "%s cannot be saved or loaded: its class has no `store` function", name);
}

static sapq_status_t create_loaded(sapq_store_t *store, const label_t *label, const sapq_structure_t *outer,
                                   sapq_structure_t **out) {
    const sapq_class_t *type = find_class(store, label);
    if (!type) return store->error.status;
    if (!type->store) return sapq_cannot_store(type->name, &store->error);
    const sapq_plan_t plan = {.description = {.outer = type}, .direct = sapq_implemented_queries(type)};
    const sapq_kind_t kind = type->text ? SAPQ_TEXT_INDEX : SAPQ_PREFIX_STRUCTURE;
    sapq_store_expect(store, label->queries != 0 && !(label->queries & ~sapq_with_free_queries(plan.direct)),
                      "a structure lacks its queries");
    sapq_store_expect(store,
                      (label->text.sigma > 0) == !type->prefix && (label->strings.bits > 0) == !type->text,
                      "a structure has an input of the other kind");
    if (!sapq_store_expect(
            store, (!outer || outer->type->inner.kind == kind) && (!label->has_inner || type->inner.key),
            "its structures do not nest"))
        return store->error.status;
    SAPQ_TRY(sapq_structure_create(&plan, label->queries, outer ? outer->account : NULL, out));
    sapq_structure_t *structure = *out;
    structure->is_loaded = true;
    structure->text = label->text;
    structure->strings = label->strings;
    structure->input_bits = label->input_bits;
    structure->shortest_pattern = label->shortest_pattern;
    if (label->text.symbols)
        sapq_account_charge(structure->account, (int64_t)(label->text.sigma * sizeof *label->text.symbols));
    snprintf(structure->spec, sizeof structure->spec, "%s", label->spec);
    return SAPQ_OK;
}

static label_t label_of(const sapq_structure_t *structure) {
    return (label_t){structure->spec,          structure->type->name, sapq_is_built_in(structure->type),
                     structure->inner != NULL, structure->queries,    structure->text,
                     structure->strings,       structure->input_bits, structure->shortest_pattern};
}

static sapq_status_t store_nest(sapq_store_t *store, const sapq_structure_t *outer, uint32_t depth,
                                sapq_structure_t **place) {
    label_t label = store->is_loading ? (label_t){0} : label_of(*place);
    store_label(store, &label);
    if (!sapq_store_expect(store, depth <= SAPQ_LONGEST_CHAIN, "its structures nest too deeply"))
        return store->error.status;
    if (store->is_loading) SAPQ_TRY(create_loaded(store, &label, outer, place));
    sapq_structure_t *structure = *place;
    if (!structure->type->store) return sapq_cannot_store(label.name, &store->error);
    if (label.has_inner) SAPQ_TRY(store_nest(store, structure, depth + 1, &structure->inner));
    store->structure = structure;
    /* Queries may be reading `self` during a save. */
    void *self = structure->self;
    const sapq_status_t status = structure->type->store(store, &self);
    if (store->is_loading) {
        structure->self = self;
        structure->built = status == SAPQ_OK;
    }
    sapq_store_expect(store, status != SAPQ_ERR_ARGUMENT, "a structure refuses its members");
    return store->error.status != SAPQ_OK ? store->error.status : status;
}

static bool are_well_formed(const sapq_records_t *records, uint64_t length) {
    if ((records->segment_count > 0 && !records->segments) ||
        (records->name_bytes > 0 && (!records->names || records->names[records->name_bytes - 1] != '\0')))
        return false;
    for (uint64_t at = 0, end = 0; at < records->segment_count; at++) {
        const sapq_segment_t *segment = &records->segments[at];
        if (segment->start < end || segment->start > length || segment->length > length - segment->start ||
            segment->name >= records->name_bytes)
            return false;
        end = segment->start + segment->length;
    }
    return true;
}

sapq_status_t sapq_store_contents(sapq_store_t *store, sapq_structure_t **structure,
                                  sapq_records_t *records) {
    SAPQ_TRY(store_nest(store, NULL, 0, structure));
    const uint64_t length = (*structure)->text.length;
    const char *fault = "the records are out of order, or pass the end of the text or of the names";
    if (!sapq_store_expect(store, store->is_loading || are_well_formed(records, length), fault))
        return store->error.status;
    uint64_t segment_bytes = records->segment_count * sizeof *records->segments;
    SAPQ_STORE_NUMBER(store, records->flags,
                      SAPQ_READ_IN_UPPER_CASE | SAPQ_READ_AS_TOKENS | SAPQ_READ_U_AS_T);
    sapq_store_inline(store, &records->names, &records->name_bytes);
    sapq_store_inline(store, &records->segments, &segment_bytes);
    records->segment_count = segment_bytes / sizeof *records->segments;
    sapq_store_expect(store, !store->is_loading || are_well_formed(records, length), fault);
    return store->error.status;
}

sapq_records_t sapq_structure_records(const sapq_structure_t *structure) {
    return structure->records;
}

const sapq_segment_t *sapq_segment_holding(const sapq_records_t *records, uint64_t position,
                                           uint64_t length) {
    if (records->segment_count == 0) return NULL;
    const sapq_segment_t *segment =
        SAPQ_LAST_WHERE(each, records->segments, records->segment_count, each->start <= position);
    return position >= segment->start && length <= segment->length &&
                   position - segment->start <= segment->length - length
               ? segment
               : NULL;
}
