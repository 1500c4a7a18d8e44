/* Radix sorts. */
#ifndef SAPQ_BITS_RADIX_SORT_H
#define SAPQ_BITS_RADIX_SORT_H

#include <sapq/plugin.h>

#include "base/bisect.h"
#include "base/word.h"

/* A key to sort or search by, and what goes with it. Two numbers that are anything else have a type of their
 * own. */
typedef struct sapq_pair {
    uint64_t key, value;
} sapq_pair_t;

enum { SAPQ_SORTED_IN_PLACE = 24 };

/* Sorts stably by key. For more pairs than that it needs a buffer, which comes from `scratch` and is given
 * back. */
sapq_status_t sapq_sort_pairs(sapq_account_t *scratch, sapq_pair_t *pairs, uint64_t count);

/* Sorts fewer than 2^32 words by their bits above the lowest `ignored`, and keeps ties in order if their
 * lowest bits ascend. `spare` has room for as many. Meant for arrays that fit the cache. */
void sapq_sort_words(uint64_t *words, uint64_t *spare, uint64_t count, uint32_t ignored);

/* The first pass of that, which is stable. Returns the low bits by which it has not sorted. */
uint32_t sapq_sort_roughly(uint64_t *words, uint64_t *spare, uint64_t count, uint32_t ignored);

enum { SAPQ_SORT_PADDING = 8 };

/* The same for words that all differ, and faster where their bits are far from random. It may read
 * SAPQ_SORT_PADDING words past the last. */
void sapq_sort_distinct(uint64_t *words, uint64_t *spare, uint64_t count, uint32_t ignored);

/* Finds the groups of two or more neighbours that are equal above their lowest `ignored` bits. Start one as
 * {words, count, ignored}. The words of a group may change once it is found. */
typedef struct sapq_groups {
    const uint64_t *words;
    uint64_t count;
    uint32_t ignored;
    uint64_t compared;   /* a multiple of 64 */
    uint64_t ties;       /* of the last 64 words compared: those equal to the next, but for groups found */
    uint64_t begin, end; /* of the group */
} sapq_groups_t;

/* A bit for each of up to 64 of the `count` words that is equal to the next above `ignored`. */
uint64_t sapq_find_ties(const uint64_t *words, uint64_t count, uint32_t ignored);

/* Likewise, for each that is above the next. */
uint64_t sapq_find_descents(const uint64_t *words, uint64_t count);

static inline void sapq_compare_more(sapq_groups_t *groups) {
    groups->ties =
        sapq_find_ties(groups->words + groups->compared, groups->count - groups->compared, groups->ignored);
    groups->compared += 64;
}

static inline bool sapq_next_group(sapq_groups_t *groups) {
    while (groups->ties == 0) {
        if (groups->compared >= groups->count) return false;
        sapq_compare_more(groups);
    }
    groups->begin = groups->compared - 64 + sapq_lowest_bit(groups->ties);
    groups->ties |= groups->ties - 1;
    while (groups->ties == UINT64_MAX)
        sapq_compare_more(groups);
    groups->end = groups->compared - 64 + sapq_lowest_bit(~groups->ties) + 1;
    groups->ties &= groups->ties + 1;
    return true;
}

/* The number of words in the sorted words[0, count) that are below `word`. */
static inline uint64_t sapq_words_below(const uint64_t *words, uint64_t count, uint64_t word) {
    return SAPQ_FIRST_UNLESS(at, UINT64_C(0), count, words[at] < word);
}

/* The number of pairs in the sorted pairs[0, count) whose key is below `key`. */
static inline uint64_t sapq_pairs_below(const sapq_pair_t *pairs, uint64_t count, uint64_t key) {
    return SAPQ_FIRST_UNLESS(at, UINT64_C(0), count, pairs[at].key < key);
}

#endif
