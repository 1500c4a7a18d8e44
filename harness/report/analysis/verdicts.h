/* Holds a reduction's own share to the bounds that it declares. */
#ifndef HARNESS_REPORT_ANALYSIS_VERDICTS_H
#define HARNESS_REPORT_ANALYSIS_VERDICTS_H

#include "report/analysis/chapter.h"
#include "report/analysis/growth.h"

#define VERDICT_RULE                                                                                         \
    "A verdict is on growth alone, so no constant changes it. A share is outside if it grows faster than "   \
    "its "                                                                                                   \
    "bound by a factor of log x, where x is what is swept, and within if it is level against the bound. "    \
    "All "                                                                                                   \
    "else is unclear. So is a build that grows as N, since a pass over words does that just as a pass over " \
    "bits does. Only the cost model, along τ or the scan's block, can clear such a build."

/* What a bound can name. */
typedef enum along { ALONG_INPUT, ALONG_PATTERN, ALONG_RANGE, ALONGS } along_t;

/* One reduction's cells, which differ along one of those, in ascending order; and those of `plain` beside
 * them. */
typedef struct curve {
    const char *facet;
    along_t along;
    records_t records, reference;
} curve_t;

typedef LIST(curve_t) curves_t;

/* A cell that varies along nothing gives a curve along the input. */
curves_t curves_of(records_t records);

double place_along(const record_t *record, along_t along);

/* Below, `bounded` is a measure or INNER_CALLS. Each figure is NaN where it was not counted or declared. */

/* In bits, instructions or calls. */
double own_share(const record_t *record, uint32_t bounded);

/* With a constant of 1, in bits, operations or calls. */
double bound_of(const record_t *record, uint32_t bounded);

const char *bound_text(const record_t *record, uint32_t bounded);

const char *outcome_name(outcome_t outcome);

judgement_t judge(const curve_t *curve, uint32_t bounded);

/* A row for each curve of the theorem experiments among `records` and each bound along it, and one for each
 * cost model of a reduction. */
table_t verdict_csv(records_t records);

/* Appends a row for each curve, with a column for each bound, and the heading if there is none. */
void add_verdict_rows(records_t records, table_t *table);

#endif
