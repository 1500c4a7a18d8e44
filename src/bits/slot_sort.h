/* Sorts slots by comparison, in place: for where a radix sort's second array would raise the peak. */
#ifndef SAPQ_BITS_SLOT_SORT_H
#define SAPQ_BITS_SLOT_SORT_H

#include "base/slots.h"

/* Whether `left` comes before `right`. */
typedef bool (*sapq_precedes_t)(const void *context, uint64_t left, uint64_t right);

/* Sorts [begin, end) with O(n log n) comparisons on any input, leaving ties in any order. */
void sapq_sort_slots(sapq_slots_t slots, uint64_t begin, uint64_t end, sapq_precedes_t precedes,
                     const void *context);

#endif
