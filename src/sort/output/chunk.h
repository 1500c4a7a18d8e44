/* Finds the rows that one chunk of sorted anchors serves.
 *
 * The chunk is split by the symbol before each anchor, keeping the order, each part by the symbol before
 * that, and so on. The part whose anchors have a bucket's X before them holds that bucket's next rows, side
 * by side. */
#ifndef SAPQ_SORT_OUTPUT_CHUNK_H
#define SAPQ_SORT_OUTPUT_CHUNK_H

#include "sort/output/source.h"
#include "sort/scan/scan.h"

enum { SAPQ_LONGEST_CHUNK = 1 << (32 - SAPQ_ITEM_SYMBOL_BITS) };

/* What a bucket asks of its anchors. Lists of these are sorted by X, a prefix first. */
typedef struct sapq_demand {
    uint64_t context;   /* X, at the high end */
    uint64_t low, high; /* their first words */
    uint32_t bucket, length;
} sapq_demand_t;

/* A symbol by which some demands go on, and its part of a list. */
typedef struct sapq_branch {
    uint32_t first_demand, count;
    uint32_t *items;
} sapq_branch_t;

/* One thread's room. */
typedef struct sapq_splitter {
    const sapq_scan_t *scan;
    bool wants_codes;
    uint64_t capacity;   /* in anchors */
    uint32_t *lists;     /* for each depth, room for the items of a chunk */
    uint64_t *contexts;  /* by anchor: the word before it. NULL if an item holds all that is needed. */
    uint32_t *branch_of; /* by code: 0, or while a list is split its branch counted from 1 */
    sapq_branch_t *branches;
    sapq_demand_t *demands; /* those that the chunk may meet, which the caller lists */
    sapq_rows_t *found;     /* without their ranks. They hold until the next chunk. */
    uint64_t found_count;
    uint64_t filtered, counted; /* the items that were split in either way, in all chunks */
} sapq_splitter_t;

sapq_status_t sapq_splitter_init(sapq_splitter_t *splitter, sapq_account_t *account, const sapq_scan_t *scan,
                                 uint64_t capacity, uint64_t most_demands, bool wants_codes);

static inline uint64_t sapq_first_word_at(const sapq_text_t *text, sapq_slots_t anchors, uint64_t number) {
    return sapq_bits_window(text->words, sapq_slot(anchors, number) * text->bits);
}

/* Takes 1 to `capacity` anchors. */
void sapq_split_chunk(sapq_splitter_t *splitter, sapq_slots_t anchors, uint32_t count, uint32_t demand_count);

#endif
