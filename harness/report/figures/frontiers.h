/* The trade-offs at one size of input: query time against space, and build time against build space. */
#ifndef HARNESS_REPORT_FIGURES_FRONTIERS_H
#define HARNESS_REPORT_FIGURES_FRONTIERS_H

#include "report/analysis/chapter.h"

figure_t *add_query_frontier(const chapter_t *chapter, const group_t *facet);

/* That and the build's, for each facet at its largest n. */
void add_frontiers(const chapter_t *chapter);

/* The records that no other beats in both space and latency, by space. */
records_t latency_frontier(records_t records);

#endif
