/* The report: one HTML page that holds its figures, a CSV of every cell, and the figures' own files. */
#ifndef HARNESS_REPORT_PAGE_H
#define HARNESS_REPORT_PAGE_H

#include "base/json.h"

/* `problems` is an array of messages about files that were left out. */
sapq_status_t write_report(json_t *outcomes, const json_t *problems, const char *folder, sapq_error_t *error);

#endif
