#include "report/page.h"

#include "base/escape.h"
#include "base/files.h"
#include "input/datasets.h"
#include "measure/counters.h"
#include "report/costs.h"
#include "report/findings.h"
#include "report/frontiers.h"
#include "report/html.h"
#include "report/verdicts.h"
#include "results/columns.h"

enum { MOST_FOR_ALL_PAIRS = 32, LONGEST_STEM = 20, LONGEST_NAME = 40 };

typedef struct page {
    bytes_t opening, contents, body; /* in the order in which they stand */
    uint32_t sections;
    const char *figure_folder;
    palette_t palette;
    names_t figure_names;
    const char *machine; /* named in each figure and section if there are several; else NULL */
    sapq_error_t *error;
} page_t;

static const char *on_machine(const page_t *page, const char *title) {
    return page->machine ? lasting_text("%s, on %s", title, page->machine) : title;
}

static const char *cut_slug(const char *text, size_t longest) {
    AUTO_FREE char *slug = slug_of(text);
    size_t length = lesser(strlen(slug), longest);
    return lasting_text("%.*s", (int)(length - (slug[length - 1] == '-')), slug);
}

/* A short name, numbered if it is taken. */
static const char *figure_name(page_t *page, const char *stem, const figure_t *figure) {
    const char *wanted =
                   cut_slug(lasting_text("%s %s", cut_slug(stem, LONGEST_STEM), figure->name), LONGEST_NAME),
               *ending = figure->ending ? lasting_text("-%s", figure->ending) : "",
               *name = lasting_text("%s%s", wanted, ending);
    for (uint64_t number = 2; !is_new(&page->figure_names, name); number++)
        name = lasting_text("%s-%" PRIu64 "%s", wanted, number, ending);
    return name;
}

/* Empties `figures`. */
static sapq_status_t append_figures(page_t *page, bytes_t *html, const char *stem, figures_t *figures) {
    EACH_OF(figure, *figures) {
        figure->title = on_machine(page, figure->title);
        if (tidy_figure(figure))
            SAPQ_TRY(append_figure(html, figure, page->figure_folder, figure_name(page, stem, figure),
                                   page->error));
    }
    *figures = (figures_t){0};
    return SAPQ_OK;
}

static void begin_section(page_t *page, const char *title) {
    title = on_machine(page, title);
    page->sections++;
    append_element(&page->body, lasting_text("h2 id=\"s%" PRIu32 "\"", page->sections), title);
    bytes_printf(&page->contents, "<li>");
    append_element(&page->contents, lasting_text("a href=\"#s%" PRIu32 "\"", page->sections), title);
    bytes_printf(&page->contents, "</li>");
}

static records_t those_ok(records_t records) {
    records_t ok = {0};
    EACH_OF(record, records) {
        if (is_ok(record)) APPEND(ok, record);
    }
    return ok;
}

static bool is_about_theorems(const group_t *experiment) {
    return experiment->records.items[0]->theorems;
}

static void append_cell_tables(bytes_t *html, records_t ok, bool theorems) {
    const groups_t facets = facets_of(ok, NULL);
    table_t shares = {0};
    bytes_printf(html, "<details><summary>Tables of every cell, with paired ratios</summary>\n");
    append_element(html, "p class=\"note\"", "Ratios: " RATIO_LEGEND " ratios.csv has the other pairs.");
    if (theorems) add_share_rows(ok, &shares);
    append_table(html, "Shares: S and P_s in bits and P_t in ns per input bit, Q in ns.", shares);
    EACH(facet, facets) {
        append_table(html, facet->name, record_table(facet->records));
        append_table(html, "", instruction_table(facet->records));
        append_table(html, "", ratio_table(pairs_of(facet->records, 0)));
    }
    bytes_printf(html, "</details>\n");
}

static void append_troubles(bytes_t *html, records_t records) {
    table_t doubted = {0}, others = {0};
    EACH_OF(record, records) {
        if (or_empty(record->warnings)[0]) {
            if (doubted.count == 0) ADD_ROW(&doubted, "cell", "warnings");
            ADD_ROW(&doubted, cell_label(record), record->warnings);
        }
        if (is_ok(record)) continue;
        if (others.count == 0) ADD_ROW(&others, "cell", "status", "reason");
        ADD_ROW(&others, cell_label(record), status_name(record->verdict.status),
                or_empty(record->verdict.reason));
    }
    if (doubted.count > 0) {
        bytes_printf(html, "<details><summary>Warnings (!), on %zu of %zu cells</summary>\n",
                     doubted.count - 1, records.count);
        append_table(html, "", doubted);
        bytes_printf(html, "</details>\n");
    }
    append_table(html, "Cells without figures.", others);
}

static sapq_status_t append_chapter(page_t *page, const group_t *experiment) {
    figures_t figures = {0};
    table_t costs = {0}, models = {0};
    const chapter_t chapter = {those_ok(experiment->records), &figures, &page->palette};
    const char *title = or_empty(experiment->records.items[0]->title);
    begin_section(page, title[0] ? title : experiment->name);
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
    SAPQ_TRY(append_figures(page, &page->body, experiment->name, &figures));
    append_table(&page->body,
                 "The instructions of each phase, fitted to its operations. costs.csv has every term.",
                 models);
    add_report_cost_rows(chapter.records, &costs);
    append_table(&page->body, "The time of a report, fitted as a base cost and a cost per item.", costs);
    if (!is_about_theorems(experiment)) add_counters(&chapter);
    AUTO_BYTES counters = {0};
    SAPQ_TRY(append_figures(page, &counters, experiment->name, &figures));
    if (counters.length > 0)
        bytes_printf(&page->body, "<details><summary>Counters</summary>\n%s</details>\n", counters.data);
    if (chapter.records.count > 0)
        append_cell_tables(&page->body, chapter.records, is_about_theorems(experiment));
    append_troubles(&page->body, experiment->records);
    return SAPQ_OK;
}

static void warn(page_t *page, const char *warning) {
    say("warning: %s", warning);
    append_element(&page->opening, "p class=\"warning\"", warning);
}

static void append_conditions(page_t *page, const group_t *machine) {
    names_t builds = {0}, missing = {0}, counted = {0}, plugins = {0};
    table_t events = {0}, meanings = {0};
    begin_section(page, "Conditions");
    EACH_OF(record, machine->records) {
        name_number(&builds, lasting_text("Measured on %s, with sapq at commit %s, built by %s with %s.",
                                          machine->name, record->commit, record->compiler, record->flags));
        EACH(plugin, record->plugins)
            name_number(&plugins, lasting_text("Plug-in %s, SHA-256 %s.", or_empty(plugin->file),
                                               or_empty(plugin->sha256)));
        EACH(counter, record->counters) {
            if (counter->meaning && !counter->unavailable && is_new(&counted, counter->event)) {
                if (meanings.count == 0)
                    ADD_ROW(&meanings, "event", "through", "what it counts on this processor");
                ADD_ROW(&meanings, counter->event, or_empty(counter->source), counter->meaning);
            }
            if (!counter->unavailable || !is_new(&missing, counter->event)) continue;
            if (events.count == 0) ADD_ROW(&events, "event", "cause", "remedy");
            ADD_ROW(&events, counter->event, counter->unavailable, or_empty(counter->remedy));
        }
    }
    EACH_OF(build, builds.texts)
        append_element(&page->body, "p", build);
    EACH_OF(plugin, plugins.texts)
        append_element(&page->body, "p", plugin);
    if (builds.texts.count > 1)
        warn(page, lasting_text("the cells come from %zu different builds of sapq", builds.texts.count));
    append_table(&page->body, COUNTED_MODE, meanings);
    append_table(&page->body, "Counters that were unavailable.", events);
}

static void append_tally(page_t *page, records_t records) {
    size_t ok = 0, failed = 0, doubted = 0, without_data = 0;
    names_t lacking = {0};
    EACH_OF(record, records) {
        const char *dataset = lacking_dataset(record->verdict.reason);
        if (dataset) name_number(&lacking, dataset);
        without_data += dataset != NULL;
        ok += is_ok(record);
        failed += is_failure(record->verdict);
        doubted += or_empty(record->warnings)[0] != '\0';
    }
    if (without_data > 0)
        warn(page, lasting_text("%zu cells were skipped since their dataset could not be had: %s",
                                without_data, joined(lacking.texts, ", ")));
    if (failed > 0) warn(page, lasting_text("%zu cells failed; each is listed under its experiment", failed));
    append_element(
        &page->opening, "p",
        lasting_text("Of %zu cells, %zu were measured, %zu skipped and %zu failed. %zu have a warning, "
                     "which figures show by a ring or (!).",
                     records.count, ok, records.count - ok - failed, failed, doubted));
}

/* The main experiment is the first in which structures are compared. */
static sapq_status_t append_findings(page_t *page, const group_t *machine, groups_t experiments) {
    append_element(&page->opening, "h2", on_machine(page, "What was found"));
    append_tally(page, machine->records);
    EACH(experiment, experiments) {
        figures_t figures = {0};
        const chapter_t chapter = {those_ok(experiment->records), &figures, &page->palette};
        const groups_t facets = main_facets(chapter.records);
        if (facets.count == 0 || is_about_theorems(experiment)) continue;
        EACH(facet, facets) {
            const texts_t sentences = findings_of(facet);
            append_element(&page->opening, "h3", facet->name);
            bytes_printf(&page->opening, "<ul>\n");
            EACH_OF(sentence, sentences)
                append_element(&page->opening, "li", sentence);
            bytes_printf(&page->opening, "</ul>\n");
            add_query_frontier(&chapter, facet);
        }
        add_build_frontier(&chapter, facets.items);
        return append_figures(page, &page->opening, "main", &figures);
    }
    return SAPQ_OK;
}

static const char *experiment_of(const record_t *record) {
    return record->experiment;
}

static sapq_status_t append_machine(page_t *page, const group_t *machine) {
    const groups_t experiments = grouped(machine->records, experiment_of);
    table_t verdicts = {0}, overheads = {0};
    SAPQ_TRY(append_findings(page, machine, experiments));
    EACH(experiment, experiments) {
        if (!is_about_theorems(experiment)) continue;
        add_verdict_rows(those_ok(experiment->records), &verdicts);
        add_overhead_rows(those_ok(experiment->records), &overheads);
    }
    if (verdicts.count > 0) begin_section(page, "Whether the theorems' bounds hold");
    append_table(&page->body,
                 "Each reduction's own share against its bound, with the constant between them at the "
                 "largest size: in bits, instructions or calls. " VERDICT_RULE
                 " verdicts.csv has the reasons.",
                 verdicts);
    if (overheads.count > 0) begin_section(page, "What the reductions cost");
    append_table(&page->body,
                 "What each reduction costs, at its largest input of N bits: the whole as a multiple of its "
                 "inner structure, whose input has N' bits. A slope is the fitted e in own share ~ N^e. "
                 "Times are by the clock.",
                 overheads);
    EACH(experiment, experiments)
        SAPQ_TRY(append_chapter(page, experiment));
    append_conditions(page, machine);
    return SAPQ_OK;
}

static int by_order(const void *left, const void *right) {
    return compare_figures(fmin((*(record_t *const *)left)->order, INFINITY),
                           fmin((*(record_t *const *)right)->order, INFINITY));
}

static const char *machine_of(const record_t *record) {
    return record->machine;
}

static void page_free(page_t *page) {
    bytes_free(&page->opening);
    bytes_free(&page->contents);
    bytes_free(&page->body);
}

static sapq_status_t write_page(records_t records, texts_t problems, const char *folder,
                                sapq_error_t *error) {
    __attribute__((cleanup(page_free)))
    page_t page = {.figure_folder = lasting_text("%s/figures", folder), .error = error};
    const groups_t machines = grouped(records, machine_of);
    SAPQ_TRY(make_directories(page.figure_folder, error));
    bytes_printf(&page.opening, "%s", page_head);
    if (machines.count > 1)
        warn(&page,
             lasting_text("the cells come from %zu different machines; each has its own figures and tables",
                          machines.count));
    EACH_OF(problem, problems)
        append_element(&page.opening, "p class=\"warning\"", problem);
    EACH(machine, machines) {
        page.machine = machines.count > 1 ? machine->name : NULL;
        SAPQ_TRY(append_machine(&page, machine));
    }
    bytes_printf(&page.opening, "<h2>Contents</h2>\n<nav><ol>\n%s</ol></nav>\n%s</body></html>\n",
                 or_empty(page.contents.data), or_empty(page.body.data));
    return write_file(lasting_text("%s/report.html", folder), page.opening.data, page.opening.length, error);
}

sapq_status_t write_report(records_t records, texts_t problems, const char *folder, sapq_error_t *error) {
    AUTO_BYTES summary = {0}, ratios = {0}, verdicts = {0}, costs = {0};
    SORT(records, by_order);
    set_baselines(records);
    append_record_csv(&summary, records);
    append_ratio_csv(&ratios, pairs_of(records, MOST_FOR_ALL_PAIRS));
    SAPQ_TRY(make_directories(folder, error));
    SAPQ_TRY(write_file(lasting_text("%s/summary.csv", folder), summary.data, summary.length, error));
    SAPQ_TRY(write_file(lasting_text("%s/ratios.csv", folder), ratios.data, ratios.length, error));
    append_verdict_csv(&verdicts, records);
    SAPQ_TRY(write_file(lasting_text("%s/verdicts.csv", folder), verdicts.data, verdicts.length, error));
    append_cost_csv(&costs, records);
    SAPQ_TRY(write_file(lasting_text("%s/costs.csv", folder), costs.data, costs.length, error));
    return write_page(records, problems, folder, error);
}
