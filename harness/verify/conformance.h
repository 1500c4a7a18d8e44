/* Holds one structure against the definitions on one input. */
#ifndef HARNESS_VERIFY_CONFORMANCE_H
#define HARNESS_VERIFY_CONFORMANCE_H

#include "verify/input.h"

enum { MOST_REASONS = 6 };

typedef struct tally {
    uint64_t inputs, questions, refused;
    struct {
        char message[300];
        uint64_t builds;
    } reasons[MOST_REASONS]; /* for the first refusals that differ in more than their numbers */
} tally_t;

/* What went wrong. It holds no pointers, so that it can be shared with a process that may crash. */
typedef struct finding {
    uint32_t queries;    /* that the structure was built for */
    bool beyond_queries; /* the fault is in a batch or in stopping a report, which `sapq query` does not reach
                          */
    char question[2048]; /* empty if the build failed */
    char expected[256], got[1100];
} finding_t;

typedef struct check {
    const char *spec;
    tally_t tally;
    finding_t finding;
    bool narrates; /* write each question into the finding before it is asked, which is slow */
    bool reloads;  /* save each structure and load it, and ask that one */
} check_t;

/* Asks all the queries that `structure` was built for. `data` is the input, packed. */
bool structure_conforms(check_t *check, const input_t *input, const data_t *data,
                        const sapq_structure_t *structure);

/* Builds for `queries` together, and asks them all. A build that is refused, as past a limit, passes. */
bool conforms_for(check_t *check, const input_t *input, uint32_t queries);

/* conforms_for each of `queries` alone, and all together. */
bool conforms(check_t *check, const input_t *input, uint32_t queries);

#endif
