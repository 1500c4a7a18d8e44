/* A parsed spec as text again. */
#ifndef HARNESS_BASE_SPEC_TEXT_H
#define HARNESS_BASE_SPEC_TEXT_H

#include "base/lists.h"

/* The argument `replaced`, if it is not NULL, gets the value `replacement`, or is left out if that is NULL.
 */
const char *spec_text(const sapq_spec_t *spec, const sapq_spec_t *replaced, const char *replacement);

#endif
