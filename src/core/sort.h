/* Radix sorts. */
#ifndef SAPQ_CORE_SORT_H
#define SAPQ_CORE_SORT_H

#include <sapq/plugin.h>

typedef struct sapq_pair {
    uint64_t key, value;
} sapq_pair_t;

enum { SAPQ_SORTED_IN_PLACE = 24 };

/* Sorts stably by key. For more pairs than that it needs a buffer, which comes from `scratch` and is given
 * back. */
sapq_status_t sapq_sort_pairs(sapq_account_t *scratch, sapq_pair_t *pairs, uint64_t count);

/* Sorts fewer than 2^32 words by their bits above the lowest `ignored`, leaving ties in any order.
 * `spare` has room for as many. Meant for arrays that fit the cache. */
void sapq_sort_words(uint64_t *words, uint64_t *spare, uint64_t count, uint32_t ignored);

/* The number of words in the sorted words[0, count) that are below `word`. */
static inline uint64_t sapq_words_below(const uint64_t *words, uint64_t count, uint64_t word) {
    uint64_t first = 0;
    for (; count > 1; count -= count / 2)
        first += words[first + count / 2 - 1] < word ? count / 2 : 0;
    return first + (count == 1 && words[first] < word);
}

/* The number of pairs in the sorted pairs[0, count) whose key is below `key`. */
static inline uint64_t sapq_pairs_below(const sapq_pair_t *pairs, uint64_t count, uint64_t key) {
    uint64_t first = 0;
    for (; count > 1; count -= count / 2)
        first += pairs[first + count / 2 - 1].key < key ? count / 2 : 0;
    return first + (count == 1 && pairs[first].key < key);
}

#endif
