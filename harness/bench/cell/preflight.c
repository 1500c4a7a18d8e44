#include "bench/cell/preflight.h"

#include "base/plugins.h"
#include "input/ini_file.h"

static const uint64_t nothing[SAPQ_WORDS(0)];

/* Passes on the failure `wanted` alone. */
static sapq_status_t build_over_nothing(const data_t *data, const char *spec, uint32_t queries,
                                        sapq_status_t wanted, sapq_error_t *error) {
    if (sapq_registry_describe(NULL, spec, &(sapq_description_t){0}, NULL) != SAPQ_OK) return SAPQ_OK;
    sapq_text_t text = {nothing, 0, data->text->sigma, data->text->bits, NULL};
    const data_t empty = {
        .kind = data->kind, .text = &text, .strings = {nothing, 0, data->strings.length, text.bits, NULL}};
    sapq_structure_t *structure = NULL;
    const sapq_status_t status = data_build(&empty, spec, queries, NULL, &structure, error);
    sapq_structure_free(structure);
    return status == wanted ? status : SAPQ_OK;
}

sapq_status_t check_spec(const char *spec, sapq_description_t *description, sapq_error_t *error) {
    if (is_list(spec))
        return SAPQ_FAIL(error, SAPQ_ERR_SPEC,
                         "'%.200s' is a list, and not one spec: give each its own --index", spec);
    SAPQ_TRY(describe(spec, description, error));
    const uint32_t papers = description->queries & (SAPQ_TEXT_QUERIES | SAPQ_PREFIX_QUERIES);
    if (papers == 0) return SAPQ_OK;
    /* The last of the paper's queries has no table that grows with tau. */
    const uint32_t query = SAPQ_SET(sapq_bit_width(papers) - 1);
    return build_over_nothing(
        &(data_t){.kind = description->kind, .text = &(sapq_text_t){.sigma = 1, .bits = 1}}, spec, query,
        SAPQ_ERR_SPEC, error);
}

sapq_status_t check_limits(const data_t *data, const char *spec, uint32_t queries, sapq_error_t *error) {
    return build_over_nothing(data, spec, queries, SAPQ_ERR_LIMIT, error);
}

sapq_status_t check_limits_early(const data_request_t *request, const char *spec, uint32_t queries,
                                 sapq_error_t *error) {
    origin_t origin = FROM_FILE;
    data_request_t none = *request;
    none.length = 0;
    AUTO_DATA data = {0};
    if (data_check(&none, &origin, error) != SAPQ_OK || origin != FROM_GENERATOR ||
        data_load(&none, &data, error) != SAPQ_OK)
        return SAPQ_OK;
    return check_limits(&data, spec, queries, error);
}
