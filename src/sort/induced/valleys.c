/* Finds and lists the valleys, 64 positions at a time. */
#include "bits/batch.h"
#include "sort/induced/level.h"

SAPQ_INLINE sapq_compared_t compare_each(sapq_level_t level, uint64_t left, uint64_t right) {
    sapq_compared_t compared = {0, 0};
    for (uint32_t lane = 0; lane < sapq_lanes(&level); lane++) {
        const uint64_t own = sapq_padded_symbol(&level, left + lane);
        const uint64_t other = sapq_padded_symbol(&level, right + lane);
        compared.below |= (uint32_t)(own < other) << lane;
        compared.equal |= (uint32_t)(own == other) << lane;
    }
    return compared;
}

sapq_compared_t sapq_compare_slowly(sapq_level_t level, uint64_t left, uint64_t right) {
    return SAPQ_IN_SHAPE(compare_each, &level, left, right);
}

/* Which of the 64 suffixes from `first` rise, given which of the next 64 do. */
SAPQ_INLINE uint64_t find_rising(const sapq_level_t *level, uint64_t first, uint64_t rising_later) {
    uint64_t rising = 0;
    uint64_t even = 0;
    for (uint32_t bit = 0; bit < 64; bit += sapq_lanes(level)) {
        const sapq_compared_t with_next = sapq_compare_lanes(level, first + bit, first + bit + 1);
        rising |= (uint64_t)with_next.below << bit;
        even |= (uint64_t)with_next.equal << bit;
    }

    /* A suffix that begins as the next one does goes the same way. That spreads in doubling steps. */
    rising |= even & rising_later << 63;
    for (uint32_t step = 1; step < 64; step *= 2) {
        rising |= even & rising >> step;
        even &= even >> step;
    }
    return rising;
}

SAPQ_INLINE uint64_t mark_valleys(sapq_level_t level, uint64_t *valleys) {
    uint64_t count = 0;
    uint64_t later = 0;
    for (uint64_t word = (level.length - 1) / 64 + 1; word-- > 0;) {
        const uint64_t rising = find_rising(&level, 64 * word, later);
        valleys[word + 1] = later & ~(later << 1 | rising >> 63);
        count += sapq_popcount(valleys[word + 1]);
        later = rising;
    }

    /* The whole text is no valley. */
    valleys[0] = later & ~(later << 1 | 1);
    return count + sapq_popcount(valleys[0]);
}

uint64_t sapq_mark_valleys(const sapq_level_t *level, const sapq_bitvector_t *valleys) {
    return SAPQ_IN_SHAPE(mark_valleys, level, valleys->words);
}

void sapq_list_positions(const sapq_bitvector_t *set, sapq_slots_t positions) {
    enum { WORDS_AT_ONCE = 16 };
    const uint64_t words = (set->length + 63) / 64;
    uint32_t distances[64 * WORDS_AT_ONCE];
    for (uint64_t word = 0; word < words; word += WORDS_AT_ONCE) {
        const uint64_t count =
            sapq_list_ones(set->words + word, sapq_lesser(WORDS_AT_ONCE, words - word), distances);
        for (uint64_t at = 0; at < count; at++)
            sapq_slot_set(positions, at, 64 * word + distances[at]);
        positions = sapq_slots_from(positions, count);
    }
}
