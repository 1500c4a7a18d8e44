/* What a run found, in sentences computed from its cells. */
#ifndef HARNESS_REPORT_PAGES_FINDINGS_H
#define HARNESS_REPORT_PAGES_FINDINGS_H

#include "report/analysis/chapter.h"

/* The first few facets of the records in which different structures meet, each at its largest n. */
groups_t main_facets(records_t records);

/* Which structure is best by each measure, by how much, and whether that is resolved. */
texts_t findings_of(const group_t *facet);

/* Whether a plug-in other than the peers' is behind it. */
bool is_of_plug_in(const record_t *record);

/* A sentence for each such cell, which sets it against the frontier of the others at equal space. */
texts_t standings_of(const group_t *facet);

#endif
