/* One experiment on one machine, and the figures and tables made of it. */
#ifndef HARNESS_REPORT_CHAPTER_H
#define HARNESS_REPORT_CHAPTER_H

#include "report/figure.h"

typedef struct chapter {
    const char *name;
    json_t *outcomes; /* those that are ok, in the sweep's order */
    json_t *figures;
    json_t *palette; /* of the whole report */
} chapter_t;

/* A quantity of an outcome, as plotted. */
typedef struct measure {
    const char *key, *symbol, *title, *unit;
    bool per_item; /* divided by n or m */
} measure_t;

enum { SPACE, BUILD_TIME, BUILD_SPACE, QUERY_TIME, MEASURES };
extern const measure_t measures[MEASURES];

/* "symbol" or "string". */
const char *item_name(const json_t *outcome);

/* An outcome's value on the axis "n", "sigma", "tau" or "range" of its sweep; NaN if that is no axis of it.
 */
double axis_value(const json_t *outcome, const char *axis);

/* Whether two of the outcomes differ on `axis`. */
bool axis_varies(const json_t *outcomes, const char *axis);

/* The spec as the sweep wrote it, before an axis set its tau. */
const char *written_index(const json_t *outcome);

/* Sorts outcomes into groups that agree on all but the index, tau and the NULL-terminated axes `free`, among
 * which "workload" may be. Returns an object of arrays, by a description of each; the caller owns it. */
json_t *facets_of(const json_t *outcomes, const char *const *free);

/* The colour of the outcome's structure, which is the same throughout a report whatever its parameters. */
const char *structure_colour(json_t *palette, const json_t *outcome);

/* The colour of a component or a phase. */
const char *part_colour(json_t *palette, const char *group, const char *name);

/* The spec without its numbers, such as "minimizer(jump)". The caller frees it. */
char *structure_family(const json_t *outcome);

/* Each adds its figures to the chapter, if the outcomes allow any. */
void add_curves(const chapter_t *chapter);
void add_components(const chapter_t *chapter);
void add_snapshots(const chapter_t *chapter);
void add_counters(const chapter_t *chapter);
void add_theorem_figures(const chapter_t *chapter);

/* These append rows to a table, and its heading if it has none. */
void add_overhead_rows(const json_t *outcomes, json_t *table);
void add_share_rows(const json_t *outcomes, json_t *table);
void add_report_cost_rows(const json_t *outcomes, json_t *table);

#endif
