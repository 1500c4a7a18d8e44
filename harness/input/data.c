#include "input/data.h"

#include "base/plugins.h"

void data_free(data_t *data) {
    sapq_text_free(data->text);
    free((void *)data->strings.values);
    *data = (data_t){0};
}

void data_set_strings(data_t *data, uint64_t count, uint32_t length, uint64_t *values) {
    data->kind = SAPQ_PREFIX_STRUCTURE;
    data->strings = (sapq_strings_t){data->text->words, count, length, data->text->bits, values};
}

uint64_t data_hash(const data_t *data) {
    const sapq_text_t *text = data->text;
    uint64_t hash =
        hash_bytes(text->length, text->words, SAPQ_WORDS(text->length * text->bits) * sizeof *text->words);
    for (uint32_t code = 0; code < text->sigma; code++)
        hash = mix(hash + sapq_text_symbol(text, code));
    return hash_bytes(hash, data->strings.values, data->strings.count * sizeof *data->strings.values);
}

sapq_status_t data_build(const data_t *data, const char *spec, uint32_t queries,
                         const sapq_options_t *options, sapq_structure_t **structure, sapq_error_t *error) {
    const sapq_options_t usual = {.registry = options ? NULL : registry()};
    if (!options) options = &usual;
    if (data->kind == SAPQ_TEXT_INDEX)
        return sapq_build_text_index(spec, data->text, queries, options, structure, error);
    return sapq_build_prefix_structure(spec, &data->strings, queries, options, structure, error);
}
