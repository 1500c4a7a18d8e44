/* The report: one HTML page that holds its figures, CSVs of the cells and their ratios, and the figures'
 * files. */
#ifndef HARNESS_REPORT_PAGE_H
#define HARNESS_REPORT_PAGE_H

#include "record/record.h"

/* `problems` are messages about files that were left out. */
sapq_status_t write_report(records_t records, texts_t problems, const char *folder, sapq_error_t *error);

#endif
