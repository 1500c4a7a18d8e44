/* Quicksort in vectors. Unlike a radix sort, it is no slower where a bit of the words tells little. */
#include "base/vector.h"
#include "bits/radix_sort.h"

#ifdef SAPQ_HAS_AVX2
#include <string.h>

enum { LANES = 4, RANKED = 32 };

/* AVX2 compares only signed numbers. */
static inline __m256i as_signed(__m256i words) {
    return _mm256_xor_si256(words, _mm256_set1_epi64x(INT64_MIN));
}

static inline __m256i load(const uint64_t *words) {
    return _mm256_loadu_si256((const __m256i *)words);
}

/* Ranks `vectors` vectors from `first` among all `count` words. */
SAPQ_INLINE void rank_vectors(const uint64_t *flipped, uint64_t count, uint64_t first, uint64_t vectors,
                              uint64_t *ranks) {
    __m256i own[4], below[4];
    for (uint64_t at = 0; at < vectors; at++) {
        own[at] = load(flipped + first + LANES * at);
        below[at] = _mm256_setzero_si256();
    }
    for (uint64_t other = 0; other < count; other++) {
        const __m256i word = _mm256_set1_epi64x((int64_t)flipped[other]);
        for (uint64_t at = 0; at < vectors; at++)
            below[at] = _mm256_sub_epi64(below[at], _mm256_cmpgt_epi64(own[at], word));
    }
    for (uint64_t at = 0; at < vectors; at++)
        _mm256_storeu_si256((__m256i *)(ranks + first + LANES * at), below[at]);
}

/* Each word goes to the number of those below it, which takes no branch on their order. */
SAPQ_INLINE void sort_by_ranks(uint64_t *words, uint64_t count, uint64_t vectors) {
    uint64_t flipped[RANKED], ranks[RANKED];
    for (uint64_t at = 0; at < vectors; at++)
        _mm256_storeu_si256((__m256i *)(flipped + LANES * at), as_signed(load(words + LANES * at)));
    rank_vectors(flipped, count, 0, sapq_lesser(vectors, 4), ranks);
    if (vectors > 4) rank_vectors(flipped, count, 16, vectors - 4, ranks);
    for (uint64_t at = 0; at < count; at++)
        words[ranks[at]] = flipped[at] ^ UINT64_C(1) << 63;
}

#define LANE(number) (2 * (number)), (2 * (number) + 1)
#define LANES_OF(first, second, third, fourth) \
    { LANE(first), LANE(second), LANE(third), LANE(fourth) }

/* By a set of lanes: the permutation that moves those to the front. */
static const _Alignas(32) uint32_t TO_FRONT[16][8] = {
    LANES_OF(0, 0, 0, 0), LANES_OF(0, 0, 0, 0), LANES_OF(1, 0, 0, 0), LANES_OF(0, 1, 0, 0),
    LANES_OF(2, 0, 0, 0), LANES_OF(0, 2, 0, 0), LANES_OF(1, 2, 0, 0), LANES_OF(0, 1, 2, 0),
    LANES_OF(3, 0, 0, 0), LANES_OF(0, 3, 0, 0), LANES_OF(1, 3, 0, 0), LANES_OF(0, 1, 3, 0),
    LANES_OF(2, 3, 0, 0), LANES_OF(0, 2, 3, 0), LANES_OF(1, 2, 3, 0), LANES_OF(0, 1, 2, 3)};

static inline uint64_t *append(uint64_t *end, __m256i words, uint32_t lanes) {
    _mm256_storeu_si256((__m256i *)end, _mm256_permutevar8x32_epi32(
                                            words, _mm256_load_si256((const __m256i *)TO_FRONT[lanes])));
    return end + sapq_popcount(lanes);
}

/* Moves the words above `limit` to the end, keeping the order on both sides. Returns how many are not. */
static uint64_t split(uint64_t *words, uint64_t *spare, uint64_t count, uint64_t limit) {
    const __m256i limits = as_signed(_mm256_set1_epi64x((int64_t)limit));
    uint64_t *low = words, *high = spare, at = 0;
#pragma GCC unroll 2
    for (; at < count - count % LANES; at += LANES) {
        const __m256i four = load(words + at);
        const uint32_t above =
            (uint32_t)_mm256_movemask_pd(_mm256_castsi256_pd(_mm256_cmpgt_epi64(as_signed(four), limits)));
        low = append(low, four, above ^ 15);
        high = append(high, four, above);
    }
    for (; at < count; at++) {
        const uint64_t word = *low = *high = words[at];
        low += word <= limit;
        high += word > limit;
    }
    memcpy(low, spare, (size_t)(high - spare) * sizeof *spare);
    return (uint64_t)(low - words);
}

static inline uint64_t median(uint64_t first, uint64_t second, uint64_t third) {
    return sapq_greater(sapq_lesser(first, second), sapq_lesser(sapq_greater(first, second), third));
}

static inline uint64_t choose_pivot(const uint64_t *words, uint64_t count) {
    const uint64_t step = count / 9;
    return median(median(words[0], words[3 * step], words[6 * step]),
                  median(words[step], words[4 * step], words[7 * step]),
                  median(words[2 * step], words[5 * step], words[8 * step]));
}

/* No word is below `least`, whose ignored bits are zeros. A pivot equal to that splits off its equals. */
static void sort_from(uint64_t *words, uint64_t *spare, uint64_t count, uint32_t ignored, uint64_t least,
                      uint32_t splits_left) {
    const uint64_t mask = sapq_low_mask(ignored);
    while (count > RANKED) {
        if (splits_left-- == 0) {
            sapq_sort_words(words, spare, count, ignored);
            return;
        }
        const uint64_t pivot = choose_pivot(words, count) & ~mask,
                       low = split(words, spare, count, pivot == least ? pivot | mask : pivot - 1);
        if (pivot != least) sort_from(words, spare, low, ignored, least, splits_left);
        words += low;
        count -= low;
        least = pivot;
    }
    if (count <= 4) {
        sort_by_ranks(words, count, 1);
    } else if (count <= 8) {
        sort_by_ranks(words, count, 2);
    } else if (count <= 16) {
        sort_by_ranks(words, count, 4);
    } else if (count <= 24) {
        sort_by_ranks(words, count, 6);
    } else {
        sort_by_ranks(words, count, 8);
    }
}

void sapq_sort_distinct(uint64_t *words, uint64_t *spare, uint64_t count, uint32_t ignored) {
    sort_from(words, spare, count, ignored, 0, 2 * sapq_bit_width(count));
}
#else
void sapq_sort_distinct(uint64_t *words, uint64_t *spare, uint64_t count, uint32_t ignored) {
    sapq_sort_words(words, spare, count, ignored);
}
#endif
