/* The files of a report: its pages, and the figures and tables on them. */
#ifndef HARNESS_REPORT_PAGES_SITE_H
#define HARNESS_REPORT_PAGES_SITE_H

#include "base/table.h"
#include "report/analysis/family.h"

/* A figure that has its files. */
typedef struct drawn {
    const figure_t *figure;
    const char *name;
    const char *page; /* that it is on, from the report's folder; NULL for the first */
} drawn_t;

typedef struct report_options {
    bool writes_latex, svg_only;
} report_options_t;

typedef struct site {
    const char *folder;
    report_options_t options;
    palette_t palette;
    names_t figure_names, table_names, page_names;
    LIST(drawn_t) drawn;
    const char *machine;       /* whose cells are in hand */
    bool has_several_machines; /* so each figure and page names its own */
    sapq_error_t *error;
} site_t;

typedef struct page {
    site_t *site;
    const char *stem; /* of the names of its figures and tables */
    const char *path; /* from the report's folder; NULL for the first page */
    bytes_t html;
} page_t;

#define AUTO_PAGE __attribute__((cleanup(page_free))) page_t
void page_free(page_t *page);

const char *on_machine(const site_t *site, const char *title);

page_t begin_first_page(site_t *site);

/* One in the folder `pages`, with a link back. */
page_t begin_page(site_t *site, const char *stem, const char *title);

sapq_status_t finish_page(page_t *page);

/* `opening` is the tag's name with any attributes. */
void append_element(bytes_t *html, const char *opening, const char *text);

/* With its note above it; nothing if it is empty. `name` is a word or two for its file of LaTeX. */
sapq_status_t append_table(page_t *page, const char *name, const char *note, table_t table);

/* Writes their files, adds them to `drawn`, and empties `figures`. */
sapq_status_t draw_figures(page_t *page, figures_t *figures);

/* That, and shows them with their whole captions. */
sapq_status_t append_figures(page_t *page, figures_t *figures);

/* For the first page: with one sentence, and a link to its own page. */
sapq_status_t append_chosen_figure(page_t *page, const drawn_t *drawn);

#endif
