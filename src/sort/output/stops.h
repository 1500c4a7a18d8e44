/* Where a text's separators are, for the distance from any position to the next one in one cache miss. */
#ifndef SAPQ_SORT_OUTPUT_STOPS_H
#define SAPQ_SORT_OUTPUT_STOPS_H

#include "base/memory.h"
#include "base/word.h"

/* Of 64 positions. */
typedef struct sapq_stops {
    uint64_t marks; /* bit i is set if the block's position i holds a separator */
    uint64_t next;  /* the first separator past the block, or else the text's end */
} sapq_stops_t;

/* Returns a block for each 64 positions, from `account`, or NULL without memory. */
sapq_stops_t *sapq_find_stops(const sapq_text_t *text, uint32_t separator_code, sapq_account_t *account);

/* The symbols from `position` up to the next separator. */
static inline uint64_t sapq_symbols_before_stop(const sapq_stops_t *stops, uint64_t position) {
    const sapq_stops_t block = stops[position / 64];
    const uint64_t ahead = block.marks >> position % 64;
    return ahead != 0 ? sapq_lowest_bit(ahead) : block.next - position;
}

#endif
