/* Cuts the 64-bit words into parts, and finds the part of a word: a table over leading bits, then bisection.
 */
#ifndef SAPQ_SUCCINCT_PARTITION_H
#define SAPQ_SUCCINCT_PARTITION_H

#include "base/bisect.h"
#include "base/memory.h"
#include "base/word.h"

typedef struct sapq_partition {
    uint64_t *lows;    /* where each part begins, not descending. Words below the first count to its part. */
    uint64_t count;    /* 1 to 2^32 */
    uint32_t *table;   /* by leading bits: the part of the least such word */
    uint32_t shift;    /* the other bits */
    bool is_exact;     /* no part begins within an entry of the table */
    uint64_t *eighths; /* every 8th of `lows`, and then every 64th; or NULL */
} sapq_partition_t;

/* Once the parts are final: makes a table of at most 2^`most_bits` entries, and at least 2. */
sapq_status_t sapq_partition_index(sapq_partition_t *partition, sapq_account_t *account, uint32_t most_bits);

/* After that, lets sapq_parts_of compare eight lows at once where there are vectors, if `room` has 80 bits
 * for each. `lows` must be a block, and begin with 0. */
sapq_status_t sapq_partition_layer(sapq_partition_t *partition, sapq_account_t *account, uint64_t room);

/* `lows` must be a block. */
void sapq_partition_free(const sapq_partition_t *partition);

/* The last part that begins at or below `word`. */
static inline uint64_t sapq_part_of(const sapq_partition_t *partition, uint64_t word) {
    const uint32_t *entry = partition->table + (word >> partition->shift);
    const uint64_t first = entry[0];
    const uint64_t count = partition->is_exact ? 1 : entry[1] - first + 1;
    return SAPQ_LAST_WHERE(part, first, count, partition->lows[part] <= word);
}

/* Starts loading what the first three steps of that bisection may read, which is often all. */
static inline void sapq_part_prefetch(const sapq_partition_t *partition, uint64_t word) {
    const uint32_t *entry = partition->table + (word >> partition->shift);
    for (uint64_t eighth = 0; eighth <= 8; eighth++)
        sapq_prefetch(partition->lows + entry[0] + (entry[1] - entry[0]) * eighth / 8);
}

enum { SAPQ_WORDS_AT_ONCE = 64 };

/* The same for up to SAPQ_WORDS_AT_ONCE words, which bisect in step so that their misses overlap. */
void sapq_parts_of(const sapq_partition_t *partition, const uint64_t *words, uint64_t count, uint32_t *parts);

#endif
