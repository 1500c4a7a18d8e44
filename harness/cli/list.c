#include "base/table.h"
#include "cli/command.h"
#include "input/datasets.h"
#include "input/generators.h"

static const char *with_keys(const char *name, const char *const *keys) {
    texts_t list = {0};
    for (; keys && *keys; keys++)
        APPEND(list, *keys);
    return list.count > 0 ? lasting_text("%s(%s)", name, joined(list, ",")) : name;
}

static void list_structures(sapq_kind_t kind) {
    table_t table = {0};
    ADD_ROW(&table, kind == SAPQ_TEXT_INDEX ? "TEXT INDEX" : "PREFIX STRUCTURE", "QUERIES", "WHAT IT IS");
    for (uint32_t at = 0; sapq_registry_at(registry(), at); at++) {
        const sapq_class_t *type = sapq_registry_at(registry(), at);
        sapq_description_t description = {0};
        if ((kind == SAPQ_TEXT_INDEX) != (type->text != NULL)) continue;
        sapq_registry_describe(registry(), type->name, &description, NULL);
        ADD_ROW(&table, with_keys(type->name, type->keys),
                description.queries ? query_set_text(description.queries) : "none", or_empty(type->summary));
    }
    print_table(table);
    putchar('\n');
}

static sapq_status_t run(const arguments_t *arguments, sapq_error_t *error) {
    (void)arguments;
    if (load_sdsl(error) != SAPQ_OK) say("%s", error->message);
    if (load_libsais(error) != SAPQ_OK) say("%s", error->message);
    list_structures(SAPQ_TEXT_INDEX);
    list_structures(SAPQ_PREFIX_STRUCTURE);
    table_t generators = {0}, datasets = {0};
    ADD_ROW(&generators, "GENERATOR", "WHAT IT MAKES");
    for (uint32_t at = 0; generator_at(at); at++)
        ADD_ROW(&generators, with_keys(generator_at(at)->name, generator_at(at)->keys),
                generator_at(at)->summary);
    print_table(generators);
    putchar('\n');
    manifest_t manifest;
    SAPQ_TRY(read_manifest(&manifest, error));
    ADD_ROW(&datasets, "DATASET", "WHAT IT IS", "CREDIT");
    EACH(dataset, manifest)
        ADD_ROW(&datasets, dataset->name, dataset->summary, dataset->credit);
    print_table(datasets);
    return SAPQ_OK;
}

const command_t list_command = {
    .name = "list",
    .summary = "Lists the structures with their keys and queries, the generators and the datasets.",
    .flags = {plugin_flags},
    .example = "sapq list",
    .run = run,
};
