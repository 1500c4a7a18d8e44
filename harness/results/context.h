/* Where and with what a result was measured. */
#ifndef HARNESS_RESULTS_CONTEXT_H
#define HARNESS_RESULTS_CONTEXT_H

#include "base/json.h"

#define RESULT_FORMAT_VERSION 1

/* The "context" of a result file made here and now. The caller owns it. */
json_t *current_context(void);

/* Copies "commit", "compiler", "flags" and "cpu" into an outcome, and adds "machine", which names its
 * hardware. */
void add_provenance(json_t *outcome, const json_t *context);

#endif
