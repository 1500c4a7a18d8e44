/* Reading and comparing packed streams four words at a time. */
#ifndef SAPQ_BITS_LONG_SPANS_H
#define SAPQ_BITS_LONG_SPANS_H

#include "base/vector.h"
#include "bits/stream.h"

#ifdef SAPQ_HAS_AVX2
/* The 256 bits from bit `at`. */
static inline __m256i sapq_four_windows(const uint64_t *words, uint64_t at) {
    const __m256i early = _mm256_loadu_si256((const __m256i *)(words + at / 64)),
                  late = _mm256_loadu_si256((const __m256i *)(words + at / 64 + 1));
    return _mm256_or_si256(_mm256_sllv_epi64(early, _mm256_set1_epi64x((int64_t)(at % 64))),
                           _mm256_srlv_epi64(late, _mm256_set1_epi64x((int64_t)(64 - at % 64))));
}
#endif

/* As sapq_common_bits, and faster where the spans share several words. */
static inline uint64_t sapq_long_common_bits(sapq_span_t left, sapq_span_t right) {
    uint64_t at = 0;
#ifdef SAPQ_HAS_AVX2
    const uint64_t most = sapq_lesser(left.end - left.begin, right.end - right.begin);
    const uint64_t *first = left.words + left.begin / 64, *second = right.words + right.begin / 64;
    for (; at + 256 <= most; at += 256, first += 4, second += 4) {
        const __m256i differing = _mm256_xor_si256(sapq_four_windows(first, left.begin % 64),
                                                   sapq_four_windows(second, right.begin % 64));
        if (_mm256_testz_si256(differing, differing)) continue;
        uint64_t words[4];
        _mm256_storeu_si256((__m256i *)words, differing);
        const uint32_t word = sapq_lowest_bit(~(uint32_t)_mm256_movemask_pd(
            _mm256_castsi256_pd(_mm256_cmpeq_epi64(differing, _mm256_setzero_si256()))));
        return at + 64 * (uint64_t)word + (uint64_t)__builtin_clzll(words[word]);
    }
    left.begin += at;
    right.begin += at;
#endif
    return at + sapq_common_bits(left, right);
}

#endif
