/* What the symbols before an anchor come to: the node at which its context stops, and its string in W. */
#ifndef SAPQ_REDUCTIONS_TEXT_TO_PREFIX_STAGES_OUTCOMES_H
#define SAPQ_REDUCTIONS_TEXT_TO_PREFIX_STAGES_OUTCOMES_H

#include "reductions/text_to_prefix/stages/sorting.h"

typedef struct sapq_outcome {
    uint32_t node, string;
} sapq_outcome_t;

typedef struct sapq_outcomes {
    const sapq_ordered_t *ordered;
    sapq_outcome_t *table; /* by those symbols; NULL where they are too many */
} sapq_outcomes_t;

sapq_status_t sapq_outcomes_init(sapq_outcomes_t *outcomes, sapq_account_t *account,
                                 const sapq_ordered_t *ordered);

/* Takes up to SAPQ_WORDS_AT_ONCE windows, each from the scan's reach before its anchor. */
void sapq_outcomes_find(const sapq_outcomes_t *outcomes, const uint64_t *windows, uint64_t count,
                        uint32_t *nodes, uint64_t *strings);

#endif
