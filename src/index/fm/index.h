/* The tuned FM-index (Ferragina and Manzini, "Indexing compressed text", 2005).
 *
 * The BWT is a Huffman-shaped wavelet tree of arity 4, so that a step costs one cache line on DNA and a
 * little over two on English. The root's lines also mark the sampled rows. A binary text has the root alone,
 * with digits of one bit.
 *
 * There is no sentinel. Row i is the suffix of rank i, and the row of the whole text, the primary row, holds
 * the text's last symbol. That symbol alone, as a suffix, is first in its bucket; so for it LF adds one up to
 * the primary row, and past that row the rank has the one already. */
#ifndef SAPQ_INDEX_FM_INDEX_H
#define SAPQ_INDEX_FM_INDEX_H

#include "index/fm/digits.h"
#include "succinct/rmq.h"

/* A child is a node's number, or SAPQ_FM_LEAF plus a symbol. The root is node 0. */
enum { SAPQ_FM_LEAF = 256, SAPQ_FM_MOST_SYMBOLS = 256 };

typedef struct sapq_fm_node {
    uint64_t shift[4]; /* added to a digit's rank, gives the place in `branches`, or at a leaf the row */
    uint32_t child[4];
} sapq_fm_node_t;

typedef struct sapq_fm {
    sapq_digits_t root, branches; /* the second holds the other nodes end to end */
    sapq_fm_node_t *nodes;
    uint64_t *paths;  /* by symbol: its digits, the root's lowest */
    uint64_t *starts; /* by symbol, and one more: the first row of its bucket */
    uint64_t length, primary, rate;
    uint32_t bits, last_symbol;
    sapq_form_t form;      /* of the root, which is marked for a query that needs sa */
    sapq_ints_t positions; /* by marked row: its position, divided by `rate` */
    sapq_ints_t ranks;     /* of every `rate`-th position */
    sapq_rmq_t minima;
} sapq_fm_t;

/* Calls a function whose second argument must be a constant form. */
#define SAPQ_FOR_FORM(function, first, form, ...)                                   \
    ((form) == SAPQ_MARKED_QUADS  ? function(first, SAPQ_MARKED_QUADS, __VA_ARGS__) \
     : (form) == SAPQ_QUADS       ? function(first, SAPQ_QUADS, __VA_ARGS__)        \
     : (form) == SAPQ_MARKED_BITS ? function(first, SAPQ_MARKED_BITS, __VA_ARGS__)  \
                                  : function(first, SAPQ_BITS, __VA_ARGS__))

sapq_status_t sapq_fm_build(sapq_build_t *build, const sapq_text_t *text, void **self);
sapq_status_t sapq_fm_store(sapq_store_t *store, void **self);

#endif
