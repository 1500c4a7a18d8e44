#include "bits/radix_sort.h"

#include <string.h>

#include "base/vector.h"

enum { INSERTION_LIMIT = SAPQ_SORTED_IN_PLACE, FEW_WORDS = 16, DIGIT_BITS = 11 };

static void insert_pairs(sapq_pair_t *pairs, uint64_t count) {
    for (uint64_t next = 1; next < count; next++) {
        const sapq_pair_t moving = pairs[next];
        uint64_t at = next;
        for (; at > 0 && pairs[at - 1].key > moving.key; at--)
            pairs[at] = pairs[at - 1];
        pairs[at] = moving;
    }
}

sapq_status_t sapq_sort_pairs(sapq_account_t *scratch, sapq_pair_t *pairs, uint64_t count) {
    if (count <= INSERTION_LIMIT) {
        insert_pairs(pairs, count);
        return SAPQ_OK;
    }
    uint64_t varying = 0;
    for (uint64_t at = 1; at < count; at++)
        varying |= pairs[at].key ^ pairs[0].key;
    sapq_pair_t *spare = sapq_alloc(scratch, count, sizeof *spare);
    if (!spare) return SAPQ_ERR_MEMORY;
    const uint32_t digit_bits = (uint32_t)sapq_lesser(DIGIT_BITS, sapq_bit_width(count));
    const uint64_t mask = sapq_low_mask(digit_bits);
    sapq_pair_t *from = pairs, *to = spare;
    while (varying != 0) {
        const uint32_t shift = sapq_lowest_bit(varying);
        varying &= ~(mask << shift);
        uint64_t next[(1 << DIGIT_BITS) + 1];
        memset(next, 0, (mask + 2) * sizeof *next);
        for (uint64_t at = 0; at < count; at++)
            next[(from[at].key >> shift & mask) + 1]++;
        for (uint64_t digit = 0; digit < mask; digit++)
            next[digit + 1] += next[digit];
        for (uint64_t at = 0; at < count; at++)
            to[next[from[at].key >> shift & mask]++] = from[at];
        to = from;
        from = from == pairs ? spare : pairs;
    }
    if (from != pairs) memcpy(pairs, from, count * sizeof *pairs);
    sapq_free(spare);
    return SAPQ_OK;
}

/* Each word passes all the earlier ones, which is more work than stopping, but has no branch to miss. */
static inline void insert_words(uint64_t *words, uint64_t count) {
    for (uint64_t next = 1; next < count; next++) {
        uint64_t moving = words[next];
        for (uint64_t at = 0; at < next; at++) {
            const uint64_t met = words[at];
            words[at] = sapq_lesser(met, moving);
            moving = sapq_greater(met, moving);
        }
        words[next] = moving;
    }
}

uint64_t sapq_find_ties(const uint64_t *words, uint64_t count, uint32_t ignored) {
    uint64_t ties = 0, at = 0;
#ifdef SAPQ_HAS_AVX2
    const __m256i kept = _mm256_set1_epi64x((int64_t)(UINT64_MAX << ignored));
    for (; at + 4 < sapq_lesser(count, 65); at += 4) {
        const __m256i differing = _mm256_xor_si256(_mm256_loadu_si256((const __m256i *)(words + at)),
                                                   _mm256_loadu_si256((const __m256i *)(words + at + 1)));
        ties |= (uint64_t)_mm256_movemask_pd(_mm256_castsi256_pd(
                    _mm256_cmpeq_epi64(_mm256_and_si256(differing, kept), _mm256_setzero_si256())))
                << at;
    }
#endif
    for (; at + 1 < sapq_lesser(count, 65); at++)
        ties |= (uint64_t)((words[at] ^ words[at + 1]) >> ignored == 0) << at;
    return ties;
}

uint64_t sapq_find_descents(const uint64_t *words, uint64_t count) {
    uint64_t descents = 0, at = 0;
#ifdef SAPQ_HAS_AVX2
    const __m256i sign = _mm256_set1_epi64x(INT64_MIN);
    for (; at + 4 < sapq_lesser(count, 65); at += 4) {
        const __m256i own = _mm256_xor_si256(_mm256_loadu_si256((const __m256i *)(words + at)), sign),
                      next = _mm256_xor_si256(_mm256_loadu_si256((const __m256i *)(words + at + 1)), sign);
        descents |= (uint64_t)_mm256_movemask_pd(_mm256_castsi256_pd(_mm256_cmpgt_epi64(own, next))) << at;
    }
#endif
    for (; at + 1 < sapq_lesser(count, 65); at++)
        descents |= (uint64_t)(words[at] > words[at + 1]) << at;
    return descents;
}

/* Sorts by the two digits above bit `shift`. Not inlined, so that recursion does not stack its counters. */
__attribute__((noinline)) static void sort_two_digits(uint64_t *words, uint64_t *spare, uint64_t count,
                                                      uint32_t shift, uint32_t digit_bits) {
    const uint64_t mask = sapq_low_mask(digit_bits);
    const uint32_t high_shift = shift + digit_bits;
    uint32_t low[1 << DIGIT_BITS], high[1 << DIGIT_BITS];
    memset(low, 0, (mask + 1) * sizeof *low);
    memset(high, 0, (mask + 1) * sizeof *high);
#pragma GCC unroll 4
    for (uint64_t at = 0; at < count; at++) {
        low[words[at] >> shift & mask]++;
        high[words[at] >> high_shift & mask]++;
    }
    uint32_t low_sum = 0, high_sum = 0;
    for (uint64_t digit = 0; digit <= mask; digit++) {
        // NOLINTNEXTLINE(clang-analyzer-core.uninitialized.Assign): cleared above, up to `mask`.
        const uint32_t low_count = low[digit], high_count = high[digit];
        low[digit] = low_sum;
        high[digit] = high_sum;
        low_sum += low_count;
        high_sum += high_count;
    }
#pragma GCC unroll 4
    for (uint64_t at = 0; at < count; at++)
        spare[low[words[at] >> shift & mask]++] = words[at];
#pragma GCC unroll 4
    for (uint64_t at = 0; at < count; at++)
        words[high[spare[at] >> high_shift & mask]++] = spare[at];
}

uint32_t sapq_sort_roughly(uint64_t *words, uint64_t *spare, uint64_t count, uint32_t ignored) {
    uint64_t varying = 0;
    for (uint64_t at = 1; at < count; at++)
        varying |= words[at] ^ words[0];
    if (varying >> ignored == 0) return 0;
    /* A few bits more than log2(count) leave random words nearly sorted. */
    const uint32_t top = sapq_bit_width(varying);
    const uint32_t digit_bits = (uint32_t)sapq_lesser(
        DIGIT_BITS, sapq_lesser(sapq_bit_width(count) / 2 + 3, (top - ignored + 1) / 2));
    const uint32_t shift = top > 2 * digit_bits ? top - 2 * digit_bits : 0;
    sort_two_digits(words, spare, count, shift, digit_bits);
    return shift;
}

void sapq_sort_words(uint64_t *words, uint64_t *spare, uint64_t count, uint32_t ignored) {
    if (count <= FEW_WORDS) {
        insert_words(words, count);
        return;
    }
    const uint32_t shift = sapq_sort_roughly(words, spare, count, ignored);
    if (shift <= ignored) return;
    for (sapq_groups_t group = {words, count, .ignored = shift}; sapq_next_group(&group);) {
        if (group.end - group.begin <= FEW_WORDS) {
            insert_words(words + group.begin, group.end - group.begin);
        } else {
            sapq_sort_words(words + group.begin, spare, group.end - group.begin, ignored);
        }
    }
}
