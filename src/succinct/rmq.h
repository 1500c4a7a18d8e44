/* Range minimum in under 3 bits a number, without the numbers.
 *
 * It records a stack of ascending numbers: a zero for each pop, a one for each push. The minimum of a range
 * is the last of its numbers that was pushed at the least depth. */
#ifndef SAPQ_SUCCINCT_RMQ_H
#define SAPQ_SUCCINCT_RMQ_H

#include "succinct/bitvector.h"

enum { SAPQ_RMQ_LEVELS = 12 };

typedef struct sapq_rmq {
    sapq_bitvector_t steps;
    uint64_t *tree; /* for each block of steps, then each 8 nodes: the least depth and its last block */
    uint64_t level[SAPQ_RMQ_LEVELS]; /* where each level starts in `tree` */
} sapq_rmq_t;

typedef struct sapq_rmq_builder {
    sapq_rmq_t *rmq;
    sapq_account_t *account, *scratch;
    uint64_t *stack;
    uint64_t depth, deepest, steps;
} sapq_rmq_builder_t;

/* Begins a structure over `count` numbers. Add each in order, then finish. */
sapq_status_t sapq_rmq_begin(sapq_rmq_builder_t *builder, sapq_rmq_t *rmq, sapq_account_t *account,
                             sapq_account_t *scratch, uint64_t count);

static inline sapq_status_t sapq_rmq_add(sapq_rmq_builder_t *builder, uint64_t value) {
    for (; builder->depth > 0 && builder->stack[builder->depth - 1] > value; builder->depth--)
        builder->steps++;
    if (builder->depth == builder->deepest) {
        builder->stack =
            sapq_grow(builder->scratch, builder->stack, builder->deepest++, sizeof *builder->stack);
        if (!builder->stack) return SAPQ_ERR_MEMORY;
    }
    builder->stack[builder->depth++] = value;
    sapq_bit_set(&builder->rmq->steps, builder->steps++);
    return SAPQ_OK;
}

/* Promises that no query will span this point, which keeps the stack shallow. */
static inline void sapq_rmq_separate(sapq_rmq_builder_t *builder) {
    builder->steps += builder->depth;
    builder->depth = 0;
}

sapq_status_t sapq_rmq_finish(sapq_rmq_builder_t *builder);

/* The index of the leftmost least number in the non-empty [begin, end). */
uint64_t sapq_rmq_find(const sapq_rmq_t *rmq, uint64_t begin, uint64_t end);

#endif
