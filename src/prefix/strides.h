/* Builds wavelet levels in O(m l (1/b + b/w)) operations, for m strings of l bits and words of w: whole
 * strings move only once in b bits, the stride, and in between the planes of those b bits are partitioned a
 * word at a time (Babenko et al., 2015; Munro, Nekrich and Vitter, 2016). That is least at b = sqrt(w). */
#ifndef SAPQ_PREFIX_STRIDES_H
#define SAPQ_PREFIX_STRIDES_H

#include "prefix/inheritance.h"

/* Both in bits. A stride is whole levels. */
typedef struct sapq_striding {
    uint32_t width, stride;
} sapq_striding_t;

/* The bits of a level that suit symbols of `bits` bits: one of 3 or 5 is one level, and one of 6 is two. */
static inline uint32_t sapq_usual_width(uint32_t bits) {
    return bits == 5 ? 5 : bits % 3 == 0 ? 3 : 4;
}

/* Reads the key `stride`, and rounds it up to levels of `width`. */
sapq_status_t sapq_striding_read(sapq_striding_t *striding, sapq_build_t *build,
                                 const sapq_strings_t *strings, uint32_t width);

/* Sets the steps to the depths in (begin, end]. `strings` are whole, and in the order of `begin`. */
sapq_status_t sapq_add_levels(sapq_inheritance_t *tree, const sapq_build_t *build, sapq_striding_t striding,
                              sapq_ints_t strings, uint32_t begin, uint32_t end);

/* The parent of a depth among levels that begin at depth 0. */
static inline uint32_t sapq_start_of_level(uint32_t width, uint32_t depth) {
    return (depth - 1) / width * width;
}

#endif
