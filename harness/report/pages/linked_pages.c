#include "report/pages/linked_pages.h"

#include "bench/record/columns.h"
#include "report/analysis/verdicts.h"
#include "report/figures/costs.h"
#include "report/figures/frontiers.h"

records_t those_ok(records_t records) {
    records_t ok = {0};
    EACH_OF(record, records) {
        if (is_ok(record)) APPEND(ok, record);
    }
    return ok;
}

const char *title_of(const group_t *experiment) {
    const char *title = or_empty(experiment->records.items[0]->title);
    return title[0] ? title : experiment->name;
}

static sapq_status_t append_cell_tables(page_t *page, const chapter_t *chapter, bool theorems) {
    const groups_t facets = facets_of(chapter->records, NULL);
    table_t shares = {0};
    append_element(&page->html, "h2", "Every cell, with paired ratios");
    append_element(&page->html, "p class=\"note\"",
                   "Ratios: " RATIO_LEGEND " ratios.csv has the other pairs.");
    if (theorems) add_share_rows(chapter->records, &shares);
    SAPQ_TRY(append_table(page, "shares", "Shares: S and P_s in bits and P_t in ns per input bit, Q in ns.",
                          shares));
    EACH(facet, facets) {
        const char *tag = facet_tag(chapter, facet->records);
        SAPQ_TRY(
            append_table(page, lasting_text("%s cells", tag), facet->name, record_table(facet->records)));
        SAPQ_TRY(
            append_table(page, lasting_text("%s instructions", tag), "", instruction_table(facet->records)));
        SAPQ_TRY(
            append_table(page, lasting_text("%s ratios", tag), "", ratio_table(pairs_of(facet->records, 0))));
    }
    return SAPQ_OK;
}

static sapq_status_t append_troubles(page_t *page, records_t records) {
    table_t doubted = {0}, others = {0};
    EACH_OF(record, records) {
        if (or_empty(record->warnings)[0]) {
            if (doubted.count == 0) ADD_ROW(&doubted, "cell", "warnings");
            ADD_ROW(&doubted, cell_label(record), record->warnings);
        }
        if (is_ok(record)) continue;
        if (others.count == 0) ADD_ROW(&others, "cell", "status", "reason");
        ADD_ROW(&others, cell_label(record), status_name(record->ending.status),
                or_empty(record->ending.reason));
    }
    SAPQ_TRY(append_table(page, "warnings", "Cells with a warning (!).", doubted));
    return append_table(page, "missing", "Cells without figures.", others);
}

sapq_status_t write_experiment_page(site_t *site, const group_t *experiment, const char **path) {
    figures_t figures = {0};
    table_t costs = {0}, models = {0};
    const chapter_t chapter = {those_ok(experiment->records), &figures, &site->palette};
    AUTO_PAGE page = begin_page(site, experiment->name, title_of(experiment));
    *path = page.path;
    add_inner_curves(&chapter);
    add_cost_models(&chapter, &models);
    add_stride_figures(&chapter);
    if (is_about_theorems(experiment)) {
        add_theorem_figures(&chapter);
    } else {
        add_curves(&chapter);
        add_components(&chapter);
        /* Along these axes every step would get figures of its own. */
        if (!axis_varies(chapter.records, "range") && !axis_varies(chapter.records, "sigma") &&
            !axis_varies(chapter.records, "pattern-length")) {
            add_frontiers(&chapter);
            add_phases(&chapter);
        }
    }
    SAPQ_TRY(append_figures(&page, &figures));
    SAPQ_TRY(append_table(
        &page, "model", "The instructions of each phase, fitted to its operations. costs.csv has every term.",
        models));
    add_report_cost_rows(chapter.records, &costs);
    SAPQ_TRY(append_table(&page, "items", "The time of a report, fitted as a base cost and a cost per item.",
                          costs));
    if (!is_about_theorems(experiment)) add_counters(&chapter);
    if (figures.count > 0) append_element(&page.html, "h2", "Counters");
    SAPQ_TRY(append_figures(&page, &figures));
    if (chapter.records.count > 0)
        SAPQ_TRY(append_cell_tables(&page, &chapter, is_about_theorems(experiment)));
    SAPQ_TRY(append_troubles(&page, experiment->records));
    return finish_page(&page);
}

sapq_status_t write_verdict_page(site_t *site, groups_t experiments, const char **path) {
    table_t verdicts = {0}, overheads = {0};
    EACH(experiment, experiments) {
        if (!is_about_theorems(experiment)) continue;
        add_verdict_rows(those_ok(experiment->records), &verdicts);
        add_overhead_rows(those_ok(experiment->records), &overheads);
    }
    *path = NULL;
    if (verdicts.count == 0) return SAPQ_OK;
    AUTO_PAGE page = begin_page(site, "verdicts", "Whether the theorems' bounds hold");
    *path = page.path;
    SAPQ_TRY(append_table(
        &page, "",
        "Each reduction's own share against its bound, with the constant between them at the "
        "largest size: in bits, instructions or calls. " VERDICT_RULE " verdicts.csv has the reasons.",
        verdicts));
    if (overheads.count > 0) append_element(&page.html, "h2", "What the reductions cost");
    SAPQ_TRY(append_table(
        &page, "overheads",
        "What each reduction costs, at its largest input of N bits: the whole as a multiple of its "
        "inner structure, whose input has N' bits. A slope is the fitted e in own share ~ N^e. "
        "Times are by the clock.",
        overheads));
    return finish_page(&page);
}
