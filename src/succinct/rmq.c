#include "succinct/rmq.h"

/* Up to 2^36 steps make 2^27 blocks, which leaves a node 36 bits for a depth of up to 2^35. */
enum { BLOCK = 512, FAN_OUT = 8, BLOCK_NUMBER_BITS = 28 };

typedef struct lowest {
    int64_t depth;
    uint64_t step;
} lowest_t;

static int64_t depth_before(const sapq_rmq_t *rmq, uint64_t step) {
    return (int64_t)(2 * sapq_ones_before(&rmq->steps, step) - step);
}

/* Lowers *lowest to the last step in [begin, end) that starts at the least depth, if that is no higher. */
static void scan_steps(const sapq_rmq_t *rmq, uint64_t begin, uint64_t end, lowest_t *lowest) {
    /* For four steps: the least depth before any of them, relative to the first, and the last such step. */
    static const int8_t dip[16] = {-3, -1, -1, 0, -2, 0, -1, 0, -3, -1, -1, 0, -2, 0, -1, 0};
    static const uint8_t dip_step[16] = {3, 3, 3, 0, 2, 2, 1, 0, 3, 3, 3, 0, 2, 2, 1, 0};
    lowest_t best = *lowest;
    int64_t depth = depth_before(rmq, begin);
    for (uint64_t at = begin; at < end;) {
        const uint32_t count = (uint32_t)sapq_lesser(64 - at % 64, end - at);
        /* From the last step on, act as if all were pushes: nothing past the end can then be lowest. */
        uint64_t steps = rmq->steps.words[at / 64] >> (at % 64);
        const int64_t ones = sapq_popcount(steps & sapq_low_mask(count)), zeros = count - ones;
        if (depth - zeros <= best.depth) {
            steps |= ~sapq_low_mask(count - 1);
            int64_t here = depth;
            for (uint32_t done = 0; done < count; done += 4, steps >>= 4) {
                const bool lower = here + dip[steps & 15] <= best.depth;
                best.step = lower ? at + done + dip_step[steps & 15] : best.step;
                best.depth = lower ? here + dip[steps & 15] : best.depth;
                here += 2 * (int64_t)sapq_popcount(steps & 15) - 4;
            }
        }
        depth += ones - zeros;
        at += count;
    }
    *lowest = best;
}

sapq_status_t sapq_rmq_begin(sapq_rmq_builder_t *builder, sapq_rmq_t *rmq, sapq_account_t *account,
                             sapq_account_t *scratch, uint64_t count) {
    *builder = (sapq_rmq_builder_t){.rmq = rmq, .account = account, .scratch = scratch};
    return sapq_bitvector_init(&rmq->steps, account, 2 * count);
}

sapq_status_t sapq_rmq_widen(sapq_rmq_builder_t *builder) {
    builder->room = 2 * builder->room + 64;
    builder->rises = builder->rises ? sapq_resize(builder->rises, builder->room, 1)
                                    : sapq_alloc(builder->scratch, builder->room, 1);
    return sapq_allocated(builder->rises);
}

sapq_status_t sapq_rmq_finish(sapq_rmq_builder_t *builder) {
    sapq_rmq_t *rmq = builder->rmq;
    sapq_free(builder->rises);
    SAPQ_TRY(sapq_bitvector_index(&rmq->steps, builder->account, SAPQ_SELECT_ONES));
    const uint64_t blocks = rmq->steps.length / BLOCK;
    uint64_t nodes = 0;
    for (uint64_t level = 0, count = blocks; level < SAPQ_RMQ_LEVELS; level++, count /= FAN_OUT) {
        rmq->level[level] = nodes;
        nodes += count;
    }
    rmq->tree = sapq_alloc(builder->account, nodes, sizeof *rmq->tree);
    if (!rmq->tree) return SAPQ_ERR_MEMORY;
    for (uint64_t block = 0; block < blocks; block++) {
        lowest_t lowest = {INT64_MAX, 0};
        scan_steps(rmq, block * BLOCK, (block + 1) * BLOCK, &lowest);
        rmq->tree[block] =
            (uint64_t)lowest.depth << BLOCK_NUMBER_BITS | (~block & sapq_low_mask(BLOCK_NUMBER_BITS));
    }
    for (uint64_t level = 1, count = blocks / FAN_OUT; count > 0; level++, count /= FAN_OUT) {
        for (uint64_t node = 0; node < count; node++) {
            const uint64_t *children = rmq->tree + rmq->level[level - 1] + node * FAN_OUT;
            uint64_t least = UINT64_MAX;
            for (uint32_t child = 0; child < FAN_OUT; child++)
                least = sapq_lesser(least, children[child]);
            rmq->tree[rmq->level[level] + node] = least;
        }
    }
    return SAPQ_OK;
}

static uint64_t least_node(const sapq_rmq_t *rmq, uint64_t begin, uint64_t end) {
    uint64_t least = UINT64_MAX;
    for (uint32_t level = 0; begin < end; level++, begin /= FAN_OUT, end /= FAN_OUT) {
        const uint64_t *nodes = rmq->tree + rmq->level[level];
        for (; begin < end && begin % FAN_OUT != 0; begin++)
            least = sapq_lesser(least, nodes[begin]);
        for (; begin < end && end % FAN_OUT != 0; end--)
            least = sapq_lesser(least, nodes[end - 1]);
    }
    return least;
}

/* Scans a part of one block, unless the whole of that block stays above `depth`. */
static void scan_unless_above(const sapq_rmq_t *rmq, uint64_t begin, uint64_t end, int64_t depth,
                              lowest_t *lowest) {
    const bool in_tree = begin / BLOCK < rmq->steps.length / BLOCK;
    if (!in_tree || (int64_t)(rmq->tree[begin / BLOCK] >> BLOCK_NUMBER_BITS) <= depth)
        scan_steps(rmq, begin, end, lowest);
}

uint64_t sapq_rmq_find(const sapq_rmq_t *rmq, uint64_t begin, uint64_t end) {
    if (end - begin == 1) return begin;
    const uint64_t first = sapq_select_one(&rmq->steps, begin), last = sapq_select_one(&rmq->steps, end - 1);
    lowest_t lowest = {INT64_MAX, first};
    if (last / BLOCK - first / BLOCK < 2) {
        scan_steps(rmq, first, last + 1, &lowest);
    } else {
        const uint64_t node = least_node(rmq, first / BLOCK + 1, last / BLOCK);
        const uint64_t block = ~node & sapq_low_mask(BLOCK_NUMBER_BITS);
        const int64_t depth = (int64_t)(node >> BLOCK_NUMBER_BITS);
        lowest.depth = depth;
        scan_unless_above(rmq, first, (first / BLOCK + 1) * BLOCK, depth - 1, &lowest);
        if (lowest.depth == depth) scan_steps(rmq, block * BLOCK, (block + 1) * BLOCK, &lowest);
        scan_unless_above(rmq, last / BLOCK * BLOCK, last + 1, lowest.depth, &lowest);
    }
    return sapq_ones_before(&rmq->steps, lowest.step);
}
