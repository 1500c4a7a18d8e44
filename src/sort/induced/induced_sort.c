/* A suffix is "small" if it is below the next one, and a "valley" if it is small and the one before is not.
 */
#include "sort/induced/induced_sort.h"

#include "succinct/bitvector.h"

/* The text at the top of the recursion, and the names of its valleys below that. */
typedef struct level {
    const uint16_t *codes;
    sapq_slots_t names;
    uint64_t length, sigma;
    sapq_slots_t suffixes, buckets, starts;
    sapq_bitvector_t small;
} level_t;

enum { PREFETCH_DISTANCE = 32 };

static inline uint64_t symbol(const level_t *level, uint64_t at) {
    return level->codes ? level->codes[at] : sapq_slot(level->names, at);
}

static inline bool is_valley(const level_t *level, uint64_t at) {
    return at > 0 && sapq_bit(&level->small, at) && !sapq_bit(&level->small, at - 1);
}

static inline void prefetch_before(const level_t *level, uint64_t rank) {
    if (rank >= level->length) return;
    const uint64_t at = sapq_slot(level->suffixes, rank);
    if (level->codes) {
        sapq_prefetch(level->codes + at);
    } else {
        sapq_slot_prefetch(level->names, at);
    }
}

static void count_symbols(const level_t *level) {
    const sapq_slots_t starts = level->starts;
    for (uint64_t at = 0; at < level->length; at++)
        sapq_slot_set(starts, symbol(level, at) + 1, sapq_slot(starts, symbol(level, at) + 1) + 1);
    for (uint64_t code = 0; code < level->sigma; code++)
        sapq_slot_set(starts, code + 1, sapq_slot(starts, code + 1) + sapq_slot(starts, code));
}

static void find_buckets(const level_t *level, bool ends) {
    for (uint64_t code = 0; code < level->sigma; code++)
        sapq_slot_set(level->buckets, code, sapq_slot(level->starts, code + ends));
}

static inline void push_front(const level_t *level, uint64_t at) {
    const uint64_t code = symbol(level, at), rank = sapq_slot(level->buckets, code);
    sapq_slot_set(level->buckets, code, rank + 1);
    sapq_slot_set(level->suffixes, rank, at);
}

static inline void push_back(const level_t *level, uint64_t at) {
    const uint64_t code = symbol(level, at), rank = sapq_slot(level->buckets, code) - 1;
    sapq_slot_set(level->buckets, code, rank);
    sapq_slot_set(level->suffixes, rank, at);
}

/* Sorts all suffixes from the valleys. A free slot holds 0, which like suffix 0 induces nothing. */
static void induce(const level_t *level) {
    find_buckets(level, false);
    push_front(level, level->length - 1);
    for (uint64_t rank = 0; rank < level->length; rank++) {
        prefetch_before(level, rank + PREFETCH_DISTANCE);
        const uint64_t at = sapq_slot(level->suffixes, rank);
        if (at > 0 && symbol(level, at - 1) >= symbol(level, at)) push_front(level, at - 1);
    }
    find_buckets(level, true);
    for (uint64_t rank = level->length; rank-- > 0;) {
        prefetch_before(level, rank - PREFETCH_DISTANCE);
        const uint64_t at = sapq_slot(level->suffixes, rank);
        if (at > 0 && sapq_bit(&level->small, at - 1)) push_back(level, at - 1);
    }
}

static void clear_from(const level_t *level, uint64_t rank) {
    for (; rank < level->length; rank++)
        sapq_slot_set(level->suffixes, rank, 0);
}

/* Whether the stretches from two valleys to their next ones are the same. */
static bool same_stretch(const level_t *level, uint64_t left, uint64_t right) {
    for (uint64_t step = 0; left + step < level->length && right + step < level->length; step++) {
        if (symbol(level, left + step) != symbol(level, right + step)) return false;
        if (step > 0 && (is_valley(level, left + step) || is_valley(level, right + step)))
            return is_valley(level, left + step) && is_valley(level, right + step);
    }
    return false;
}

/* From roughly sorted suffixes, leaves the valleys' names, in text order, at the end of the array. */
static level_t name_valleys(const level_t *level) {
    const sapq_slots_t slots = level->suffixes;
    level_t reduced = {.suffixes = slots};
    for (uint64_t rank = 0; rank < level->length; rank++) {
        if (is_valley(level, sapq_slot(slots, rank)))
            sapq_slot_set(slots, reduced.length++, sapq_slot(slots, rank));
    }
    clear_from(level, reduced.length);
    for (uint64_t rank = 0; rank < reduced.length; rank++) {
        prefetch_before(level, sapq_lesser(rank + PREFETCH_DISTANCE, reduced.length - 1));
        const uint64_t at = sapq_slot(slots, rank);
        reduced.sigma += rank == 0 || !same_stretch(level, at, sapq_slot(slots, rank - 1));
        sapq_slot_set(slots, reduced.length + at / 2, reduced.sigma);
    }
    for (uint64_t from = level->length, to = level->length; from-- > reduced.length;) {
        if (sapq_slot(slots, from) != 0) sapq_slot_set(slots, --to, sapq_slot(slots, from) - 1);
    }
    reduced.names = (sapq_slots_t){
        (char *)slots.items + (level->length - reduced.length) * sapq_slot_bytes(slots), slots.wide};
    return reduced;
}

/* Turns the sorted suffixes of the names into valleys, at the ends of their buckets. */
static void place_valleys(const level_t *level, const level_t *reduced) {
    for (uint64_t at = 1, count = 0; at < level->length; at++) {
        if (is_valley(level, at)) sapq_slot_set(reduced->names, count++, at);
    }
    for (uint64_t rank = 0; rank < reduced->length; rank++)
        sapq_slot_set(level->suffixes, rank, sapq_slot(reduced->names, sapq_slot(level->suffixes, rank)));
    clear_from(level, reduced->length);
    find_buckets(level, true);
    for (uint64_t rank = reduced->length; rank-- > 0;) {
        const uint64_t at = sapq_slot(level->suffixes, rank);
        sapq_slot_set(level->suffixes, rank, 0);
        push_back(level, at);
    }
}

static sapq_status_t sort_level(level_t *level, sapq_account_t *scratch) {
    if (level->length == 0) return SAPQ_OK;
    SAPQ_TRY(sapq_bitvector_init(&level->small, scratch, level->length));
    SAPQ_TRY(sapq_slots_init(&level->buckets, scratch, level->sigma, level->length));
    SAPQ_TRY(sapq_slots_init(&level->starts, scratch, level->sigma + 1, level->length));
    count_symbols(level);
    for (uint64_t at = level->length - 1; at-- > 0;) {
        if (symbol(level, at) < symbol(level, at + 1) + sapq_bit(&level->small, at + 1))
            sapq_bit_set(&level->small, at);
    }
    clear_from(level, 0);
    find_buckets(level, true);
    for (uint64_t at = 1; at < level->length; at++) {
        if (is_valley(level, at)) push_back(level, at);
    }
    induce(level);
    level_t reduced = name_valleys(level);
    if (reduced.sigma < reduced.length) {
        SAPQ_TRY(sort_level(&reduced, scratch));
    } else {
        for (uint64_t at = 0; at < reduced.length; at++)
            sapq_slot_set(level->suffixes, sapq_slot(reduced.names, at), at);
    }
    place_valleys(level, &reduced);
    induce(level);
    sapq_bitvector_free(&level->small);
    sapq_free(level->buckets.items);
    sapq_free(level->starts.items);
    return SAPQ_OK;
}

sapq_status_t sapq_induce_suffixes(sapq_integer_string_t string, sapq_account_t *scratch,
                                   sapq_slots_t suffixes) {
    level_t level = {.codes = string.codes,
                     .names = string.names,
                     .length = string.length,
                     .sigma = string.sigma,
                     .suffixes = suffixes};
    return sort_level(&level, scratch);
}
