/* Integers packed at a fixed width. */
#ifndef SAPQ_SUCCINCT_INTS_H
#define SAPQ_SUCCINCT_INTS_H

#include "base/bisect.h"
#include "base/slots.h"
#include "bits/stream.h"

typedef struct sapq_ints {
    uint64_t *words;
    uint32_t width;
} sapq_ints_t;

/* Makes `count` zeros, wide enough for `largest`. */
static inline sapq_status_t sapq_ints_init(sapq_ints_t *ints, sapq_account_t *account, uint64_t count,
                                           uint64_t largest) {
    ints->width = sapq_bit_width(largest);
    ints->words = sapq_stream_alloc(account, count * ints->width);
    return sapq_allocated(ints->words);
}

/* Packs the first `count` slots where they lie, and gives back the rest of their block. */
sapq_status_t sapq_ints_from_slots(sapq_ints_t *ints, sapq_slots_t slots, uint64_t count, uint64_t largest,
                                   uint32_t threads);

/* Packs a copy of words[0, count). */
sapq_status_t sapq_ints_from_words(sapq_ints_t *ints, sapq_account_t *account, const uint64_t *words,
                                   uint64_t count);

static inline uint64_t sapq_int(sapq_ints_t ints, uint64_t index) {
    return sapq_bits_read(ints.words, index * ints.width, ints.width);
}

/* Reads up to `most` of the integers [first, end), and returns how many. */
uint64_t sapq_read_ints(sapq_ints_t ints, uint64_t first, uint64_t end, uint64_t most, uint64_t *numbers);

/* Adds 1 to counts[integer >> shift & mask] for each of the first `count`. */
void sapq_count_digits(sapq_ints_t ints, uint64_t count, uint32_t shift, uint64_t mask, uint32_t *counts);

/* Sets an integer that is still zero. */
static inline void sapq_int_put(sapq_ints_t ints, uint64_t index, uint64_t value) {
    sapq_bits_put(ints.words, index * ints.width, ints.width, value);
}

static inline void sapq_int_prefetch(sapq_ints_t ints, uint64_t index) {
    sapq_prefetch(ints.words + index * ints.width / 64);
}

/* Counts the probes of a bisection among `count` items. */
static inline void sapq_tally_bisection(const sapq_tally_t *tally, uint64_t count) {
    sapq_tally_add(tally, sapq_bit_width(count));
}

/* The first index in the ascending [begin, end) that holds at least `value`, or `end`. It has no branch that
 * depends on the data, so that the searches of a batch overlap. */
static inline uint64_t sapq_ints_search(sapq_ints_t ints, uint64_t begin, uint64_t end, uint64_t value) {
    return SAPQ_FIRST_UNLESS(at, begin, end - begin, sapq_int(ints, at) < value);
}

#endif
