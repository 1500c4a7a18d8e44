/* The opening of a suffix or pattern: its first SAPQ_OPENING_BITS, padded with zeros. It fits one vector, and
 * a place in it fits a byte. Each function that is hot comes with AVX2 and without. */
#ifndef SAPQ_REDUCTIONS_TEXT_TO_PREFIX_PARTS_OPENING_H
#define SAPQ_REDUCTIONS_TEXT_TO_PREFIX_PARTS_OPENING_H

#include "base/vector.h"
#include "bits/stream.h"

enum { SAPQ_OPENING_BITS = 255, SAPQ_OPENING_WORDS = 4, SAPQ_LEAF = 64 };

typedef struct sapq_opening {
    uint64_t words[SAPQ_OPENING_WORDS];
    uint32_t length; /* without the padding */
} sapq_opening_t;

static inline bool sapq_opening_bit(const sapq_opening_t *opening, uint32_t at) {
    return opening->words[at / 64] << (at % 64) >> 63;
}

/* Word `number` of a span, padded with zeros. */
static inline uint64_t sapq_span_word(sapq_span_t span, uint64_t number) {
    span.begin = sapq_lesser(span.begin + 64 * number, span.end);
    return sapq_first_word(span);
}

static inline uint32_t sapq_shared_by_words(sapq_span_t suffix, const sapq_opening_t *opening) {
    for (uint32_t number = 0; 64 * number < opening->length; number++) {
        const uint64_t differing = sapq_span_word(suffix, number) ^ opening->words[number];
        if (differing != 0)
            return (uint32_t)sapq_lesser(opening->length, 64 * number + 64 - sapq_bit_width(differing));
    }
    return opening->length;
}

static inline void sapq_open(sapq_opening_t *opening, sapq_span_t span);

/* The bits that a suffix, padded with zeros, shares with an opening. */
static inline uint32_t sapq_shared_with(sapq_span_t suffix, const sapq_opening_t *opening);

/* Descends the Patricia trie of `count` + 1 sorted suffixes, at most SAPQ_LEAF + 1, and returns the number of
 * the one reached (Ferguson, 1992). Suffix i + 1 parts from suffix i at bit depths[i], where it has the one.
 * If the opening has a zero there, the way to suffix i + 1 is closed, and so is that to each later one until
 * a shallower depth. The last suffix whose way is open is the answer. It reads SAPQ_LEAF depths. */
static inline uint64_t sapq_search_blindly(const uint8_t *depths, uint32_t count,
                                           const sapq_opening_t *opening);

#ifdef SAPQ_HAS_AVX2

/* The 256 bits from bit `at` of a stream, given four words from the one that holds it, and from the next. */
static inline __m256i sapq_wide_window(__m256i first, __m256i second, uint64_t at) {
    return _mm256_or_si256(_mm256_sll_epi64(first, _mm_cvtsi64_si128((int64_t)(at % 64))),
                           _mm256_srl_epi64(second, _mm_cvtsi64_si128((int64_t)(64 - at % 64))));
}

/* Loads only the words that the span owns. */
static inline void sapq_open(sapq_opening_t *opening, sapq_span_t span) {
    opening->length = (uint32_t)sapq_lesser(span.end - span.begin, SAPQ_OPENING_BITS);
    const long long *words = (const long long *)span.words + span.begin / 64;
    const __m256i left = _mm256_sub_epi64(_mm256_set1_epi64x(opening->length),
                                          _mm256_setr_epi64x(0, 64, 128, 192)),
                  used = _mm256_cmpgt_epi64(left, _mm256_setzero_si256()),
                  window = sapq_wide_window(_mm256_maskload_epi64(words, used),
                                            _mm256_maskload_epi64(words + 1, used), span.begin);
    _mm256_storeu_si256((__m256i *)opening->words,
                        _mm256_andnot_si256(_mm256_srlv_epi64(used, left), window));
}

static inline uint32_t sapq_shared_with(sapq_span_t suffix, const sapq_opening_t *opening) {
    if (suffix.end - suffix.begin <= SAPQ_OPENING_BITS) return sapq_shared_by_words(suffix, opening);
    const uint64_t *words = suffix.words + suffix.begin / 64;
    const __m256i window = sapq_wide_window(_mm256_loadu_si256((const __m256i *)words),
                                            _mm256_loadu_si256((const __m256i *)(words + 1)), suffix.begin),
                  differing = _mm256_xor_si256(window, _mm256_loadu_si256((const __m256i *)opening->words));
    const uint32_t equal = (uint32_t)_mm256_movemask_pd(
                       _mm256_castsi256_pd(_mm256_cmpeq_epi64(differing, _mm256_setzero_si256()))),
                   number = sapq_lowest_bit(~equal | 1U << (SAPQ_OPENING_WORDS - 1));
    uint64_t stored[SAPQ_OPENING_WORDS];
    _mm256_storeu_si256((__m256i *)stored, differing);
    return (uint32_t)sapq_lesser(opening->length, 64 * number + 64 - sapq_bit_width(stored[number] | 1));
}

/* For stretches of depths, each counted down from SAPQ_OPENING_BITS: the shallowest, and the shallowest that
 * closes the way at the stretch's end, or 0. Joining two is associative, so a scan takes six steps. */
typedef struct sapq_stretches {
    __m256i top, closed;
} sapq_stretches_t;

static inline sapq_stretches_t sapq_join(__m256i earlier_top, __m256i earlier_closed,
                                         sapq_stretches_t later) {
    const __m256i is_reopened = _mm256_cmpeq_epi8(_mm256_max_epu8(earlier_closed, later.top), later.top);
    return (sapq_stretches_t){_mm256_max_epu8(earlier_top, later.top),
                              _mm256_blendv_epi8(earlier_closed, later.closed, is_reopened)};
}

/* All ones for each depth at which the opening has a zero. */
static inline __m256i sapq_zeros_at(const sapq_opening_t *opening, __m256i depths) {
    const __m128i *halves = (const __m128i *)opening->words;
    const __m256i byte =
                      _mm256_xor_si256(_mm256_and_si256(_mm256_srli_epi16(depths, 3), _mm256_set1_epi8(15)),
                                       _mm256_set1_epi8(7)),
                  early = _mm256_shuffle_epi8(_mm256_broadcastsi128_si256(_mm_loadu_si128(halves)), byte),
                  late = _mm256_shuffle_epi8(_mm256_broadcastsi128_si256(_mm_loadu_si128(halves + 1)), byte),
                  bit = _mm256_shuffle_epi8(_mm256_set1_epi64x(0x0102040810204080),
                                            _mm256_and_si256(depths, _mm256_set1_epi8(7)));
    return _mm256_cmpeq_epi8(_mm256_and_si256(_mm256_blendv_epi8(early, late, depths), bit),
                             _mm256_setzero_si256());
}

static inline __m256i sapq_last_of_lanes(__m256i bytes) {
    return _mm256_shuffle_epi8(bytes, _mm256_set1_epi8(15));
}

/* The stretches from the first of 32 depths to each. */
static inline sapq_stretches_t sapq_scan_depths(const sapq_opening_t *opening, __m256i depths) {
    sapq_stretches_t all = {.top = _mm256_xor_si256(depths, _mm256_set1_epi8(-1))};
    all.closed = _mm256_and_si256(all.top, sapq_zeros_at(opening, depths));
    all = sapq_join(_mm256_slli_si256(all.top, 1), _mm256_slli_si256(all.closed, 1), all);
    all = sapq_join(_mm256_slli_si256(all.top, 2), _mm256_slli_si256(all.closed, 2), all);
    all = sapq_join(_mm256_slli_si256(all.top, 4), _mm256_slli_si256(all.closed, 4), all);
    all = sapq_join(_mm256_slli_si256(all.top, 8), _mm256_slli_si256(all.closed, 8), all);
    const __m256i top = sapq_last_of_lanes(all.top), closed = sapq_last_of_lanes(all.closed);
    return sapq_join(_mm256_permute2x128_si256(top, top, 8), _mm256_permute2x128_si256(closed, closed, 8),
                     all);
}

/* A suffix with the opening of the one before is never the answer. */
static inline uint64_t sapq_open_ways(__m256i depths, __m256i closed) {
    return (uint32_t)_mm256_movemask_epi8(_mm256_andnot_si256(
        _mm256_cmpeq_epi8(depths, _mm256_set1_epi8(-1)), _mm256_cmpeq_epi8(closed, _mm256_setzero_si256())));
}

static inline uint64_t sapq_search_blindly(const uint8_t *depths, uint32_t count,
                                           const sapq_opening_t *opening) {
    const __m256i low = _mm256_loadu_si256((const __m256i *)depths),
                  high = _mm256_loadu_si256((const __m256i *)depths + 1),
                  early = sapq_scan_depths(opening, low).closed,
                  carried = _mm256_permute4x64_epi64(sapq_last_of_lanes(early), 0xff),
                  late = sapq_join(carried, carried, sapq_scan_depths(opening, high)).closed;
    return sapq_bit_width((sapq_open_ways(low, early) | sapq_open_ways(high, late) << 32) &
                          sapq_low_mask(count));
}

#else

static inline void sapq_open(sapq_opening_t *opening, sapq_span_t span) {
    opening->length = (uint32_t)sapq_lesser(span.end - span.begin, SAPQ_OPENING_BITS);
    span.end = span.begin + opening->length;
    for (uint32_t number = 0; number < SAPQ_OPENING_WORDS; number++)
        opening->words[number] = sapq_span_word(span, number);
}

static inline uint32_t sapq_shared_with(sapq_span_t suffix, const sapq_opening_t *opening) {
    return sapq_shared_by_words(suffix, opening);
}

static inline uint64_t sapq_search_blindly(const uint8_t *depths, uint32_t count,
                                           const sapq_opening_t *opening) {
    uint64_t found = 0;
    for (uint64_t at = 0, closed = UINT64_MAX; at < count; at++) {
        const bool is_open = depths[at] < closed, has_one = sapq_opening_bit(opening, depths[at]);
        found = (is_open & has_one) ? at + 1 : found;
        closed = is_open ? depths[at] | -(uint64_t)has_one : closed;
    }
    return found;
}

#endif
#endif
