#include "bits/batch.h"

#include "base/vector.h"

enum { LANES = 4, HALF_WORD = 32, MOST_MOVED_SINGLY = 12 };

#ifdef SAPQ_HAS_AVX2
#define PUT(set, lane) \
    ((uint64_t)((set) >> (lane)&1) * (lane) << 8 * __builtin_popcount((set) & ((1 << (lane)) - 1)))
#define SET(set) \
    (PUT(set, 1) | PUT(set, 2) | PUT(set, 3) | PUT(set, 4) | PUT(set, 5) | PUT(set, 6) | PUT(set, 7))
#define SETS_4(set) SET(set), SET((set) + 1), SET((set) + 2), SET((set) + 3)
#define SETS_16(set) SETS_4(set), SETS_4((set) + 4), SETS_4((set) + 8), SETS_4((set) + 12)
#define SETS_64(set) SETS_16(set), SETS_16((set) + 16), SETS_16((set) + 32), SETS_16((set) + 48)
const uint64_t sapq_lane_lists[256] = {SETS_64(0), SETS_64(64), SETS_64(128), SETS_64(192)};

/* The two words that hold each of two windows. Four such loads beat a gather. */
static inline __m256i load_pairs(const uint64_t *words, uint64_t low_start, uint64_t high_start) {
    return _mm256_loadu2_m128i((const __m128i *)(words + high_start / 64),
                               (const __m128i *)(words + low_start / 64));
}
#endif

uint64_t sapq_list_ones(const uint64_t *words, uint64_t count, uint32_t *ones) {
    uint32_t *next = ones;
#ifdef SAPQ_HAS_AVX2
    __m256i first = _mm256_setzero_si256();
#pragma GCC unroll 4
    for (const uint8_t *byte = (const uint8_t *)words; byte < (const uint8_t *)(words + count); byte++) {
        const uint32_t set = *byte;
        _mm256_storeu_si256((__m256i *)next, _mm256_add_epi32(first, sapq_lanes_of(set)));
        next += sapq_popcount(set);
        first = _mm256_add_epi32(first, _mm256_set1_epi32(8));
    }
#else
    for (uint32_t word = 0; word < count; word++) {
        for (uint64_t rest = words[word]; rest != 0; rest &= rest - 1)
            *next++ = 64 * word + sapq_lowest_bit(rest);
    }
#endif
    return (uint64_t)(next - ones);
}

void sapq_read_windows(const uint64_t *words, const uint64_t *starts, uint64_t count, uint64_t *windows) {
    uint64_t at = 0;
#ifdef SAPQ_HAS_AVX2
#pragma GCC unroll 2
    for (; at < count - count % LANES; at += LANES) {
        const __m256i even = load_pairs(words, starts[at], starts[at + 2]),
                      odd = load_pairs(words, starts[at + 1], starts[at + 3]),
                      shifts = _mm256_and_si256(_mm256_loadu_si256((const __m256i *)(starts + at)),
                                                _mm256_set1_epi64x(63));
        _mm256_storeu_si256(
            (__m256i *)(windows + at),
            _mm256_or_si256(_mm256_sllv_epi64(_mm256_unpacklo_epi64(even, odd), shifts),
                            _mm256_srlv_epi64(_mm256_unpackhi_epi64(even, odd),
                                              _mm256_sub_epi64(_mm256_set1_epi64x(64), shifts))));
    }
#endif
    for (; at < count; at++)
        windows[at] = sapq_bits_window(words, starts[at]);
}

void sapq_reverse_windows(const uint64_t *windows, uint64_t count, uint32_t length, uint32_t bits,
                          uint64_t *reversed) {
    uint64_t at = 0;
#ifdef SAPQ_HAS_AVX2
    const __m256i step = _mm256_set1_epi64x(bits),
                  first = _mm256_set1_epi64x((int64_t) ~(UINT64_MAX >> bits));
    for (; length <= MOST_MOVED_SINGLY && at < count - count % LANES; at += LANES) {
        __m256i rest = _mm256_loadu_si256((const __m256i *)(windows + at)), turned = _mm256_setzero_si256();
        for (uint32_t moved = 0; moved < length; moved++, rest = _mm256_sllv_epi64(rest, step))
            turned = _mm256_or_si256(_mm256_srlv_epi64(turned, step), _mm256_and_si256(rest, first));
        _mm256_storeu_si256((__m256i *)(reversed + at), turned);
    }
#endif
    const uint32_t unused = 64 - length * bits;
    for (; at < count; at++)
        reversed[at] = sapq_shift_left(
            sapq_reverse_symbols(sapq_shift_right(windows[at], unused), length, bits), unused);
}

void sapq_read_numbers(const uint64_t *words, uint32_t width, uint64_t first, uint64_t count,
                       uint64_t *numbers) {
    uint64_t at = 0;
#ifdef SAPQ_HAS_AVX2
    /* Four numbers lie within four words, and each within two of their halves. The stream runs through the
     * higher half of a word first, so half h is lane h ^ 1. */
    const uint64_t loaded =
        width == 0 || width > HALF_WORD ? 0 : count - sapq_lesser(count, 128 / width + LANES);
    const __m256i steps = _mm256_setr_epi64x(0, width, 2 * (int64_t)width, 3 * (int64_t)width),
                  stride = _mm256_set1_epi64x(LANES * (int64_t)width);
    __m256i lead = _mm256_set1_epi64x((int64_t)(first * width));
#pragma GCC unroll 2
    for (uint64_t start = first * width; at < loaded; at += LANES, start += (uint64_t)LANES * width) {
        const __m256i starts = _mm256_add_epi64(_mm256_and_si256(lead, _mm256_set1_epi64x(63)), steps),
                      halves = _mm256_shuffle_epi32(_mm256_srli_epi32(starts, 5), 0xa0),
                      lanes = _mm256_xor_si256(_mm256_add_epi32(halves, _mm256_set1_epi64x(1)),
                                               _mm256_set1_epi32(1)),
                      windows = _mm256_permutevar8x32_epi32(
                          _mm256_loadu_si256((const __m256i *)(words + start / 64)), lanes),
                      aligned = _mm256_sllv_epi64(
                          windows, _mm256_and_si256(starts, _mm256_set1_epi64x(HALF_WORD - 1)));
        _mm256_storeu_si256((__m256i *)(numbers + at),
                            _mm256_srlv_epi64(aligned, _mm256_set1_epi64x(64 - width)));
        lead = _mm256_add_epi64(lead, stride);
    }
#endif
    for (; at < count; at++)
        numbers[at] = sapq_bits_read(words, (first + at) * width, width);
}

static inline void join_pairs(uint64_t *numbers, uint64_t pairs, uint32_t width) {
    uint64_t at = 0;
#ifdef SAPQ_HAS_AVX2
    for (; at < pairs - pairs % LANES; at += LANES) {
        const __m256i early = _mm256_loadu_si256((const __m256i *)(numbers + 2 * at)),
                      late = _mm256_loadu_si256((const __m256i *)(numbers + 2 * at + LANES)),
                      joined = _mm256_or_si256(
                          _mm256_sllv_epi64(_mm256_unpacklo_epi64(early, late), _mm256_set1_epi64x(width)),
                          _mm256_unpackhi_epi64(early, late));
        _mm256_storeu_si256((__m256i *)(numbers + at), _mm256_permute4x64_epi64(joined, 0xd8));
    }
#endif
    for (; at < pairs; at++)
        numbers[at] = numbers[2 * at] << width | numbers[2 * at + 1];
}

/* Joins neighbours while they fit a word, so that most of the work is in vectors. */
void sapq_write_numbers(sapq_writer_t *writer, uint64_t *numbers, uint64_t count, uint32_t width) {
    if (width == 0) return;
    for (; width <= HALF_WORD && count % 2 == 0; width *= 2) {
        count /= 2;
        join_pairs(numbers, count, width);
    }
    sapq_writer_t local = *writer;
#pragma GCC unroll 2
    for (uint64_t at = 0; at < count; at++)
        sapq_write(&local, numbers[at], width);
    *writer = local;
}
