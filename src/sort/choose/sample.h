/* A sorted sample of the text's positions, which tells how common a short string is. */
#ifndef SAPQ_SORT_CHOOSE_SAMPLE_H
#define SAPQ_SORT_CHOOSE_SAMPLE_H

#include "base/word.h"
#include "bits/radix_sort.h"

typedef struct sapq_sample {
    const sapq_text_t *text;
    uint64_t *words; /* the first 64 bits at each, ascending */
    uint64_t count;
    uint64_t stride; /* the positions that each stands for */
    uint64_t seed;
    uint32_t *firsts; /* by leading bits, and one more: the words that are below those */
    uint32_t shift;   /* the other bits */
} sapq_sample_t;

/* The one position of each `stride` that is sampled: the `number`-th. */
static inline uint64_t sapq_sampled_position(uint64_t number, uint64_t stride, uint64_t seed) {
    return number * stride + ((sapq_scramble(number ^ seed << 32) >> 32) * stride >> 32);
}

/* `stride` is below 2^32, and leaves fewer than 2^32 positions. */
sapq_status_t sapq_sample_take(sapq_sample_t *sample, sapq_account_t *account, const sapq_text_t *text,
                               uint64_t stride, uint64_t seed, uint32_t threads);

void sapq_sample_free(const sapq_sample_t *sample);

/* The words [begin, end) of a sample. */
typedef struct sapq_sample_range {
    uint64_t begin, end;
} sapq_sample_range_t;

/* The words that are below `word`, given that their number is within `range`, its end included. */
static inline uint64_t sapq_sample_below(const sapq_sample_t *sample, sapq_sample_range_t range,
                                         uint64_t word) {
    const uint32_t *entry = sample->firsts + (word >> sample->shift);
    if (word << (64 - sample->shift) == 0) return entry[0];
    const uint64_t begin = sapq_greater(range.begin, entry[0]);
    return begin + sapq_words_below(sample->words + begin, sapq_lesser(range.end, entry[1]) - begin, word);
}

/* The words that share their first `bits` with `word`. `range` must hold them all. */
static inline sapq_sample_range_t sapq_sample_narrow(const sapq_sample_t *sample, sapq_sample_range_t range,
                                                     uint64_t word, uint32_t bits) {
    const uint64_t rest = sapq_low_mask(64 - bits);
    return (sapq_sample_range_t){
        sapq_sample_below(sample, range, word & ~rest),
        (word | rest) == UINT64_MAX ? range.end : sapq_sample_below(sample, range, (word | rest) + 1)};
}

/* Sets *ranks to the rank of each code of `bits` bits, the commonest first, in a block of `account`. */
sapq_status_t sapq_rank_symbols(const sapq_sample_t *sample, sapq_account_t *account, const uint16_t **ranks);

#endif
