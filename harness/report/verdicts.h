/* Holds a reduction's own share to the bounds that it declares. docs/measures.md gives the reasons for the
 * rule. */
#ifndef HARNESS_REPORT_VERDICTS_H
#define HARNESS_REPORT_VERDICTS_H

#include "report/chapter.h"

#define VERDICT_RULE                                                                                         \
    "The share over its bound is fitted as (log x)^e, where x is what is swept. It is within if e is below " \
    "1/2 by two standard errors, outside if it is above by as much, and else unclear. For the build, what "  \
    "the share gains from one size to the next is taken. If the last gain is under 1 bit or 3 instructions " \
    "an input bit it is within, and from 32 bits or 64 instructions it is outside. Two inner calls a query " \
    "are within. Over four, and twice as many as at first, are outside."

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

typedef enum outcome { WITHIN, UNCLEAR, OUTSIDE } outcome_t;

typedef struct judgement {
    outcome_t outcome;
    double constant;      /* the share over its bound, at the curve's end */
    double growth, error; /* e, and its standard error */
    const char *reason;
} judgement_t;

const char *outcome_name(outcome_t outcome);

judgement_t judge(const curve_t *curve, uint32_t bounded);

/* A row for each curve of the theorem experiments among `records`, and each bound along it. */
void append_verdict_csv(bytes_t *out, records_t records);

/* Appends a row for each curve, with a column for each bound, and the heading if there is none. */
void add_verdict_rows(records_t records, table_t *table);

#endif
