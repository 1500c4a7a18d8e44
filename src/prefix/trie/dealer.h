/* The passes over the strings, each in shares: one counts the distinct strings, and the others deal each
 * string's digits out to its nodes. */
#ifndef SAPQ_PREFIX_TRIE_DEALER_H
#define SAPQ_PREFIX_TRIE_DEALER_H

#include "bits/hash.h"
#include "prefix/trie/trie.h"

enum { SAPQ_DEEPEST_TOP = 2 };

typedef struct sapq_dealer {
    const sapq_build_t *build;
    const sapq_strings_t *strings;
    sapq_hash_t *counts; /* by share: of its strings, each at the high end of a word */
} sapq_dealer_t;

static inline uint32_t sapq_string_width(const sapq_strings_t *strings) {
    return strings->length * strings->bits;
}

/* Takes a dealer with its first two members set. Sets *distinct to the *count distinct strings in order, with
 * their occurrences, in a block of the build's scratch. */
sapq_status_t sapq_dealer_count(sapq_dealer_t *dealer, sapq_pair_t **distinct, uint64_t *count);

/* Writes the levels [top, bottom), which have room for their digits. `top` is at most SAPQ_DEEPEST_TOP. The
 * strings may have lost what lies below those levels. */
sapq_status_t sapq_dealer_deal(const sapq_dealer_t *dealer, const sapq_trie_t *trie, uint32_t top,
                               uint32_t bottom);

#endif
