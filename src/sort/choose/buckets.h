/* The sampler as a table. A bucket is a range of windows that have one offset d and share their first d
 * symbols, or one periodic window. Its key is the least of them. The buckets cover all windows, so the index
 * is right for any text under any buckets; they decide only its size. */
#ifndef SAPQ_SORT_CHOOSE_BUCKETS_H
#define SAPQ_SORT_CHOOSE_BUCKETS_H

#include "sort/choose/sample.h"
#include "sort/choose/sampler.h"
#include "succinct/partition.h"

typedef struct sapq_buckets {
    sapq_account_t *account;
    sapq_partition_t keys; /* each at the high end of a word */
    uint8_t *offsets;
    uint32_t bits;
} sapq_buckets_t;

/* Starts with one bucket, of offset 0. */
sapq_status_t sapq_buckets_begin(sapq_buckets_t *buckets, sapq_account_t *account, uint32_t bits);

/* Gives `offset` to the windows from `key` on. Keys do not descend, and of two equal ones the later holds. */
sapq_status_t sapq_buckets_cut(sapq_buckets_t *buckets, uint64_t key, uint32_t offset);

/* Prepares the search for the bucket of a window. */
sapq_status_t sapq_buckets_finish(sapq_buckets_t *buckets, uint64_t text_length);

/* X: the symbols of a bucket's windows before their anchor, nearest first. It must not be periodic. */
static inline sapq_word_t sapq_bucket_context(const sapq_buckets_t *buckets, uint64_t bucket) {
    const uint32_t offset = buckets->offsets[bucket];
    return (sapq_word_t){
        sapq_reverse_symbols(sapq_shift_right(buckets->keys.lows[bucket], 64 - offset * buckets->bits),
                             offset, buckets->bits),
        offset};
}

/* A position is in a bucket that is not periodic if and only if the anchor at its offset has the bucket's X
 * before it, and begins with a word from the first of these to the second. */
static inline uint64_t sapq_bucket_low(const sapq_buckets_t *buckets, uint64_t bucket) {
    return buckets->keys.lows[bucket] << (buckets->offsets[bucket] * buckets->bits);
}

static inline uint64_t sapq_bucket_high(const sapq_buckets_t *buckets, uint64_t bucket) {
    const sapq_partition_t *keys = &buckets->keys;
    const uint32_t shared = buckets->offsets[bucket] * buckets->bits;
    const uint64_t last = bucket + 1 < keys->count ? keys->lows[bucket + 1] - 1 : UINT64_MAX;
    return sapq_lesser(last, keys->lows[bucket] | UINT64_MAX >> shared) << shared | sapq_low_mask(shared);
}

/* The next two count their operations in `task`, which may be NULL. */

/* Gives every window of the text its offset in the synchronizing set. A bucket may run on over windows that
 * do not occur. Returns SAPQ_STOPPED rather than make more than `most` buckets. */
sapq_status_t sapq_sync_buckets(sapq_buckets_t *buckets, const sapq_task_t *task, sapq_account_t *account,
                                const sapq_text_t *text, const sapq_sampler_t *sampler, uint64_t most);

/* Gives every window the offset of the minimizer of its longest frequent prefix: one that the sample has
 * `frequent` times. */
sapq_status_t sapq_minimizer_buckets(sapq_buckets_t *buckets, const sapq_task_t *task,
                                     sapq_account_t *account, const sapq_sample_t *sample,
                                     const sapq_sampler_t *sampler, uint64_t frequent);

/* Whether runs of `period` cost less as runs than as anchors, given how often the sample has their windows,
 * and those less their last symbol. The difference is the runs that end. */
bool sapq_runs_pay(const sapq_sample_t *sample, uint32_t period, uint64_t whole, uint64_t begun);

/* Whether the text leaves many of its codes unused, as DNA with N or a separator does. A table by its strings
 * then needs more bits, and is read in fewer places. */
static inline bool sapq_has_sparse_codes(const sapq_text_t *text) {
    return text->bits == 3 && text->sigma <= 6;
}

#endif
