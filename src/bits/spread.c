#include "bits/spread.h"

/* Symbol i moves up by i gaps, which the steps do by the bits of i, the highest first. */
sapq_spreader_t sapq_spreader(uint32_t symbol_bits, uint32_t code_bits, uint32_t shift, uint64_t frame) {
    sapq_spreader_t spreader = {
        .symbol_bits = symbol_bits, .code_bits = code_bits, .shift = shift, .per_word = 64 / code_bits};
    const uint64_t symbol = sapq_low_mask(symbol_bits);
    for (uint32_t at = 0; at < spreader.per_word; at++) {
        spreader.places |= symbol << (at * code_bits + shift);
        spreader.frames |= frame << (at * code_bits);
        for (uint32_t step = 0; step < SAPQ_SPREAD_STEPS; step++) {
            const uint32_t gaps = at >> (step + 1) << (step + 1);
            if (at >> step & 1)
                spreader.moved[step] |= symbol << (at * symbol_bits + gaps * (code_bits - symbol_bits));
        }
    }
    return spreader;
}
