#include "report/page.h"

#include "base/escape.h"
#include "base/files.h"
#include "report/chapter.h"
#include "results/result_file.h"
#include "results/table.h"

typedef struct page {
    bytes_t html;
    const char *figure_folder;
    json_t *palette, *names;
    const char *machine; /* named in each figure if there are several; else NULL */
    sapq_error_t *error;
} page_t;

static const char head[] =
    "<!DOCTYPE html>\n<html lang=\"en\"><head><meta charset=\"utf-8\">\n"
    "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\"><title>sapq "
    "report</title>\n<style>\n"
    "body { font: 15px/1.45 system-ui, sans-serif; color: #222; background: #fff; max-width: 1100px; margin: "
    "0 auto; padding: 1em 1em 4em; }\n"
    "h2 { border-bottom: 1px solid #ccc; margin-top: 2em; } figure { margin: 1.5em 0; } img { max-width: "
    "100%; }\n"
    "figcaption, .note { color: #555; font-size: 14px; } .warning { background: #fff3cd; padding: .5em .8em; "
    "}\n"
    ".scroll { overflow-x: auto; } table { border-collapse: collapse; font-size: 13px; margin: .5em 0; }\n"
    "th, td { padding: 2px 8px; border-bottom: 1px solid #e4e4e4; text-align: left; } th { border-color: "
    "#888; }\n"
    ".figure { text-align: right; white-space: nowrap; font-variant-numeric: tabular-nums; } summary { "
    "cursor: pointer; margin: .5em 0; }\n"
    "</style></head><body>\n<h1>sapq report</h1>\n";

static void append_element(page_t *page, const char *opening, const char *text) {
    bytes_printf(&page->html, "<%s>", opening);
    append_html(&page->html, text);
    bytes_printf(&page->html, "</%.*s>\n", (int)strcspn(opening, " "), opening);
}

static void append_base64(bytes_t *out, const bytes_t *data) {
    static const char digits[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    for (uint64_t at = 0; at < data->length; at += 3) {
        const uint64_t count = lesser(3, data->length - at);
        uint32_t group = 0;
        for (uint64_t byte = 0; byte < 3; byte++)
            group = group << 8 | (byte < count ? (uint8_t)data->data[at + byte] : 0);
        for (uint64_t digit = 0; digit < 4; digit++)
            bytes_append(out, digit <= count ? &digits[group >> (18 - 6 * digit) & 63] : "=", 1);
    }
}

/* A readable name, numbered if it is taken. The caller frees it. */
static char *figure_name(page_t *page, const char *chapter, const char *title) {
    AUTO_FREE char *wanted = formatted("%s %s", chapter, title);
    AUTO_FREE char *slug = slug_of(wanted);
    for (uint64_t number = 1;; number++) {
        char *name = number == 1 ? formatted("%s", slug) : formatted("%s-%" PRIu64, slug, number);
        if (!json_object_get(page->names, name) && json_object_set_new(page->names, name, json_true()) == 0)
            return name;
        free(name);
    }
}

/* The SVG goes in as an image, so that nothing in it can act on the page. */
static sapq_status_t append_figure(page_t *page, const char *chapter, json_t *figure) {
    AUTO_FREE char *name = figure_name(page, chapter, text_of(figure, "title"));
    AUTO_FREE char *path = formatted("%s/%s.svg", page->figure_folder, name);
    AUTO_FREE char *title = formatted("%s%s%s", text_of(figure, "title"), page->machine ? ", on " : "",
                                      page->machine ? page->machine : "");
    AUTO_FREE char *caption =
        formatted("%s. %s Files: figures/%s.*", title, text_of(figure, "caption"), name);
    AUTO_BYTES image = {0};
    set_text(figure, "title", title);
    SAPQ_TRY(draw_figure(figure, page->figure_folder, name, page->error));
    SAPQ_TRY(read_file(path, &image, page->error));
    if (!strstr(image.data, "</svg>"))
        return SAPQ_FAIL(page->error, SAPQ_ERR_SYSTEM, "gnuplot left %s unfinished: is the disk full?", path);
    bytes_printf(&page->html, "<figure><img alt=\"");
    append_html(&page->html, title);
    bytes_printf(&page->html, "\" src=\"data:image/svg+xml;base64,");
    append_base64(&page->html, &image);
    bytes_printf(&page->html, "\">\n");
    append_element(page, "figcaption", caption);
    bytes_printf(&page->html, "</figure>\n");
    return SAPQ_OK;
}

static sapq_status_t append_figures(page_t *page, const chapter_t *chapter) {
    FOR_EACH(figure, chapter->figures) SAPQ_TRY(append_figure(page, chapter->name, figure));
    json_array_clear(chapter->figures);
    return SAPQ_OK;
}

static void append_table(page_t *page, const char *note, const json_t *table) {
    if (json_array_size(table) == 0) return;
    append_element(page, "p class=\"note\"", note);
    append_html_table(&page->html, table);
}

static json_t *those_ok(const json_t *outcomes) {
    json_t *ok = json_array();
    FOR_EACH(outcome, outcomes) {
        if (text_is(outcome, "status", "ok")) json_array_append(ok, outcome);
    }
    return ok;
}

static bool is_about_theorems(const json_t *outcomes) {
    return json_is_true(json_object_get(json_array_get(outcomes, 0), "theorems"));
}

static void append_cell_tables(page_t *page, const json_t *ok) {
    json_auto_t *facets = facets_of(ok, (const char *const[]){"workload", NULL}), *shares = json_array();
    bytes_printf(&page->html, "<details><summary>Tables of every cell</summary>\n");
    if (is_about_theorems(ok)) add_share_rows(ok, shares);
    append_table(page, "Shares: S and P_s in bits and P_t in ns per input bit, Q in ns.", shares);
    FOR_EACH_MEMBER(title, facet, facets) {
        json_auto_t *table = outcome_table(facet);
        append_table(page, title, table);
    }
    bytes_printf(&page->html, "</details>\n");
}

static sapq_status_t append_chapter(page_t *page, const char *name, const json_t *outcomes) {
    json_auto_t *ok = those_ok(outcomes), *figures = json_array(), *costs = json_array(),
                *others = json_array();
    const chapter_t chapter = {name, ok, figures, page->palette};
    const char *title = text_of(json_array_get(outcomes, 0), "title");
    append_element(page, "h2", title[0] ? title : name);
    if (is_about_theorems(outcomes)) {
        add_theorem_figures(&chapter);
    } else {
        add_curves(&chapter);
        add_components(&chapter);
        add_snapshots(&chapter);
    }
    SAPQ_TRY(append_figures(page, &chapter));
    add_report_cost_rows(ok, costs);
    append_table(page, "The time of a report, fitted as a base cost and a cost per item.", costs);
    if (!is_about_theorems(outcomes)) add_counters(&chapter);
    if (json_array_size(figures) > 0) {
        bytes_printf(&page->html, "<details><summary>Counters</summary>\n");
        SAPQ_TRY(append_figures(page, &chapter));
        bytes_printf(&page->html, "</details>\n");
    }
    if (json_array_size(ok) > 0) append_cell_tables(page, ok);
    FOR_EACH(outcome, outcomes) {
        if (text_is(outcome, "status", "ok")) continue;
        AUTO_FREE char *label = cell_label(outcome);
        if (json_array_size(others) == 0)
            add_row(others, (const char *const[]){"cell", "status", "reason", NULL});
        add_row(others,
                (const char *const[]){label, text_of(outcome, "status"), text_of(outcome, "reason"), NULL});
    }
    append_table(page, "Cells without figures.", others);
    return SAPQ_OK;
}

static json_t *grouped_by(const json_t *outcomes, const char *key) {
    json_t *groups = json_object();
    FOR_EACH(outcome, outcomes) json_array_append(array_at(groups, text_of(outcome, key)), outcome);
    return groups;
}

static void warn(page_t *page, char *warning) {
    say("warning: %s", warning);
    append_element(page, "p class=\"warning\"", warning);
    free(warning);
}

static void append_conditions(page_t *page, const char *machine, const json_t *outcomes) {
    json_auto_t *builds = json_object(), *missing = json_object(), *table = json_array();
    size_t failed = 0;
    FOR_EACH(outcome, outcomes) {
        AUTO_FREE char *build =
            formatted("Measured on %s, with sapq at commit %s, built by %s with %s.", machine,
                      text_of(outcome, "commit"), text_of(outcome, "compiler"), text_of(outcome, "flags"));
        json_object_set(builds, build, outcome);
        failed += !text_is(outcome, "status", "ok") && !text_is(outcome, "status", "skipped");
        FOR_EACH_MEMBER(event, note, json_object_get(outcome, "counters")) {
            if (json_object_get(note, "unavailable")) json_object_set(missing, event, note);
        }
    }
    FOR_EACH_MEMBER(build, outcome, builds) append_element(page, "p", build);
    if (json_object_size(builds) > 1)
        warn(page, formatted("the cells come from %zu different builds of sapq", json_object_size(builds)));
    if (failed > 0) warn(page, formatted("%zu cells failed; each is listed under its experiment", failed));
    FOR_EACH_MEMBER(event, note, missing) {
        if (json_array_size(table) == 0)
            add_row(table, (const char *const[]){"event", "cause", "remedy", NULL});
        add_row(table,
                (const char *const[]){event, text_of(note, "unavailable"), text_of(note, "remedy"), NULL});
    }
    append_table(page, "Counters that were unavailable.", table);
}

static sapq_status_t append_machine(page_t *page, const char *machine, const json_t *outcomes) {
    json_auto_t *experiments = grouped_by(outcomes, "experiment"), *overheads = json_array();
    if (page->machine) append_element(page, "h1", machine);
    FOR_EACH_MEMBER(name, experiment, experiments) {
        json_auto_t *ok = those_ok(experiment);
        if (is_about_theorems(experiment)) add_overhead_rows(ok, overheads);
    }
    append_table(page,
                 "What each reduction costs, at its largest input of N bits: the whole as a multiple of its "
                 "inner structure, whose input has N' bits. A slope is the fitted e in own share ~ N^e. The "
                 "theorems allow 1 for S, P_t and P_s, and for Q 0 or log log N.",
                 overheads);
    append_conditions(page, machine, outcomes);
    FOR_EACH_MEMBER(name, experiment, experiments) SAPQ_TRY(append_chapter(page, name, experiment));
    return SAPQ_OK;
}

static int by_order(const json_t *left, const json_t *right) {
    const double first = fmin(number_of(left, "order"), INFINITY),
                 second = fmin(number_of(right, "order"), INFINITY);
    return (first > second) - (first < second);
}

static sapq_status_t append_body(page_t *page, const json_t *outcomes, const json_t *problems) {
    json_auto_t *machines = grouped_by(outcomes, "machine");
    const bool several = json_object_size(machines) > 1;
    if (several)
        warn(page,
             formatted("the cells come from %zu different machines; each has its own figures and tables",
                       json_object_size(machines)));
    FOR_EACH(problem, problems) append_element(page, "p class=\"warning\"", json_string_value(problem));
    FOR_EACH_MEMBER(machine, group, machines) {
        page->machine = several ? machine : NULL;
        SAPQ_TRY(append_machine(page, machine, group));
    }
    return SAPQ_OK;
}

sapq_status_t write_report(json_t *outcomes, const json_t *problems, const char *folder,
                           sapq_error_t *error) {
    AUTO_FREE char *figure_folder = formatted("%s/figures", folder);
    AUTO_FREE char *csv_path = formatted("%s/summary.csv", folder);
    AUTO_FREE char *page_path = formatted("%s/report.html", folder);
    AUTO_BYTES csv = {0};
    sort_array(outcomes, by_order);
    append_outcome_csv(&csv, outcomes);
    SAPQ_TRY(make_directories(figure_folder, error));
    SAPQ_TRY(write_file(csv_path, csv.data, csv.length, error));
    json_auto_t *palette = json_object(), *names = json_object();
    page_t page = {.figure_folder = figure_folder, .palette = palette, .names = names, .error = error};
    bytes_printf(&page.html, "%s", head);
    sapq_status_t status = append_body(&page, outcomes, problems);
    bytes_printf(&page.html, "</body></html>\n");
    if (status == SAPQ_OK) status = write_file(page_path, page.html.data, page.html.length, error);
    bytes_free(&page.html);
    return status;
}
