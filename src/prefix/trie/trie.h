/* A wavelet trie (Grossi and Ottaviano, 2012) with sixteen children a node.
 *
 * A node is a prefix of whole digits after which some string has a one. It lists the next digit of each
 * string that has that prefix, in the strings' order. The nodes of one depth stand side by side in a level.
 * So a string takes room only until nothing but zeros is left of it and of all that begin alike: about the
 * entropy of the list, if the strings are codes padded with zeros. */
#ifndef SAPQ_PREFIX_TRIE_TRIE_H
#define SAPQ_PREFIX_TRIE_TRIE_H

#include "prefix/trie/level.h"
#include "succinct/rmq.h"

enum { SAPQ_TRIE_LEVELS = 64 / SAPQ_DIGIT_BITS };

/* Position p of a node is match number p + shift of its digit in the level above, modulo 2^32. */
typedef struct sapq_trie_node {
    uint32_t start, shift;
    uint32_t first_child; /* among the nodes of the next level */
    uint32_t children;    /* a bit for each digit that has one */
} sapq_trie_node_t;

typedef struct sapq_trie_level {
    sapq_trie_node_t *nodes; /* and one more, which starts at the length */
    uint64_t node_count;
    /* By node, where they are few: the digits in the earlier ones that are below each value. It spares a
     * rank. */
    uint32_t (*earlier)[SAPQ_DIGITS];
    sapq_level_t digits;
    /* For min, by the length of a stem, less 1: over the values, sorted stably by stems of that length. */
    sapq_rmq_t *minima;
} sapq_trie_level_t;

typedef struct sapq_trie {
    uint64_t count;
    uint32_t symbol_bits, level_count;
    sapq_trie_level_t *levels;
    sapq_tally_t steps; /* the levels that a query passes */
    sapq_rmq_t minima;  /* for min of the empty prefix */
} sapq_trie_t;

static inline bool sapq_has_child(const sapq_trie_node_t *node, uint32_t digit) {
    return node->children >> digit & 1;
}

/* Its number in the next level. */
static inline uint32_t sapq_child_of(const sapq_trie_node_t *node, uint32_t digit) {
    return node->first_child + sapq_popcount(node->children & sapq_low_mask(digit));
}

sapq_status_t sapq_trie_build(sapq_build_t *build, const sapq_strings_t *strings, void **self);
sapq_status_t sapq_trie_store(sapq_store_t *store, void **self);

#endif
