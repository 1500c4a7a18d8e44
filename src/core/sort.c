#include "core/sort.h"

#include <string.h>

#include "core/word.h"

enum { INSERTION_LIMIT = SAPQ_SORTED_IN_PLACE, DIGIT_BITS = 11 };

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

static inline void insert_words(uint64_t *words, uint64_t count) {
    for (uint64_t next = 1; next < count; next++) {
        const uint64_t moving = words[next];
        uint64_t at = next;
        for (; at > 0 && words[at - 1] > moving; at--)
            words[at] = words[at - 1];
        words[at] = moving;
    }
}

/* Sorts by the two digits above bit `shift`. Not inlined, so that recursion does not stack its counters. */
__attribute__((noinline)) static void sort_two_digits(uint64_t *words, uint64_t *spare, uint64_t count,
                                                      uint32_t shift, uint32_t digit_bits) {
    const uint64_t mask = sapq_low_mask(digit_bits);
    const uint32_t high_shift = shift + digit_bits;
    uint32_t low[1 << DIGIT_BITS], high[1 << DIGIT_BITS];
    memset(low, 0, (mask + 1) * sizeof *low);
    memset(high, 0, (mask + 1) * sizeof *high);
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
    for (uint64_t at = 0; at < count; at++)
        spare[low[words[at] >> shift & mask]++] = words[at];
    for (uint64_t at = 0; at < count; at++)
        words[high[spare[at] >> high_shift & mask]++] = spare[at];
}

void sapq_sort_words(uint64_t *words, uint64_t *spare, uint64_t count, uint32_t ignored) {
    if (count <= INSERTION_LIMIT) {
        insert_words(words, count);
        return;
    }
    uint64_t varying = 0;
    for (uint64_t at = 1; at < count; at++)
        varying |= words[at] ^ words[0];
    if (varying >> ignored == 0) return;
    /* A few bits more than log2(count) leave random words nearly sorted. */
    const uint32_t top = sapq_bit_width(varying);
    const uint32_t digit_bits = (uint32_t)sapq_lesser(
        DIGIT_BITS, sapq_lesser(sapq_bit_width(count) / 2 + 3, (top - ignored + 1) / 2));
    const uint32_t shift = top > 2 * digit_bits ? top - 2 * digit_bits : 0;
    sort_two_digits(words, spare, count, shift, digit_bits);
    if (shift <= ignored) return;
    for (uint64_t at = 1; at < count; at++) {
        if ((words[at] ^ words[at - 1]) >> shift != 0) continue;
        const uint64_t begin = at - 1;
        while (at < count && (words[at] ^ words[begin]) >> shift == 0)
            at++;
        sapq_sort_words(words + begin, spare, at - begin, ignored);
    }
}
