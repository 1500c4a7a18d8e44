/* The scan by a table over blocks of text. Where a few leading bits tell a window's bucket, a few more tell
 * those of several positions, so one entry marks all their anchors and counts them too. */
#ifndef SAPQ_SORT_SCAN_BLOCK_TABLE_H
#define SAPQ_SORT_SCAN_BLOCK_TABLE_H

#include "base/slots.h"
#include "sort/choose/buckets.h"

enum { SAPQ_SCANNED_AT_ONCE = 32 };

typedef struct sapq_block_table {
    const sapq_buckets_t *buckets;
    /* By block: its marks, then whether any position is periodic, and highest a count that wraps round. NULL
     * where the buckets need too many bits. */
    uint32_t *entries;
    uint32_t block_bits, mark_bits;
    uint32_t positions; /* of a block */
} sapq_block_table_t;

/* The most bits of a block, where each of `threads` has a table of its own. Beside a whole output there is
 * room for more. */
uint32_t sapq_usual_block_bits(const sapq_text_t *text, uint32_t threads, bool is_roomy);

/* A block is as long as `longest` allows, or if that is 0 as `usual_bits` do. */
sapq_status_t sapq_block_table_init(sapq_block_table_t *table, sapq_account_t *account,
                                    const sapq_buckets_t *buckets, uint32_t usual_bits, uint32_t longest);

void sapq_block_table_fill(const sapq_block_table_t *table);

/* What some SAPQ_SCANNED_AT_ONCE positions come to. Both are sets of distances from the first. */
typedef struct sapq_scanned {
    uint64_t anchors, periodic;
} sapq_scanned_t;

/* Takes `count` times that many positions from `first`. Only some of their counts reach `sizes` at once. */
void sapq_block_table_scan(const sapq_block_table_t *table, const sapq_text_t *text, uint64_t first,
                           uint64_t count, sapq_slots_t sizes, sapq_scanned_t *scanned);

/* Adds the rest of the counts. */
void sapq_block_table_drain(const sapq_block_table_t *table, sapq_slots_t sizes);

#endif
