/* Chooses a window's anchor, from the window's symbols alone, so that a pattern and the text agree on it.
 *
 * A window has L symbols, and a place for each seed that fits in it. The first symbols of a seed, its gram,
 * give its place a key, and the anchor is the leftmost place of the least key. A run would then have an
 * anchor in each period. So if that key recurs within half the places, and the window has that distance as
 * its period from its start to there, the anchor is the seed that ends where the period breaks, or the least
 * if that is later. If the period does not break, the window is periodic and has no anchor. */
#ifndef SAPQ_INDEX_ANCHORED_SEEDS_H
#define SAPQ_INDEX_ANCHORED_SEEDS_H

#include "bits/long_spans.h"
#include "bits/stream.h"

enum { SAPQ_LONGEST_WINDOW = 4096, SAPQ_KEY_PADDING = 8 };

/* Lengths are in symbols. */
typedef struct sapq_seeding {
    uint32_t bits, window, seed, gram;
    uint32_t places;
    uint32_t side; /* the context, seed included, that a window has on at least one side of any seed */
} sapq_seeding_t;

sapq_seeding_t sapq_seeding(uint32_t bits, uint32_t window);

static inline uint32_t sapq_longest_period(const sapq_seeding_t *seeding) {
    return seeding->places / 2;
}

/* `end` is the first symbol that breaks the period. */
static inline uint64_t sapq_anchor_at_break(const sapq_seeding_t *seeding, uint64_t least, uint64_t end) {
    return sapq_greater(end + 1, least + seeding->seed) - seeding->seed;
}

/* Of the `count` places from `first`. `keys` has SAPQ_KEY_PADDING more, here and below. */
void sapq_fill_keys(const sapq_seeding_t *seeding, const uint64_t *words, uint64_t first, uint32_t count,
                    uint32_t *keys);

typedef struct sapq_least {
    uint32_t first;
    bool may_recur;
} sapq_least_t;

/* Among keys[0, count). */
sapq_least_t sapq_least_key(const uint32_t *keys, uint32_t count);

/* The first in [begin, end) that is at most `most`, or else `end` or above. */
uint32_t sapq_first_at_most(const uint32_t *keys, uint32_t begin, uint32_t end, uint32_t most);

/* Where the period of the symbols from `start` on breaks, or `length`. */
static inline uint64_t sapq_period_end(const uint64_t *words, uint64_t length, uint32_t bits, uint64_t start,
                                       uint64_t period) {
    return start + period +
           sapq_long_common_bits((sapq_span_t){words, start * bits, length * bits},
                                 (sapq_span_t){words, (start + period) * bits, length * bits}) /
               bits;
}

typedef struct sapq_chosen_anchor {
    uint64_t offset; /* of the anchor; with a period, of the least key */
    uint32_t period; /* 0 unless the whole pattern is periodic */
} sapq_chosen_anchor_t;

/* From the first window of `pattern` that has an anchor. It has at least one window. */
sapq_chosen_anchor_t sapq_choose_anchor(const sapq_seeding_t *seeding, const sapq_string_t *pattern);

/* Of the bits [begin, begin + count), at least 1. All of its bits are mixed. */
static inline uint64_t sapq_hash_bits(const uint64_t *words, uint64_t begin, uint64_t count) {
    uint64_t hash = 0;
    for (; count > 64; count -= 64, begin += 64)
        hash = sapq_scramble(hash + sapq_bits_window(words, begin));
    return sapq_scramble(hash + (sapq_bits_window(words, begin) >> (64 - count)));
}

/* One of `count` places, by the high bits of `hash`. */
static inline uint64_t sapq_hash_place(uint64_t hash, uint64_t count) {
    return (hash >> 32) * (count >> 32) + ((hash >> 32) * (uint32_t)count >> 32);
}

/* The 64 bits before bit `end`, with zeros for those before the stream. */
static inline uint64_t sapq_bits_before(const uint64_t *words, uint64_t end) {
    return end >= 64 ? sapq_bits_window(words, end - 64) : sapq_shift_right(words[0], 64 - (uint32_t)end);
}

/* How many bits, up to `most`, two streams share before those ends. Each has that many. */
static inline uint64_t sapq_common_bits_before(const uint64_t *left, uint64_t left_end, const uint64_t *right,
                                               uint64_t right_end, uint64_t most) {
    for (uint64_t done = 0; done < most; done += 64) {
        const uint64_t differing =
            sapq_bits_before(left, left_end - done) ^ sapq_bits_before(right, right_end - done);
        if (differing != 0) return sapq_lesser(most, done + sapq_lowest_bit(differing));
    }
    return most;
}

#endif
