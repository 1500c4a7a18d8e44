#include "bench/cell/cell.h"

sapq_status_t choose_query(cell_t *cell, const char *name, sapq_error_t *error) {
    SAPQ_TRY(parse_query(name, cell->data.kind, &cell->workload.query, error));
    SAPQ_TRY(at_place(parse_query_set(cell->build_for, cell->data.kind, &cell->queries, error), error,
                      "build-for"));
    cell->queries |= SAPQ_SET(cell->workload.query);
    if (!takes_pattern(cell->workload.query)) cell->workload.file = NULL;
    return SAPQ_OK;
}

sapq_status_t bench_load(bench_t *bench, const data_request_t *request, sapq_error_t *error) {
    *bench = (bench_t){0};
    SAPQ_TRY(data_load(request, &bench->data, error));
    bench->hash = data_hash(&bench->data);
    bench->reference.text = bench->data.text;
    return SAPQ_OK;
}

void bench_free(bench_t *bench) {
    reference_free(&bench->reference);
    data_free(&bench->data);
}

sapq_status_t bench_workload(bench_t *bench, const cell_t *cell, workload_t *workload, sapq_error_t *error) {
    *workload = (workload_t){0};
    if (bench->data.kind == SAPQ_PREFIX_STRUCTURE)
        return make_prefix_workload(&bench->data.strings, &cell->workload, workload, error);
    const bool has_reference = bench->data.text->length <= cell->settings.reference_limit;
    if (has_reference) SAPQ_TRY(reference_build(&bench->reference, error));
    return make_text_workload(&bench->data, has_reference ? &bench->reference : NULL, &cell->workload,
                              workload, error);
}

static void describe_workload(record_t *record, const workload_request_t *workload) {
    record->query = sapq_query_name(workload->query);
    record->seed = workload->seed;
    if (workload->file) {
        record->workload = "file";
        record->patterns = workload->file->name;
        record->patterns_hash = lasting_text("%016" PRIx64, workload->file->hash);
    } else if (takes_pattern(workload->query)) {
        record->workload = pattern_kind_names[workload->patterns];
        if (workload->patterns != PATTERNS_SHORT) record->pattern_length = (double)workload->pattern_length;
    } else if (workload->query == SAPQ_EXTRACT) {
        record->pattern_length = (double)workload->pattern_length;
    }
    if (takes_range(workload->query) && workload->range != SAPQ_NONE) record->range = (double)workload->range;
}

record_t *begin_record(const cell_t *cell, const bench_t *bench) {
    record_t *record = new_record();
    record->experiment = as_utf8(cell->experiment);
    record->index = as_utf8(cell->index);
    record->data = as_utf8(cell->data_label ? cell->data_label : cell->data.name);
    record->kind = cell->data.kind == SAPQ_TEXT_INDEX ? "text" : "prefix";
    record->format = as_utf8(cell->data.format);
    record->keep = as_utf8(cell->data.keep);
    record->separator = as_utf8(cell->data.separator);
    if (cell->data.is_joined) record->joined = "yes";
    if (cell->data.length != SAPQ_NONE) record->length = (double)cell->data.length;
    if (cell->queries != SAPQ_SET(cell->workload.query)) record->build_for = query_set_text(cell->queries);
    record->plugins = plugins_behind(cell->index);
    describe_workload(record, &cell->workload);
    if (!bench) return record;
    record->n = (double)data_count(&bench->data);
    record->sigma = bench->data.text->length > 0 ? bench->data.text->sigma : 0;
    record->text_hash = lasting_text("%016" PRIx64, bench->hash);
    return record;
}
