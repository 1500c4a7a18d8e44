/* Judges a cost by how it grows, and never by its size. docs/measures.md gives the reasons for the rule. */
#ifndef HARNESS_REPORT_ANALYSIS_GROWTH_H
#define HARNESS_REPORT_ANALYSIS_GROWTH_H

#include <sapq/structure.h>

typedef enum outcome { WITHIN, UNCLEAR, OUTSIDE } outcome_t;

typedef struct judgement {
    outcome_t outcome;
    double constant;      /* the share over its bound, at the curve's end */
    double growth, error; /* e in (log x)^e, and its standard error */
    const char *reason;
} judgement_t;

/* A cost at ascending sizes x, and its bound in the same unit. */
typedef struct growth {
    const double *sizes, *costs;
    size_t count;
    sapq_term_t bound;
    /* The bound saves a factor of log x by working on words. A word has 64 bits whatever x is, so that saving
     * is a constant here, and growth cannot show it. */
    bool is_by_the_word;
} growth_t;

/* Leaves `constant` NaN. */
judgement_t judge_growth(const growth_t *growth);

#endif
