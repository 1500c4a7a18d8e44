/* The pieces of the report's page. */
#ifndef HARNESS_REPORT_HTML_H
#define HARNESS_REPORT_HTML_H

#include "base/table.h"
#include "report/figure.h"

/* All up to the first heading. */
extern const char page_head[];

/* `opening` is the tag's name with any attributes. */
void append_element(bytes_t *html, const char *opening, const char *text);

/* With its note above it; nothing if it is empty. */
void append_table(bytes_t *html, const char *note, table_t table);

/* Draws a tidy figure into `folder` as `name`, and embeds it. */
sapq_status_t append_figure(bytes_t *html, const figure_t *figure, const char *folder, const char *name,
                            sapq_error_t *error);

#endif
