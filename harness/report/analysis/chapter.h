/* One experiment on one machine, and the figures and tables made of it. */
#ifndef HARNESS_REPORT_ANALYSIS_CHAPTER_H
#define HARNESS_REPORT_ANALYSIS_CHAPTER_H

#include "base/table.h"
#include "report/analysis/family.h"

typedef struct chapter {
    records_t records; /* those that are ok, in the sweep's order */
    figures_t *figures;
    palette_t *palette; /* of the whole report */
} chapter_t;

/* A name that the records of one chapter share, for `grouped`; NULL for one that is not ok. */
const char *chapter_of(const record_t *record);

/* What a panel draws of each cell. The first are the measures. */
typedef enum quantity { THROUGHPUT = MEASURES, BATCH_TIME, OCCURRENCE_TIME, QUANTITIES } quantity_t;

const char *quantity_title(quantity_t quantity);

/* Such as "bits per symbol". */
const char *quantity_unit(quantity_t quantity, const record_t *record);

/* The quantity as y, in that unit, with its spread and its doubts. */
point_t point_of(const record_t *record, quantity_t quantity, double x);

/* The better of its throughputs: that of the batch call, if the query has one and it is faster. */
quantity_t best_throughput(const record_t *record);

/* A time that is a difference or a fit, which noise can take below 0. */
const char *time_text(double time, const char *unit);

/* "symbol" or "string". */
const char *item_name(const record_t *record);

/* A record's value on an axis of its sweep, such as "n", "pattern-length" or a key; NaN if it has no number
 * there. */
double axis_value(const record_t *record, const char *axis);

/* Whether two of the records differ on `axis`. */
bool axis_varies(records_t records, const char *axis);

/* Whether the axis sets a key of the index, and so is free within a facet. */
bool is_index_axis(const char *axis);

/* The spec as the sweep wrote it, with the keys that its axes set but for the NULL-terminated `free`. */
const char *index_apart_from(const record_t *record, const char *const *free);

static inline const char *index_along(const record_t *record, const char *free) {
    return index_apart_from(record, (const char *const[]){free, NULL});
}

/* Sorts records into facets, which agree on all but the index and the NULL-terminated axes `free`. "workload"
 * among those frees all that shapes the queries. Each is named by a description. */
groups_t facets_of(records_t records, const char *const *free);

/* The same for only the records at the largest n of each input. */
groups_t largest_facets(records_t records, const char *free);

/* A word or two for a file name, which tell `facet` from the other records of the chapter. */
const char *facet_tag(const chapter_t *chapter, records_t facet);

/* Each adds its figures to the chapter, if the records allow any. */
void add_curves(const chapter_t *chapter);
void add_components(const chapter_t *chapter);
void add_phases(const chapter_t *chapter);
void add_counters(const chapter_t *chapter);
void add_theorem_figures(const chapter_t *chapter);
void add_inner_curves(const chapter_t *chapter);
void add_stride_figures(const chapter_t *chapter);
void add_pair_shares(const chapter_t *chapter); /* of all the experiments of a machine */

/* These append rows to a table, and its heading if it has none. */
void add_overhead_rows(records_t records, table_t *table);
void add_share_rows(records_t records, table_t *table);
void add_report_cost_rows(records_t records, table_t *table);

#endif
