/* One level of the sorter by induction, and its steps.
 *
 * Each step is written once, for any width of symbols and of slots. SAPQ_IN_SHAPE gives it a copy for each
 * common *shape*, in which those are constants. */
#ifndef SAPQ_SORT_INDUCED_LEVEL_H
#define SAPQ_SORT_INDUCED_LEVEL_H

#include "base/vector.h"
#include "sort/induced/induced.h"
#include "succinct/bitvector.h"

#define SAPQ_RARELY(condition) __builtin_expect(!!(condition), 0)

enum {
    SAPQ_READS_AHEAD = 128,      /* a read from memory is asked for this many reads earlier */
    SAPQ_CACHED_BYTES = 1 << 20, /* what is smaller needs no such asking */
};

typedef struct sapq_level {
    const uint8_t *symbols;
    uint64_t length, sigma;
    uint32_t width;       /* in bytes, or 0 for the words of a packed text, */
    uint32_t packed_bits; /* in which a symbol has so many bits */
    uint64_t varying;     /* the bits in which symbols differ */
    uint64_t least;       /* what all have in the other bits. The text goes on with this symbol for ever. */
    sapq_slots_t array;

    sapq_slots_t vacant; /* slots of the levels above that none uses meanwhile */
    uint64_t vacant_count;
    uint64_t allowance; /* the bytes that a step may take from `scratch` only to be faster */
    sapq_account_t *scratch;
    const sapq_task_t *task;
} sapq_level_t;

SAPQ_INLINE sapq_level_t sapq_shaped(const sapq_level_t *level, uint32_t width, bool wide) {
    sapq_level_t shaped = *level;
    shaped.width = width;
    shaped.array.wide = wide;
    return shaped;
}

/* Calls an inlined function that takes a level by value, and then the other arguments. */
#define SAPQ_IN_SHAPE(function, level, ...)                                                  \
    ((level)->array.wide   ? function(sapq_shaped(level, (level)->width, true), __VA_ARGS__) \
     : (level)->width == 0 ? function(sapq_shaped(level, 0, false), __VA_ARGS__)             \
     : (level)->width == 1 ? function(sapq_shaped(level, 1, false), __VA_ARGS__)             \
     : (level)->width == 2 ? function(sapq_shaped(level, 2, false), __VA_ARGS__)             \
                           : function(sapq_shaped(level, 4, false), __VA_ARGS__))

/* The highest bit of a slot. */
SAPQ_INLINE uint64_t sapq_flag_of(sapq_slots_t slots) {
    return UINT64_C(1) << (slots.wide ? 63 : 31);
}

SAPQ_INLINE const uint8_t *sapq_symbol_address(const sapq_level_t *level, uint64_t at) {
    return level->symbols + at * level->width;
}

/* `at` may be anything. */
SAPQ_INLINE void sapq_prefetch_symbol(const sapq_level_t *level, uint64_t at) {
    const uint64_t offset = level->width == 0 ? at * level->packed_bits / 8 : at * level->width;
    sapq_prefetch((const void *)((uintptr_t)level->symbols + offset));  // NOLINT(performance-no-int-to-ptr)
}

SAPQ_INLINE uint64_t sapq_symbol(const sapq_level_t *level, uint64_t at) {
    if (level->width == 0)
        return sapq_bits_read((const uint64_t *)level->symbols, at * level->packed_bits, level->packed_bits);
    const void *address = sapq_symbol_address(level, at);
    if (level->width == 1) return *(const uint8_t *)address;
    if (level->width == 2) return *(const uint16_t *)address;
    if (level->width == 4 || !level->array.wide) return *(const uint32_t *)address;
    return *(const uint64_t *)address;
}

SAPQ_INLINE uint64_t sapq_padded_symbol(const sapq_level_t *level, uint64_t at) {
    return at < level->length ? sapq_symbol(level, at) : level->least;
}

SAPQ_INLINE bool sapq_misses_cache(const sapq_level_t *level) {
    return level->length * sapq_greater(level->width, 1) > SAPQ_CACHED_BYTES;
}

/* The symbols that are compared at once. */
SAPQ_INLINE uint32_t sapq_lanes(const sapq_level_t *level) {
    return level->width == 1 ? 32 : 8;
}

/* A bit for each lane. */
typedef struct sapq_compared {
    uint32_t below, equal;
} sapq_compared_t;

/* The next, a symbol at a time. */
sapq_compared_t sapq_compare_slowly(sapq_level_t level, uint64_t left, uint64_t right);

#ifdef SAPQ_HAS_AVX2
SAPQ_INLINE __m256i sapq_symbol_vector(const sapq_level_t *level, uint64_t at) {
    const void *address = sapq_symbol_address(level, at);
    return level->width == 2 ? _mm256_cvtepu16_epi32(_mm_loadu_si128(address)) : _mm256_loadu_si256(address);
}

SAPQ_INLINE uint32_t sapq_signs(__m256i eight) {
    return (uint32_t)_mm256_movemask_ps(_mm256_castsi256_ps(eight));
}
#endif

/* Compares the symbols from `left` on with those from `right` on, each with its like. */
SAPQ_INLINE sapq_compared_t sapq_compare_lanes(const sapq_level_t *level, uint64_t left, uint64_t right) {
#ifdef SAPQ_HAS_AVX2
    const bool is_inside = sapq_greater(left, right) + sapq_lanes(level) <= level->length;
    if (!SAPQ_RARELY(!is_inside || level->width == 0 || level->width > 4)) {
        const __m256i own = sapq_symbol_vector(level, left);
        const __m256i other = sapq_symbol_vector(level, right);
        if (level->width > 1)
            return (sapq_compared_t){.below = sapq_signs(_mm256_cmpgt_epi32(other, own)),
                                     .equal = sapq_signs(_mm256_cmpeq_epi32(own, other))};

        const __m256i not_below = _mm256_cmpeq_epi8(_mm256_max_epu8(own, other), own);
        return (sapq_compared_t){.below = ~(uint32_t)_mm256_movemask_epi8(not_below),
                                 .equal = (uint32_t)_mm256_movemask_epi8(_mm256_cmpeq_epi8(own, other))};
    }
#endif
    return sapq_compare_slowly(*level, left, right);
}

/* Sets the bit of each valley, and returns how many there are. */
uint64_t sapq_mark_valleys(const sapq_level_t *level, const sapq_bitvector_t *valleys);

/* Writes the positions in `set`, ascending. */
void sapq_list_positions(const sapq_bitvector_t *set, sapq_slots_t positions);

/* Takes the `count` valleys in `names`, which are the array's last slots. Replaces each by the number of its
 * piece, in the order in which those first come, and lists the valleys where they do at the array's start.
 * Sets *distinct to how many there are, which is at most half of the slots before `names`, or to 0 as soon as
 * hashing does not pay. */
sapq_status_t sapq_name_pieces(const sapq_level_t *level, sapq_slots_t names, uint64_t count,
                               uint64_t *distinct);

/* Sorts the valleys in the array's first `count` slots until the tied ones have equal pieces, and spoils as
 * many slots after those. A valley that is tied with the one before has the flag. Sets *tied to how many are.
 */
sapq_status_t sapq_sort_by_text(const sapq_level_t *level, uint64_t count, uint64_t *tied);

/* Each leaves the `count` valleys in order at the array's start. The second takes their names, which are
 * below `sigma`, from the array's end. */
sapq_status_t sapq_order_by_text(const sapq_level_t *level, const sapq_bitvector_t *valleys, uint64_t count);
sapq_status_t sapq_order_by_names(const sapq_level_t *level, const sapq_bitvector_t *valleys, uint64_t count,
                                  uint64_t sigma);

/* Sorts the suffixes of `count` names into `array` as the next level, and spoils the names. Both lie in this
 * level's array, which keeps its first `kept` slots. */
sapq_status_t sapq_sort_names(const sapq_level_t *level, sapq_slots_t names, uint64_t count, uint64_t sigma,
                              sapq_slots_t array, uint64_t kept);

/* Rewrites the names in as few bytes as `sigma` allows, so that more of them fit the cache. Returns that
 * width. */
uint32_t sapq_narrow_names(sapq_slots_t names, uint64_t count, uint64_t sigma);

/* Replaces each item by its entry in `table`. */
void sapq_look_up(sapq_slots_t items, uint64_t count, sapq_slots_t table);

/* Sorts all suffixes from the `count` sorted valleys at the array's start. If `whole_rank` is not NULL, the
 * symbols are bytes: it gets the rank of the whole text, and each other slot the byte before its suffix. */
sapq_status_t sapq_induce_level(const sapq_level_t *level, uint64_t count, uint64_t *whole_rank);

#endif
