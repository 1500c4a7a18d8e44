/* Operations on one 64-bit word. SAPQ_PORTABLE selects plain C even where BMI2 and POPCNT exist.
 * SAPQ_AVOID_PDEP does so for pdep and pext, which take hundreds of cycles on Zen 1 and 2. */
#ifndef SAPQ_BASE_WORD_H
#define SAPQ_BASE_WORD_H

#include <sapq/packed.h>

#if defined(__BMI2__) && !defined(SAPQ_PORTABLE) && !defined(SAPQ_AVOID_PDEP)
#define SAPQ_HAS_BMI2 1
#endif

#if defined(__AVX2__) && !defined(SAPQ_PORTABLE)
#define SAPQ_HAS_AVX2 1
#endif

/* For a function whose callers give it constants, so that each gets a version of its own. */
#define SAPQ_INLINE static inline __attribute__((always_inline))

/* Starts loading a cache line. To GCC its builtin has no effect, so it drops the calls of a function that
 * only prefetches. The empty statement counts as one. */
static inline void sapq_prefetch(const void *address) {
    __builtin_prefetch(address);
    __asm__ volatile("");
}

static inline uint64_t sapq_lesser(uint64_t left, uint64_t right) {
    return left < right ? left : right;
}

static inline uint64_t sapq_greater(uint64_t left, uint64_t right) {
    return left > right ? left : right;
}

/* The lowest `count` bits set. These three take counts from 0 to 64, unlike the shift operators. */
static inline uint64_t sapq_low_mask(uint32_t count) {
    return count >= 64 ? UINT64_MAX : (UINT64_C(1) << count) - 1;
}

static inline uint64_t sapq_shift_left(uint64_t word, uint32_t count) {
    return count >= 64 ? 0 : word << count;
}

static inline uint64_t sapq_shift_right(uint64_t word, uint32_t count) {
    return count >= 64 ? 0 : word >> count;
}

/* Converts between a word and its bytes with the lowest first, in either direction. */
static inline uint64_t sapq_little_endian(uint64_t word) {
    return __BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__ ? word : __builtin_bswap64(word);
}

/* `word` must not be 0. */
static inline uint32_t sapq_lowest_bit(uint64_t word) {
    return (uint32_t)__builtin_ctzll(word);
}

/* The set bits of each byte, in that byte. */
static inline uint64_t sapq_byte_counts(uint64_t word) {
    word -= word >> 1 & UINT64_C(0x5555555555555555);
    word = (word & UINT64_C(0x3333333333333333)) + (word >> 2 & UINT64_C(0x3333333333333333));
    return (word + (word >> 4)) & UINT64_C(0x0f0f0f0f0f0f0f0f);
}

static inline uint32_t sapq_popcount(uint64_t word) {
#ifdef SAPQ_PORTABLE
    return (uint32_t)(sapq_byte_counts(word) * UINT64_C(0x0101010101010101) >> 56);
#else
    return (uint32_t)__builtin_popcountll(word);
#endif
}

/* The bits of `word` under `mask`, gathered at the low end (pext). */
static inline uint64_t sapq_gather_bits(uint64_t word, uint64_t mask) {
#ifdef SAPQ_HAS_BMI2
    return __builtin_ia32_pext_di(word, mask);
#else
    /* Each bit moves down by the zeros of the mask below it, in a step for each bit of that number. */
    uint64_t gaps = ~mask << 1;
    word &= mask;
    for (uint32_t distance = 1; distance < 64; distance *= 2) {
        uint64_t odd = gaps;
        for (uint32_t reach = 1; reach < 64; reach *= 2)
            odd ^= odd << reach;
        word = (word & ~odd) | (word & odd) >> distance;
        gaps &= ~odd;
    }
    return word;
#endif
}

/* The place of set bit number `rank`, counted from the low end. It must exist. */
static inline uint32_t sapq_select_bit(uint64_t word, uint32_t rank) {
#ifdef SAPQ_HAS_BMI2
    return sapq_lowest_bit(__builtin_ia32_pdep_di(UINT64_C(1) << rank, word));
#else
    /* Finds the byte, and then the bit, each by counting the running sums that do not pass the rank. */
    const uint64_t ones = UINT64_C(0x0101010101010101), highs = ones << 7,
                   sums = sapq_byte_counts(word) * ones;
    const uint32_t place = 8 * sapq_popcount(((rank * ones | highs) - sums) & highs);
    const uint64_t rest = rank - (sums << 8 >> place & 0xff),
                   spread =
                       (((word >> place & 0xff) * ones & UINT64_C(0x8040201008040201)) + ~highs) >> 7 & ones;
    return place + sapq_popcount(((rest * ones | highs) - spread * ones) & highs);
#endif
}

/* The next, for 1, 2, 4 or 8 bits. */
static inline uint64_t sapq_reverse_aligned(uint64_t string, uint32_t length, uint32_t bits) {
    const uint64_t nibbles = 0x0f0f0f0f0f0f0f0f, pairs = 0x3333333333333333, singles = 0x5555555555555555;
    string = __builtin_bswap64(string);
    if (bits <= 4) string = (string >> 4 & nibbles) | (string & nibbles) << 4;
    if (bits <= 2) string = (string >> 2 & pairs) | (string & pairs) << 2;
    if (bits == 1) string = (string >> 1 & singles) | (string & singles) << 1;
    return sapq_shift_right(string, 64 - length * bits);
}

/* Reverses a string of `length` symbols of `bits` bits each, held as a number. It takes at most eight steps.
 */
static inline uint64_t sapq_reverse_symbols(uint64_t string, uint32_t length, uint32_t bits) {
    if (bits <= 8 && (bits & (bits - 1)) == 0) return sapq_reverse_aligned(string, length, bits);
    uint64_t reversed = 0;
    if (length <= 8) {
        for (; length > 0; length--, string >>= bits)
            reversed = reversed << bits | (string & sapq_low_mask(bits));
        return reversed;
    }
    /* Reverses all the bits, and then those within each symbol. */
    const uint64_t lowest = sapq_low_mask(length * bits) / sapq_low_mask(bits),
                   mirrored = sapq_reverse_aligned(string, length * bits, 1);
    for (uint32_t bit = 0; bit < bits; bit++)
        reversed = reversed << 1 | (mirrored >> bit & lowest);
    return reversed;
}

/* A bijection whose high bits depend on every bit of `word`. */
static inline uint64_t sapq_scramble(uint64_t word) {
    word *= UINT64_C(0x9e3779b97f4a7c15);
    return (word ^ word >> 32) * UINT64_C(0xd6e8feb86659fd93);
}

#endif
