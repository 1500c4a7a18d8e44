/* Strings as bit planes, which can be reordered 64 strings to an operation. */
#ifndef SAPQ_PREFIX_PLANES_H
#define SAPQ_PREFIX_PLANES_H

#include <sapq/plugin.h>

typedef struct sapq_planes {
    uint64_t *plane[64]; /* bit i of plane p, counted from the low end of a word, is bit p of string i */
    uint64_t *spare;
    uint64_t count;
    uint32_t width;
} sapq_planes_t;

/* Each plane is a block of its own, which the caller may free once it is no longer to be reordered. */
sapq_status_t sapq_planes_init(sapq_planes_t *planes, sapq_account_t *scratch, const sapq_strings_t *strings);

/* Sorts the planes from `end` on stably by the digit in the planes [begin, end), which it spoils. Returns the
 * words that it partitioned. */
uint64_t sapq_planes_sort(sapq_planes_t *planes, uint32_t begin, uint32_t end);

#endif
