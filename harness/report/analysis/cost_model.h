/* Fits the instructions of each phase of a build to the operations that it counted, over cells that differ in
 * n and in keys such as tau. docs/measures.md describes the model. */
#ifndef HARNESS_REPORT_ANALYSIS_COST_MODEL_H
#define HARNESS_REPORT_ANALYSIS_COST_MODEL_H

#include "report/analysis/chapter.h"
#include "report/analysis/growth.h"

/* The terms that every phase has beside its own counts, and the count that means work on each symbol. */
#define PER_BUILD "builds"
#define PER_BIT "bits"
#define PER_POSITION "positions"

typedef struct cost_term {
    const char *name;
    double *counts;      /* by cell */
    double cost;         /* instructions for each */
    bool is_by_position; /* no key lowers its count for a bit, or that rises with n */
} cost_term_t;

typedef struct phase_model {
    const char *name;
    const char *method;   /* that of the cells that are fitted; "" if the phase names none */
    double *instructions; /* by cell */
    bool *is_fitted;      /* by cell: whether it has that method */
    size_t fitted;
    size_t example; /* the model's cheapest cell, or if that is left out the cheapest fitted one of the
                       largest n */
    LIST(cost_term_t) terms; /* none if too few cells have one method */
    texts_t merged;          /* counts that go as the bits do in every cell, and so are in that term */
} phase_model_t;

typedef struct cost_model {
    const char *index, *facet;
    texts_t keys; /* the axes beside n */
    records_t records;
    size_t cheapest; /* the cell of the largest n that has the fewest instructions in these phases */
    LIST(phase_model_t) phases; /* those of the outermost structure */
} cost_model_t;

typedef LIST(cost_model_t) cost_models_t;

/* Takes the records of one chapter. */
cost_models_t cost_models_of(records_t records);

/* The instructions that the model gives the phase in one cell. */
double modelled(const phase_model_t *phase, size_t cell);

/* The part of those that is paid by the position. */
double paid_by_position(const phase_model_t *phase, size_t cell);

/* Whether, in the phase's example, that is a tenth of the phase and a hundredth of all the phases, or more.
 */
bool pays_by_position(const cost_model_t *model, const phase_model_t *phase);

/* Whether the structure declares a bound of N / log N on its build, and the verdict on that. */
bool is_judged(const cost_model_t *model);
judgement_t judge_model(const cost_model_t *model);

#endif
