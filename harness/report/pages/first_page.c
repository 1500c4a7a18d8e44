/* The first page, and the order in which a report is written. */
#include "report/pages/first_page.h"

#include "base/escape.h"
#include "base/files.h"
#include "base/output.h"
#include "bench/measure/counters.h"
#include "bench/record/columns.h"
#include "report/analysis/verdicts.h"
#include "report/figures/costs.h"
#include "report/figures/frontiers.h"
#include "report/pages/findings.h"
#include "report/pages/linked_pages.h"

/* A sweep that fills few roles gets the first figure of its other experiments too. */
enum {
    MOST_FOR_ALL_PAIRS = 32,
    MOST_CHOSEN = 12,
    FEWEST_CHOSEN = 6,
    MOST_STANDINGS = 3,
    MOST_SENTENCES = 12
};

static void warn(page_t *page, const char *warning) {
    say("warning: %s", warning);
    append_element(&page->html, "p class=\"warning\"", warning);
}

static sapq_status_t append_conditions(page_t *page, const group_t *machine) {
    names_t builds = {0}, missing = {0}, counted = {0}, plugins = {0};
    table_t events = {0}, meanings = {0};
    append_element(&page->html, "h2", on_machine(page->site, "Conditions"));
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
        append_element(&page->html, "p", build);
    EACH_OF(plugin, plugins.texts)
        append_element(&page->html, "p", plugin);
    if (builds.texts.count > 1)
        warn(page, lasting_text("the cells come from %zu different builds of sapq", builds.texts.count));
    SAPQ_TRY(append_table(page, "counters", COUNTED_MODE, meanings));
    return append_table(page, "unavailable", "Counters that were unavailable.", events);
}

static void append_tally(page_t *page, records_t records) {
    size_t ok = 0, failed = 0, doubted = 0, without_data = 0;
    names_t lacking = {0};
    EACH_OF(record, records) {
        if (lacks_dataset(record)) name_number(&lacking, record->data);
        without_data += lacks_dataset(record);
        ok += is_ok(record);
        failed += is_failure(record->ending);
        doubted += or_empty(record->warnings)[0] != '\0';
    }
    if (without_data > 0)
        warn(page, lasting_text("%zu cells were skipped since their dataset could not be had: %s",
                                without_data, joined(lacking.texts, ", ")));
    if (failed > 0)
        warn(page, lasting_text("%zu cells failed; each is listed on the page of its experiment", failed));
    append_element(
        &page->html, "p",
        lasting_text("Of %zu cells, %zu were measured, %zu skipped and %zu failed. %zu have a warning, "
                     "which figures show by a ring or (!).",
                     records.count, ok, records.count - ok - failed, failed, doubted));
}

static void append_sentences(page_t *page, const group_t *facet, texts_t sentences) {
    append_element(&page->html, "h3", facet->name);
    bytes_printf(&page->html, "<ul>\n");
    for (size_t at = 0; at < lesser(sentences.count, MOST_SENTENCES); at++)
        append_element(&page->html, "li", sentences.items[at]);
    if (sentences.count > MOST_SENTENCES)
        append_element(
            &page->html, "li",
            lasting_text("The page of the experiment has %zu more.", sentences.count - MOST_SENTENCES));
    bytes_printf(&page->html, "</ul>\n");
}

static const char *experiment_of(const record_t *record) {
    return record->experiment;
}

static bool has_plug_in_and_other(const group_t *facet) {
    size_t own = 0;
    EACH_OF(record, facet->records)
        own += is_of_plug_in(record);
    return own > 0 && own < facet->records.count;
}

/* Adds to *shown the figure that goes with the first facet. */
static sapq_status_t append_standings(page_t *page, const group_t *machine, size_t *shown) {
    site_t *site = page->site;
    const groups_t experiments = grouped(machine->records, experiment_of);
    size_t standings = 0;
    EACH(experiment, experiments) {
        figures_t figures = {0};
        const chapter_t chapter = {those_ok(experiment->records), &figures, &site->palette};
        const groups_t facets = largest_facets(chapter.records, NULL);
        EACH(facet, facets) {
            if (standings == MOST_STANDINGS || !has_plug_in_and_other(facet)) continue;
            if (standings++ == 0)
                append_element(&page->html, "h2", on_machine(site, "Your structure, at equal space"));
            append_sentences(page, facet, standings_of(facet));
            if (standings > 1 || *shown == MOST_CHOSEN) continue;
            const size_t drawn = site->drawn.count;
            add_query_frontier(&chapter, facet)->name = "plug-in frontier";
            SAPQ_TRY(draw_figures(page, &figures));
            if (site->drawn.count > drawn) SAPQ_TRY(append_chosen_figure(page, &site->drawn.items[drawn]));
            ++*shown;
        }
    }
    return SAPQ_OK;
}

/* The main experiment is the first in which structures are compared. */
static void append_findings(page_t *page, const group_t *machine) {
    const groups_t experiments = grouped(machine->records, experiment_of);
    append_element(&page->html, "h2", on_machine(page->site, "What was found"));
    append_tally(page, machine->records);
    EACH(experiment, experiments) {
        const groups_t facets = main_facets(those_ok(experiment->records));
        if (facets.count == 0 || is_about_theorems(experiment)) continue;
        EACH(facet, facets)
            append_sentences(page, facet, findings_of(facet));
        return;
    }
}

/* The best figure in each role, from whichever machine. One that the page has already is not shown again. */
static sapq_status_t append_chosen(page_t *page, size_t shown) {
    const drawn_t *all = page->site->drawn.items;
    const size_t end = page->site->drawn.count;
    names_t pages = {0}, titles = {0};
    for (size_t at = 0; at < end; at++) {
        if (!all[at].page && all[at].figure->role != SHARES_OF_PAIRS)
            name_number(&titles, all[at].figure->title);
    }
    if (end > 0) append_element(&page->html, "h2", "The main figures");
    for (role_t role = NO_ROLE + 1; role < ROLES && shown < MOST_CHOSEN; role++) {
        const drawn_t *best = NULL;
        for (size_t at = 0; at < end; at++) {
            if (all[at].figure->role == role && (!best || all[at].figure->merit > best->figure->merit))
                best = &all[at];
        }
        if (!best || !is_new(&titles, best->figure->title)) continue;
        name_number(&pages, or_empty(best->page));
        SAPQ_TRY(append_chosen_figure(page, best));
        shown++;
    }
    for (size_t at = 0; at < end && shown < FEWEST_CHOSEN; at++) {
        if (!all[at].page || !is_new(&pages, all[at].page) || !is_new(&titles, all[at].figure->title))
            continue;
        SAPQ_TRY(append_chosen_figure(page, &all[at]));
        shown++;
    }
    return SAPQ_OK;
}

static void append_link(bytes_t *links, const char *path, const char *title) {
    if (!path) return;
    bytes_printf(links, "<li><a href=\"%s\">", path);
    append_html(links, title);
    bytes_printf(links, "</a></li>\n");
}

/* Writes one machine's own pages, and gives the list of their links. */
static sapq_status_t write_machine(page_t *page, const group_t *machine, const char **contents) {
    site_t *site = page->site;
    const groups_t experiments = grouped(machine->records, experiment_of);
    AUTO_BYTES links = {0};
    const char *path = NULL;
    SAPQ_TRY(write_cell_page(site, machine->records, &path));
    append_link(&links, path, "All cells, in one table that sorts and filters");
    SAPQ_TRY(write_verdict_page(site, experiments, &path));
    append_link(&links, path, "Whether the theorems' bounds hold, and what the reductions cost");
    EACH(experiment, experiments) {
        SAPQ_TRY(write_experiment_page(site, experiment, &path));
        append_link(&links, path, title_of(experiment));
    }
    *contents = lasting_text("<nav><ul>\n%s</ul></nav>\n", links.data);
    figures_t figures = {0};
    add_pair_shares(&(chapter_t){those_ok(machine->records), &figures, &site->palette});
    return draw_figures(page, &figures);
}

static int by_order(const void *left, const void *right) {
    return compare_figures(fmin((*(record_t *const *)left)->order, INFINITY),
                           fmin((*(record_t *const *)right)->order, INFINITY));
}

static const char *machine_of(const record_t *record) {
    return record->machine;
}

static sapq_status_t write_pages(site_t *site, records_t records, texts_t problems) {
    AUTO_PAGE page = begin_first_page(site);
    const groups_t machines = grouped(records, machine_of);
    if (machines.count > 1)
        warn(&page,
             lasting_text("the cells come from %zu different machines; each has its own figures and tables",
                          machines.count));
    const texts_t changed = mark_versions(records);
    if (changed.count > 0)
        warn(&page,
             lasting_text("the cells were measured on several versions of %s; each version has its own "
                          "figures and tables",
                          joined(changed, ", ")));
    EACH_OF(problem, problems)
        append_element(&page.html, "p class=\"warning\"", problem);
    size_t shown = 0;
    const char **contents = lasting(machines.count, sizeof *contents);
    site->has_several_machines = machines.count > 1;
    EACH(machine, machines) {
        site->machine = machine->name;
        SAPQ_TRY(write_machine(&page, machine, &contents[machine - machines.items]));
        SAPQ_TRY(append_standings(&page, machine, &shown));
    }
    EACH(machine, machines) {
        site->machine = machine->name;
        append_findings(&page, machine);
    }
    SAPQ_TRY(append_chosen(&page, shown));
    EACH(machine, machines) {
        site->machine = machine->name;
        append_element(&page.html, "h2", on_machine(site, "Contents"));
        bytes_printf(&page.html, "%s", contents[machine - machines.items]);
        SAPQ_TRY(append_conditions(&page, machine));
    }
    return finish_page(&page);
}

static sapq_status_t write_csv(const char *folder, const char *name, table_t table, sapq_error_t *error) {
    AUTO_BYTES csv = {0};
    append_csv_table(&csv, table);
    return write_file(lasting_text("%s/%s.csv", folder, name), csv.data, csv.length, error);
}

sapq_status_t write_report(records_t records, texts_t problems, const char *folder, report_options_t options,
                           sapq_error_t *error) {
    SORT(records, by_order);
    set_baselines(records);

    SAPQ_TRY(make_directories(folder, error));
    SAPQ_TRY(write_csv(folder, "summary", summary_csv(records), error));
    SAPQ_TRY(write_csv(folder, "ratios", ratio_csv(pairs_of(records, MOST_FOR_ALL_PAIRS)), error));
    SAPQ_TRY(write_csv(folder, "verdicts", verdict_csv(records), error));
    SAPQ_TRY(write_csv(folder, "costs", cost_csv(records), error));
    return write_pages(&(site_t){.folder = folder, .options = options, .error = error}, records, problems);
}
