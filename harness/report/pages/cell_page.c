#include "base/files.h"
#include "report/analysis/chapter.h"
#include "report/pages/linked_pages.h"

static const char *setting_of(const record_t *record) {
    texts_t parts = {0};
    if (record->workload) APPEND(parts, record->patterns ? record->patterns : record->workload);
    if (!isnan(record->pattern_length)) APPEND(parts, lasting_text("|P|=%.0f", record->pattern_length));
    if (!isnan(record->range)) APPEND(parts, lasting_text("range=%.0f", record->range));
    if (record->build_for) APPEND(parts, lasting_text("built for %s", record->build_for));
    if (record->version) APPEND(parts, lasting_text("[%s]", record->version));
    return joined(parts, " ");
}

sapq_status_t write_cell_page(site_t *site, records_t records, const char **path) {
    AUTO_PAGE page = begin_page(site, "all-cells", "All cells");
    g_autofree char *script_path = shipped_path("plots/table.js");
    AUTO_BYTES script = {0};
    SAPQ_TRY(read_file(script_path, &script, site->error));
    *path = page.path;
    table_t table = {0};
    ADD_ROW(&table, "experiment", "index", "query", "data", "workload", "n", "σ", "S", "P_t", "P_s", "Q",
            "throughput", "batch", "status");
    EACH_OF(record, records) {
        texts_t *row =
            ADD_ROW(&table, record->experiment, marked_name(record, record->index),
                    lasting_text("%s%s", is_prefix_cell(record) ? "prefix " : "", record->query),
                    record->data, setting_of(record), figure_text(record->n), figure_text(record->sigma));
        for (quantity_t quantity = 0; quantity <= BATCH_TIME; quantity++)
            add_figure(row, is_ok(record) ? point_of(record, quantity, 0).y : NAN, "");
        APPEND(*row, lasting_text("%s%s", status_name(record->ending.status),
                                  or_empty(record->warnings)[0] ? " (!)" : ""));
    }
    bytes_printf(&page.html,
                 "<p><label>Show the rows with all of these words: <input type=\"search\" "
                 "size=\"40\"></label> <output></output></p>\n");
    SAPQ_TRY(append_table(&page, "",
                          "S and P_s are in bits and P_t in ns, for each symbol or string. The others are in "
                          "ns a query. Click a heading to sort by it.",
                          table));
    bytes_printf(&page.html, "<script>\n%s</script>\n", script.data);
    return finish_page(&page);
}
