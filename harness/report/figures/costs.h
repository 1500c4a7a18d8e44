/* The cost models as figures, a table and costs.csv. */
#ifndef HARNESS_REPORT_FIGURES_COSTS_H
#define HARNESS_REPORT_FIGURES_COSTS_H

#include "report/analysis/chapter.h"

/* Adds a figure for each model to the chapter, and a row for each of its phases to the table. */
void add_cost_models(const chapter_t *chapter, table_t *table);

/* A row for each phase and term of each model among `records`. */
table_t cost_csv(records_t records);

#endif
