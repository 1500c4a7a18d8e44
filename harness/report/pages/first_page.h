/* The report: a first page, a page for each experiment, CSVs of the cells, and the figures' files. */
#ifndef HARNESS_REPORT_PAGES_FIRST_PAGE_H
#define HARNESS_REPORT_PAGES_FIRST_PAGE_H

#include "report/pages/site.h"

/* `problems` are messages about files that were left out. */
sapq_status_t write_report(records_t records, texts_t problems, const char *folder, report_options_t options,
                           sapq_error_t *error);

#endif
