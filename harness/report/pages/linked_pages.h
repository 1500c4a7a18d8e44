/* The pages that the first one links. Each function writes one, and sets *path to it. */
#ifndef HARNESS_REPORT_PAGES_LINKED_PAGES_H
#define HARNESS_REPORT_PAGES_LINKED_PAGES_H

#include "report/pages/site.h"

records_t those_ok(records_t records);

static inline bool is_about_theorems(const group_t *experiment) {
    return experiment->records.items[0]->theorems;
}

const char *title_of(const group_t *experiment);

sapq_status_t write_experiment_page(site_t *site, const group_t *experiment, const char **path);

/* *path is NULL if no experiment is about theorems. */
sapq_status_t write_verdict_page(site_t *site, groups_t experiments, const char **path);

/* One table of all the cells, which sorts and filters. */
sapq_status_t write_cell_page(site_t *site, records_t records, const char **path);

#endif
