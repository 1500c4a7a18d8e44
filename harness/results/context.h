/* Where and with what a result was measured. */
#ifndef HARNESS_RESULTS_CONTEXT_H
#define HARNESS_RESULTS_CONTEXT_H

#include "record/json.h"

/* The "context" of a result file made here and now. The caller owns it. */
json_t *current_context(void);

/* Gives records the commit, compiler, flags and processor of a context, and a name for its machine. */
void add_provenance(records_t records, const json_t *context);

#endif
