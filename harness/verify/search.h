/* Looks for an input on which a structure fails, in child processes, and makes a small one smaller. */
#ifndef HARNESS_VERIFY_SEARCH_H
#define HARNESS_VERIFY_SEARCH_H

#include "verify/conformance.h"

/* What to look for. */
typedef struct quarry {
    const char *spec;
    sapq_kind_t kind;
    uint32_t queries;
    double seconds; /* after which a small input counts as a hang; a large one gets more */
    bool reloads;   /* as in check_t */
} quarry_t;

/* Returns whether a standard input gives a wrong answer, a crash or a hang. If so, `input` is that one,
 * shrunk, and `finding` says what it does. It adds to `tally`. */
bool find_failure(const quarry_t *quarry, tally_t *tally, input_t *input, finding_t *finding);

/* The same for one given input, which is not shrunk. It builds for the queries together, and if `each_alone`
 * for each of them too. */
bool fails_on(const quarry_t *quarry, const input_t *input, bool each_alone, tally_t *tally,
              finding_t *finding);

#endif
