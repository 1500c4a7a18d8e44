/* Passes on a report about a text of equal blocks as block numbers. */
#ifndef SAPQ_REDUCTIONS_BLOCK_VISITOR_H
#define SAPQ_REDUCTIONS_BLOCK_VISITOR_H

#include "succinct/ints.h"

typedef struct sapq_block_visitor {
    sapq_visit_t visit;
    void *user;
    uint64_t block_length;
    sapq_ints_t renaming; /* what each block stands for; without words, its own number */
} sapq_block_visitor_t;

static inline bool sapq_visit_block(void *user, uint64_t position) {
    const sapq_block_visitor_t *visitor = user;
    const uint64_t block = position / visitor->block_length;
    return visitor->visit(visitor->user,
                          visitor->renaming.words ? sapq_int(visitor->renaming, block) : block);
}

#endif
