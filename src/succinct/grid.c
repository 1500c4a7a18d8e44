#include "succinct/grid.h"

#include <string.h>

sapq_status_t sapq_grid_build(sapq_grid_t *grid, sapq_account_t *account, sapq_account_t *scratch,
                              uint64_t *numbers, uint64_t count) {
    uint64_t all = 0;
    for (uint64_t at = 0; at < count; at++)
        all |= numbers[at];
    *grid = (sapq_grid_t){.count = count, .levels = sapq_bit_width(all)};
    uint64_t *aside = sapq_alloc(scratch, count, sizeof *aside);
    grid->ones = sapq_alloc(account, grid->levels + 1, sizeof *grid->ones);
    if (!aside || !grid->ones) return SAPQ_ERR_MEMORY;
    SAPQ_TRY(sapq_bitvector_init(&grid->bits, account, count * grid->levels));
    for (uint32_t level = 0; level < grid->levels; level++) {
        uint64_t ones = 0;
        for (uint64_t at = 0, place = level * count; at < count; at++, place++) {
            const uint64_t number = numbers[at], bit = number >> (grid->levels - 1 - level) & 1;
            grid->bits.words[place / 64] |= bit << place % 64;
            numbers[at - ones] = aside[ones] = number;
            ones += bit;
        }
        memcpy(numbers + count - ones, aside, ones * sizeof *aside);
        grid->ones[level + 1] = grid->ones[level] + ones;
    }
    sapq_free(aside);
    return sapq_bitvector_index(&grid->bits, account, 0);
}

uint64_t sapq_grid_below(const sapq_grid_t *grid, uint64_t begin, uint64_t end, uint64_t bound) {
    if (bound >> grid->levels != 0) return end - begin;
    uint64_t below = 0;
    for (uint32_t level = 0; bound != 0 && begin < end; level++) {
        const uint64_t start = level * grid->count, bit = UINT64_C(1) << (grid->levels - 1 - level),
                       zeros = grid->count - (grid->ones[level + 1] - grid->ones[level]),
                       first = sapq_ones_before(&grid->bits, start + begin) - grid->ones[level],
                       last = sapq_ones_before(&grid->bits, start + end) - grid->ones[level];
        below += bound & bit ? end - begin - (last - first) : 0;
        begin = bound & bit ? zeros + first : begin - first;
        end = bound & bit ? zeros + last : end - last;
        bound &= ~bit;
    }
    return below;
}
