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
    /* Each number on the stack as its rise over the one below, seven bits a byte: a deep stack has small
     * rises. A number's lowest bits come first, and its other bytes have their high bit set. */
    uint8_t *rises;
    uint64_t used, room; /* bytes */
    uint64_t top, depth, steps;
} sapq_rmq_builder_t;

/* Begins a structure over `count` numbers. Add each in order, then finish. */
sapq_status_t sapq_rmq_begin(sapq_rmq_builder_t *builder, sapq_rmq_t *rmq, sapq_account_t *account,
                             sapq_account_t *scratch, uint64_t count);

/* Doubles the room of the stack. */
sapq_status_t sapq_rmq_widen(sapq_rmq_builder_t *builder);

static inline sapq_status_t sapq_rmq_add(sapq_rmq_builder_t *builder, uint64_t value) {
    enum { LONGEST_RISE = 10 };
    if (builder->used + LONGEST_RISE > builder->room) SAPQ_TRY(sapq_rmq_widen(builder));
    uint8_t *next = builder->rises + builder->used;
    uint64_t top = builder->top, pops = 0;
    for (; top > value; pops++) {
        uint64_t rise = 0;
        do
            rise = rise << 7 | (*--next & 127U);
        while (*next > 127);
        top -= rise;
    }
    *next++ = (value - top) & 127;
    for (uint64_t rest = (value - top) >> 7; rest != 0; rest >>= 7)
        *next++ = (uint8_t)(rest | 128);
    builder->used = (uint64_t)(next - builder->rises);
    builder->top = value;
    builder->depth += 1 - pops;
    builder->steps += pops;
    sapq_bit_set(&builder->rmq->steps, builder->steps++);
    return SAPQ_OK;
}

/* Promises that no query will span this point, which keeps the stack shallow. */
static inline void sapq_rmq_separate(sapq_rmq_builder_t *builder) {
    builder->steps += builder->depth;
    builder->depth = builder->used = builder->top = 0;
}

sapq_status_t sapq_rmq_finish(sapq_rmq_builder_t *builder);

/* The index of the leftmost least number in the non-empty [begin, end). */
uint64_t sapq_rmq_find(const sapq_rmq_t *rmq, uint64_t begin, uint64_t end);

#endif
