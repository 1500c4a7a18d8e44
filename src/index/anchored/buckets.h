/* The second table, of the anchors that spilled. Each is in two buckets: by the hash of its context to the
 * right, and by that to the left. A pattern holds at least one of the two.
 *
 * A bucket of up to SAPQ_MOST_CANDIDATES anchors has a slot for each: its position, and below that a few bits
 * of its hash. A fuller one is sorted. It has the positions in the order of the text from them on, then the
 * ranks in that order of the anchors in the order of the bits before them, read backwards, and last where the
 * grid has those ranks. Both orders reach `depth` symbols. */
#ifndef SAPQ_INDEX_ANCHORED_BUCKETS_H
#define SAPQ_INDEX_ANCHORED_BUCKETS_H

#include "index/anchored/lines.h"
#include "succinct/grid.h"

/* A bucket of more than SAPQ_MOST_SCANNED anchors is in the grid. */
enum { SAPQ_SLOT_PRINT_BITS = 4, SAPQ_MOST_SCANNED = 128 };

typedef struct sapq_anchor_buckets {
    sapq_ints_t starts, slots;
    uint64_t count;
    sapq_grid_t grid;
} sapq_anchor_buckets_t;

static inline uint64_t sapq_sorted_depth(const sapq_seeding_t *seeding) {
    return sapq_greater(256, 4 * (uint64_t)seeding->window);
}

/* Frees the list of anchors. */
sapq_status_t sapq_anchor_buckets_build(sapq_anchor_buckets_t *buckets, const sapq_seeding_t *seeding,
                                        const sapq_text_t *text, sapq_findings_t *findings,
                                        sapq_account_t *account, sapq_account_t *scratch);

/* Whether a string of `length` symbols holds that context of the anchor at `position`. */
static inline bool sapq_has_side(const sapq_seeding_t *seeding, uint64_t length, uint64_t position,
                                 bool left) {
    return left ? position + seeding->seed >= seeding->side : position + seeding->side <= length;
}

/* Its `line` is the bucket. */
static inline sapq_home_t sapq_bucket_of(const sapq_anchor_buckets_t *buckets, const sapq_seeding_t *seeding,
                                         const uint64_t *words, uint64_t position, bool left) {
    const uint64_t start = left ? position + seeding->seed - seeding->side : position,
                   hash =
                       sapq_hash_bits(words, start * seeding->bits, (uint64_t)seeding->side * seeding->bits);
    return (sapq_home_t){2 * sapq_hash_place(hash, buckets->count / 2) + left,
                         (uint32_t)(hash >> 24 & sapq_low_mask(SAPQ_SLOT_PRINT_BITS))};
}

#endif
