/* Reads and writes packed streams a batch at a time, in vectors where there are any. */
#ifndef SAPQ_BITS_BATCH_H
#define SAPQ_BITS_BATCH_H

#include "base/vector.h"
#include "bits/stream.h"

/* Starts loading both words of the window at bit `start`. One in eight spans two cache lines. */
static inline void sapq_window_prefetch(const uint64_t *words, uint64_t start) {
    sapq_prefetch(words + start / 64);
    sapq_prefetch(words + start / 64 + 1);
}

#ifdef SAPQ_HAS_AVX2
/* By a set of eight lanes: a byte for each of them, the lowest first. */
extern const uint64_t sapq_lane_lists[256];

static inline __m256i sapq_lanes_of(uint32_t set) {
    return _mm256_cvtepu8_epi32(_mm_loadl_epi64((const __m128i *)(sapq_lane_lists + set)));
}
#endif

/* Lists the set bits of some words, counted from the lowest of the first, and returns how many. `ones` has
 * room for all their bits. */
uint64_t sapq_list_ones(const uint64_t *words, uint64_t count, uint32_t *ones);

/* Sets windows[i] to sapq_bits_window(words, starts[i]). The two arrays may be one. */
void sapq_read_windows(const uint64_t *words, const uint64_t *starts, uint64_t count, uint64_t *windows);

/* Sets reversed[i] to the first `length` symbols of windows[i], last first, at the high end of a word. The
 * two arrays may be one. */
void sapq_reverse_windows(const uint64_t *windows, uint64_t count, uint32_t length, uint32_t bits,
                          uint64_t *reversed);

/* Reads numbers [first, first + count) of a stream whose numbers have `width` bits, 0 to 64. */
void sapq_read_numbers(const uint64_t *words, uint32_t width, uint64_t first, uint64_t count,
                       uint64_t *numbers);

/* As sapq_write for each of `numbers`, which it spoils. */
void sapq_write_numbers(sapq_writer_t *writer, uint64_t *numbers, uint64_t count, uint32_t width);

#endif
