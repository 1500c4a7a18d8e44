/* Finds the part of the word at every position of a string, in one step each.
 *
 * Let the parts be cut further, until a cut less its first symbol is again a cut. The piece in which a word
 * lies then follows from its first symbol and the piece of the next word, by one rank. That is the step of an
 * FM-index, over the cuts. */
#ifndef SAPQ_SUCCINCT_SLIDER_H
#define SAPQ_SUCCINCT_SLIDER_H

#include "succinct/partition.h"

/* For 32 pairs of a symbol and a piece. */
typedef struct sapq_slider_steps {
    uint32_t last;  /* the piece to which the last of them leads */
    uint32_t rises; /* the pairs that lead to a lower piece than the next pair does */
} sapq_slider_steps_t;

typedef struct sapq_slider {
    sapq_slider_steps_t *steps; /* NULL if there is no slider */
    uint32_t *parts;            /* by piece */
    uint64_t pieces;
    uint32_t depth; /* the symbols that tell a word's piece */
} sapq_slider_t;

/* Makes none where the partition's own table is exact, or where that would take more than `room` bits. */
sapq_status_t sapq_slider_init(sapq_slider_t *slider, sapq_account_t *account,
                               const sapq_partition_t *partition, uint32_t symbol_bits, uint64_t room);

void sapq_slider_free(const sapq_slider_t *slider);

enum { SAPQ_SLID_AT_ONCE = 2048 };

/* Sets each of the SAPQ_SLID_AT_ONCE parts[i] to that of the word which begins at symbols[i]. There must be
 * `depth` symbols more. */
void sapq_slide(const sapq_slider_t *slider, const uint64_t *symbols, uint32_t *parts);

#endif
