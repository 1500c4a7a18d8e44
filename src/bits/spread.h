/* Writes symbols as wider codes, a word of codes at a time. */
#ifndef SAPQ_BITS_SPREAD_H
#define SAPQ_BITS_SPREAD_H

#include "bits/stream.h"

/* Codes have at least three bits, so a word holds fewer than 2^SAPQ_SPREAD_STEPS. */
enum { SAPQ_SPREAD_STEPS = 5 };

typedef struct sapq_spreader {
    uint64_t places, frames;           /* in a word of codes: the symbols' bits, and those always set */
    uint64_t moved[SAPQ_SPREAD_STEPS]; /* without pdep: the bits that each step shifts */
    uint32_t symbol_bits, code_bits, shift, per_word;
} sapq_spreader_t;

/* The code of a symbol is symbol << shift | frame. */
sapq_spreader_t sapq_spreader(uint32_t symbol_bits, uint32_t code_bits, uint32_t shift, uint64_t frame);

/* Takes up to `per_word` symbols, as a number, and moves each to its place in a word of codes. */
static inline uint64_t sapq_spread(const sapq_spreader_t *spreader, uint64_t symbols) {
#ifdef SAPQ_HAS_BMI2
    return __builtin_ia32_pdep_di(symbols, spreader->places);
#else
    for (uint32_t step = SAPQ_SPREAD_STEPS; step-- > 0;) {
        const uint64_t moved = symbols & spreader->moved[step];
        symbols =
            (symbols ^ moved) | sapq_shift_left(moved, (spreader->code_bits - spreader->symbol_bits) << step);
    }
    return symbols << spreader->shift;
#endif
}

static inline void sapq_write_codes(sapq_writer_t *writer, const sapq_spreader_t *spreader, uint64_t symbols,
                                    uint32_t count) {
    const uint32_t width = count * spreader->code_bits;
    sapq_write(writer, sapq_spread(spreader, symbols) | (spreader->frames & sapq_low_mask(width)), width);
}

/* Takes as many as a number holds. */
static inline void sapq_write_all_codes(sapq_writer_t *writer, const sapq_spreader_t *spreader,
                                        uint64_t symbols, uint32_t count) {
    for (; count > spreader->per_word; symbols &= sapq_low_mask(count * spreader->symbol_bits)) {
        count -= spreader->per_word;
        sapq_write_codes(writer, spreader, symbols >> (count * spreader->symbol_bits), spreader->per_word);
    }
    sapq_write_codes(writer, spreader, symbols, count);
}

#endif
