#include "base/plugins.h"
#include "commands/command.h"
#include "input/datasets.h"
#include "input/generators.h"
#include "results/table.h"

static void add_name(json_t *row, const char *name, const char *const *keys) {
    AUTO_BYTES text = {0};
    bytes_printf(&text, "%s", name);
    for (size_t at = 0; keys && keys[at]; at++)
        bytes_printf(&text, "%s%s%s", at == 0 ? "(" : ",", keys[at], keys[at + 1] ? "" : ")");
    add_field(row, "%s", text.data);
}

static void list_structures(sapq_kind_t kind) {
    json_auto_t *table = json_array();
    add_row(table, (const char *const[]){kind == SAPQ_TEXT_INDEX ? "TEXT INDEX" : "PREFIX STRUCTURE",
                                         "QUERIES", "WHAT IT IS", NULL});
    for (uint32_t at = 0; sapq_registry_at(registry(), at); at++) {
        const sapq_class_t *type = sapq_registry_at(registry(), at);
        sapq_description_t description = {0};
        if ((kind == SAPQ_TEXT_INDEX) != (type->text != NULL)) continue;
        sapq_registry_describe(registry(), type->name, &description, NULL);
        AUTO_BYTES queries = {0};
        for (sapq_query_t query = 0; query < SAPQ_QUERY_END; query++) {
            if (description.queries & SAPQ_SET(query))
                bytes_printf(&queries, "%s%s", queries.length > 0 ? "," : "", sapq_query_name(query));
        }
        json_t *row = add_row(table, NULL);
        add_name(row, type->name, type->keys);
        add_field(row, "%s", queries.data ? queries.data : "none");
        add_field(row, "%s", type->summary ? type->summary : "");
    }
    print_table(table);
    putchar('\n');
}

static sapq_status_t run(const arguments_t *arguments, sapq_error_t *error) {
    (void)arguments;
    if (load_peers(error) != SAPQ_OK) say("%s", error->message);
    list_structures(SAPQ_TEXT_INDEX);
    list_structures(SAPQ_PREFIX_STRUCTURE);
    json_auto_t *generators = json_array();
    add_row(generators, (const char *const[]){"GENERATOR", "WHAT IT MAKES", NULL});
    for (uint32_t at = 0; generator_at(at); at++) {
        json_t *row = add_row(generators, NULL);
        add_name(row, generator_at(at)->name, generator_at(at)->keys);
        add_field(row, "%s", generator_at(at)->summary);
    }
    print_table(generators);
    putchar('\n');
    json_auto_t *manifest = NULL;
    json_auto_t *datasets = json_array();
    SAPQ_TRY(read_manifest(&manifest, error));
    add_row(datasets, (const char *const[]){"DATASET", "WHAT IT IS", "CREDIT", NULL});
    FOR_EACH_MEMBER(name, dataset, manifest)
    add_row(datasets,
            (const char *const[]){name, text_of(dataset, "summary"), text_of(dataset, "credit"), NULL});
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
