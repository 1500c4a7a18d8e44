/* Packed bit streams. Bit 0 is the highest bit of word 0, so that comparing words compares strings. */
#ifndef SAPQ_PACKED_H
#define SAPQ_PACKED_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* The answer of a query that has none. */
#define SAPQ_NONE UINT64_MAX

/* The words that a stream of `bits` bits must own. The spare word lets every read take two words. */
#define SAPQ_WORDS(bits) ((bits) / 64 + 2)

/* Returns the 64 bits from bit `at`, which may be anywhere up to and including the stream's length. */
static inline uint64_t sapq_bits_window(const uint64_t *words, uint64_t at) {
    const uint64_t *pair = words + at / 64;
    return pair[0] << (at % 64) | pair[1] >> 1 >> (63 - at % 64);
}

/* Returns the `width` bits (0 to 64) from bit `at`, as a number. */
static inline uint64_t sapq_bits_read(const uint64_t *words, uint64_t at, uint32_t width) {
    return width == 0 ? 0 : sapq_bits_window(words, at) >> (64 - width);
}

/* Writes `value`, which must fit `width` bits (0 to 64), over bits that are still zero. */
static inline void sapq_bits_put(uint64_t *words, uint64_t at, uint32_t width, uint64_t value) {
    const uint64_t aligned = width == 0 ? 0 : value << (64 - width);
    words[at / 64] |= aligned >> (at % 64);
    words[at / 64 + 1] |= aligned << 1 << (63 - at % 64);
}

/* Returns the number of bits in `value`: 0 for 0, 1 for 1, 2 for 2 and 3, and so on. */
static inline uint32_t sapq_bit_width(uint64_t value) {
    return value == 0 ? 0 : 64 - (uint32_t)__builtin_clzll(value);
}

/* Returns the bits a symbol for an alphabet of `sigma` symbols: ceil(log2 sigma), and at least 1. */
static inline uint32_t sapq_symbol_bits(uint32_t sigma) {
    return sigma <= 2 ? 1 : sapq_bit_width(sigma - 1);
}

#endif
