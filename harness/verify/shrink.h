/* Runs the standard inputs in child processes, and makes a failing one small. */
#ifndef HARNESS_VERIFY_SHRINK_H
#define HARNESS_VERIFY_SHRINK_H

#include "verify/conformance.h"

/* Returns whether a standard input gives a wrong answer, a crash, or a hang of `seconds`. If so, `input` is
 * that one, shrunk, and `finding` says what it does. */
bool find_failure(const char *spec, const sapq_description_t *description, double seconds, tally_t *tally,
                  input_t *input, finding_t *finding);

#endif
