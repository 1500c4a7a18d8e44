/* The distinct X of the buckets, as a tree in which a node's parent is its longest proper prefix among them.
 *
 * An anchor's context stops at the deepest node that it begins with. No query asks about what lies further,
 * so the node can stand for the context: X matches it if and only if the node is in the subtree of X. Any
 * code of the nodes with that property will do for W. */
#ifndef SAPQ_REDUCTIONS_TEXT_TO_PREFIX_STAGES_CONTEXT_TREE_H
#define SAPQ_REDUCTIONS_TEXT_TO_PREFIX_STAGES_CONTEXT_TREE_H

#include "sort/scan/scan.h"

typedef struct sapq_context_node {
    uint32_t parent;
    uint32_t end; /* of its subtree */
    uint32_t length;
} sapq_context_node_t;

/* A node as it is coded. Both are at the high end of a word. */
typedef struct sapq_context_code {
    uint64_t prefix; /* for X, followed by a one */
    uint64_t string; /* for a context that stops there: the prefix, a mark of the end, and zeros */
} sapq_context_code_t;

typedef struct sapq_context_tree {
    sapq_context_node_t *nodes; /* in preorder, from the empty X */
    uint64_t count;
    /* All contexts, at the high end of a word, cut into parts that stop at one node each. */
    sapq_partition_t parts;
    uint32_t *stops;
    sapq_context_code_t *codes;        /* NULL where contexts stand for themselves */
    uint32_t string_bits, symbol_bits; /* of W */
    uint64_t digits; /* with codes: the four-bit digits of all strings, without their padding */
} sapq_context_tree_t;

sapq_status_t sapq_context_tree_build(sapq_context_tree_t *tree, const sapq_scan_t *scan);

/* Frees all but `codes`, and keeps the widths of W. */
void sapq_context_tree_free(const sapq_context_tree_t *tree);

/* Trims the contexts, and gives them Huffman codes, unless those save less than `least_saving` of the digits.
 */
sapq_status_t sapq_context_tree_code(sapq_context_tree_t *tree, const sapq_scan_t *scan, double least_saving);

/* The context of an anchor that follows `symbols`, which are the scan's reach long and held as a number: the
 * same symbols, nearest first, at the high end of a word. */
static inline uint64_t sapq_context_of(const sapq_scan_t *scan, uint64_t symbols) {
    return sapq_shift_left(sapq_reverse_symbols(symbols, scan->reach, scan->text->bits),
                           64 - scan->reach * scan->text->bits);
}

/* How many such numbers there are, if a table over them is small beside the text; else 0. */
static inline uint64_t sapq_tabled_contexts(const sapq_scan_t *scan) {
    enum { MOST_BITS = 20, POSITIONS_AN_ENTRY = 128 };
    const uint32_t width = scan->reach * scan->text->bits;
    return width > 0 && width <= MOST_BITS && scan->text->length >> width >= POSITIONS_AN_ENTRY
               ? UINT64_C(1) << width
               : 0;
}

/* The node at which a context stops. */
static inline uint32_t sapq_context_stop(const sapq_context_tree_t *tree, uint64_t context) {
    return tree->stops[sapq_part_of(&tree->parts, context)];
}

/* The node of an anchored bucket's X. */
uint32_t sapq_context_node(const sapq_context_tree_t *tree, const sapq_scan_t *scan, uint64_t bucket);

#endif
