/* Induces all suffixes from the sorted valleys.
 *
 * The suffixes that begin with one symbol are a bucket, in which the falling ones come first. A pass from the
 * left puts the falling suffix before each that it meets at the front of its bucket. A pass from the right
 * then puts the rising ones at the back. The flag of a slot says that the suffix before its own rises, so a
 * pass knows without the text which slots are *active*: those that it has to follow. An empty slot holds 0.
 */
#include <string.h>

#include "sort/induced/level.h"

typedef struct pass {
    sapq_slots_t next; /* by symbol: the rank for the next suffix, or in the rising pass the one after that */
    bool rises;
    bool prefetches;
    uint64_t *whole_rank; /* as in sapq_induce_level */
} pass_t;

/* The slot of a suffix that is not the whole text. Of two equal symbols the first goes as the second does. */
SAPQ_INLINE uint64_t slot_for(const sapq_level_t *level, uint64_t position, bool rises) {
    const uint64_t difference = sapq_symbol(level, position - 1) - sapq_symbol(level, position) - rises;
    return position | (difference & sapq_flag_of(level->array));
}

SAPQ_INLINE bool is_active(const sapq_level_t *level, uint64_t slot, bool rises) {
    const int64_t number = level->array.wide ? (int64_t)slot : (int32_t)slot;
    return rises ? number < 0 : number > 0;
}

/* Slot number `at` of those from `first`, in the order of the pass. */
SAPQ_INLINE uint64_t rank_at(uint64_t first, uint64_t at, bool rises) {
    return rises ? first - at : first + at;
}

/* A bit for each active one of up to 64 slots from `first`. */
SAPQ_INLINE uint64_t find_active(const sapq_level_t *level, uint64_t first, uint64_t count, bool rises) {
    uint64_t active = 0;
#ifdef SAPQ_HAS_AVX2
    if (count == 64 && !level->array.wide) {
        /* Packing keeps a slot's sign, and whether it is 0. It mixes the slots up, four at a time. */
        const __m256i order =
            rises ? _mm256_setr_epi32(7, 3, 6, 2, 5, 1, 4, 0) : _mm256_setr_epi32(0, 4, 1, 5, 2, 6, 3, 7);
        const __m256i reversal =
            _mm256_set_epi64x(0x0c0d0e0f08090a0b, 0x0405060700010203, 0x0c0d0e0f08090a0b, 0x0405060700010203);
        for (uint32_t at = 0; at < 64; at += 32) {
            const __m256i *slots = sapq_slots_from(level->array, rises ? first - at - 31 : first + at).items;
            const __m256i low = _mm256_packs_epi32(_mm256_loadu_si256(slots), _mm256_loadu_si256(slots + 1));
            const __m256i high =
                _mm256_packs_epi32(_mm256_loadu_si256(slots + 2), _mm256_loadu_si256(slots + 3));
            const __m256i bytes = _mm256_permutevar8x32_epi32(_mm256_packs_epi16(low, high), order);
            const __m256i signs = rises ? _mm256_shuffle_epi8(bytes, reversal)
                                        : _mm256_cmpgt_epi8(bytes, _mm256_setzero_si256());
            active |= (uint64_t)(uint32_t)_mm256_movemask_epi8(signs) << at;
        }
        return active;
    }
#endif
    for (uint64_t at = 0; at < count; at++)
        active |= (uint64_t)is_active(level, sapq_slot(level->array, rank_at(first, at, rises)), rises) << at;
    return active;
}

/* The position that an active slot leads to. */
SAPQ_INLINE uint64_t position_before(const sapq_level_t *level, uint64_t rank) {
    return (sapq_slot(level->array, rank) & ~sapq_flag_of(level->array)) - 1;
}

/* Asks for the text of the first of `wanted`, a set of the slots from `first`. An empty set does no harm. */
SAPQ_INLINE void prefetch_first(const sapq_level_t *level, uint64_t first, uint64_t wanted, bool rises) {
    const uint64_t rank = rank_at(first, sapq_lowest_bit(wanted | UINT64_C(1) << 63), rises);
    const uint64_t position = position_before(level, rank);
    sapq_prefetch_symbol(level, position);
    sapq_prefetch_symbol(level,
                         position - 1); /* seldom in another line, but nothing else would hide that miss */
}

/* A large alphabet's buckets miss the cache too. */
SAPQ_INLINE void prefetch_buckets(const sapq_level_t *level, pass_t pass, uint64_t first) {
    for (uint64_t rest = find_active(level, first, 64, pass.rises); rest != 0; rest &= rest - 1) {
        const uint64_t position = position_before(level, rank_at(first, sapq_lowest_bit(rest), pass.rises));
        sapq_slot_prefetch(pass.next, sapq_symbol(level, position));
    }
}

/* Puts the suffix at `position` in its bucket, and returns its rank. */
SAPQ_INLINE uint64_t place(const sapq_level_t *level, pass_t pass, uint64_t position, uint64_t *slot) {
    const uint64_t symbol = sapq_symbol(level, position);
    *slot = SAPQ_RARELY(position == 0) ? 0 : slot_for(level, position, pass.rises);

    const uint64_t rank = sapq_slot(pass.next, symbol) - pass.rises;
    sapq_slot_set(pass.next, symbol, rank + !pass.rises);
    if (pass.whole_rank && SAPQ_RARELY(position == 0)) {
        *pass.whole_rank = rank;
    } else if (pass.whole_rank && pass.rises) {
        /* No pass will follow a valley, so it gets its byte at once. */
        const uint64_t before = sapq_symbol(level, position - 1);
        const uint64_t if_active = -(uint64_t)is_active(level, *slot, true);
        *slot = before ^ ((before ^ *slot) & if_active);
    }
    sapq_slot_set(level->array, rank, *slot);
    return rank;
}

/* Places the suffix before that of an active slot. Returns its rank, and sets *slot to what that now holds.
 */
SAPQ_INLINE uint64_t follow(const sapq_level_t *level, pass_t pass, uint64_t rank, uint64_t *slot) {
    const uint64_t position = pass.rises ? position_before(level, rank) : sapq_slot(level->array, rank) - 1;
    if (pass.whole_rank) {
        sapq_slot_set(level->array, rank, sapq_symbol(level, position));
    } else if (pass.rises) {
        sapq_slot_set(level->array, rank, position + 1);
    }
    return place(level, pass, position, slot);
}

/* Follows the active ones of `count` slots from `first`. Their set takes the place of a branch on each, and
 * each step asks for the text of one of `wanted`, a set of the slots from `far`. Returns how many suffixes it
 * placed among those very slots. */
SAPQ_INLINE uint64_t follow_set(const sapq_level_t *level, pass_t pass, uint64_t first, uint64_t count,
                                uint64_t far, uint64_t wanted) {
    uint64_t near = 0;
    for (uint64_t active = find_active(level, first, count, pass.rises); active != 0;) {
        if (pass.prefetches) prefetch_first(level, far, wanted, pass.rises);
        wanted &= wanted - 1;

        uint64_t slot = 0;
        const uint64_t rank = follow(level, pass, rank_at(first, sapq_lowest_bit(active), pass.rises), &slot);
        active &= active - 1;
        if (pass.prefetches)
            sapq_prefetch((const char *)sapq_slots_from(level->array, rank).items + (pass.rises ? -96 : 96));

        const uint64_t distance = pass.rises ? first - rank : rank - first;
        if (SAPQ_RARELY(distance < count)) {
            __asm__ volatile(""); /* as a conditional move, this would chain each step to the last */
            active |= (uint64_t)is_active(level, slot, pass.rises) << distance;
            near++;
        }
    }

    for (; wanted != 0; wanted &= wanted - 1)
        prefetch_first(level, far, wanted, pass.rises);
    return near;
}

/* The same, for the inside of a few long runs. There each slot is filled just before its turn, and a branch
 * on it is foreseen. */
SAPQ_INLINE uint64_t follow_each(const sapq_level_t *level, pass_t pass, uint64_t first, uint64_t count) {
    uint64_t near = 0;
    for (uint64_t at = 0; at < count; at++) {
        const uint64_t rank = rank_at(first, at, pass.rises);
        if (!is_active(level, sapq_slot(level->array, rank), pass.rises)) continue;

        uint64_t slot = 0;
        const uint64_t next_rank = follow(level, pass, rank, &slot);
        near += (pass.rises ? first - next_rank : next_rank - first) < count;
    }
    return near;
}

SAPQ_INLINE void run_pass(const sapq_level_t *level, pass_t pass) {
    enum { NEAR_IN_RUNS = 16 };
    const uint64_t length = level->length;
    const uint64_t lead = 2 * (uint64_t)SAPQ_READS_AHEAD;
    uint64_t near = 0;
    for (uint64_t done = 0; done < length; done += 64) {
        const uint64_t count = sapq_lesser(64, length - done);
        const uint64_t first = pass.rises ? length - 1 - done : done;
        if (SAPQ_RARELY(near >= NEAR_IN_RUNS)) {
            near = follow_each(level, pass, first, count);
            continue;
        }

        uint64_t far = pass.rises ? length - 1 : 0;
        uint64_t wanted = 0;
        if (pass.prefetches && done + lead + 64 <= length) {
            far = rank_at(first, lead, pass.rises);
            wanted = find_active(level, far, 64, pass.rises);
            if (level->sigma > SAPQ_CACHED_BYTES / 4)
                prefetch_buckets(level, pass, rank_at(first, lead / 2, pass.rises));
        }
        near = follow_set(level, pass, first, count, far, wanted);
    }
}

/* Several counters for each byte keep a run from waiting on one. Returns how many bytes it took. */
SAPQ_INLINE uint64_t count_bytes(const sapq_level_t *level, sapq_slots_t counts) {
    enum { WAYS = 8, SHORTEST = 4096 };
    const uint64_t length = sapq_lesser(level->length, UINT32_MAX) / WAYS * WAYS;
    if (length < SHORTEST) return 0;

    uint32_t ways[WAYS][256 + 8] = {{0}};
    for (uint64_t at = 0; at < length; at += WAYS) {
        for (uint64_t way = 0; way < WAYS; way++)
            ways[way][level->symbols[at + way]]++;
    }
    for (uint64_t way = 0; way < WAYS; way++) {
        for (uint64_t symbol = 0; symbol < level->sigma; symbol++)
            sapq_slot_set(counts, symbol, sapq_slot(counts, symbol) + ways[way][symbol]);
    }
    return length;
}

/* Sets the first rank of each bucket, and after the last the length. */
SAPQ_INLINE void find_starts(sapq_level_t level, sapq_slots_t starts) {
    starts.wide = level.array.wide;
    memset(starts.items, 0, (level.sigma + 1) * sapq_slot_bytes(starts));
    const sapq_slots_t counts = sapq_slots_from(starts, 1);

    const bool misses = level.sigma > SAPQ_CACHED_BYTES / 4;
    for (uint64_t at = level.width == 1 ? count_bytes(&level, counts) : 0; at < level.length; at++) {
        if (misses && at + SAPQ_READS_AHEAD < level.length)
            sapq_slot_prefetch(counts, sapq_symbol(&level, at + SAPQ_READS_AHEAD));
        const uint64_t symbol = sapq_symbol(&level, at);
        sapq_slot_set(counts, symbol, sapq_slot(counts, symbol) + 1);
    }

    uint64_t sum = 0;
    for (uint64_t symbol = 0; symbol < level.sigma; symbol++) {
        sum += sapq_slot(counts, symbol);
        sapq_slot_set(counts, symbol, sum);
    }
}

SAPQ_INLINE void clear_slots(sapq_slots_t slots, uint64_t begin, uint64_t end) {
    memset(sapq_slots_from(slots, begin).items, 0, (end - begin) * sapq_slot_bytes(slots));
}

/* Moves the valleys [first, end) to the ends of their buckets, below rank `to`. Returns the rank of the
 * first. */
SAPQ_INLINE uint64_t place_each(const sapq_level_t *level, sapq_slots_t starts, uint64_t first, uint64_t end,
                                uint64_t to) {
    for (uint64_t at = end; at-- > first;) {
        if (at >= SAPQ_READS_AHEAD)
            sapq_prefetch_symbol(level, sapq_slot(level->array, at - SAPQ_READS_AHEAD));
        const uint64_t position = sapq_slot(level->array, at);
        sapq_slot_set(level->array, at, 0);
        to = sapq_lesser(to, sapq_slot(starts, sapq_symbol(level, position) + 1)) - 1;
        sapq_slot_set(level->array, to, position);
    }
    return to;
}

/* Moves the sorted valleys to the ends of their buckets, and clears the other slots. Neighbours that share a
 * bucket move as one, without a look at their text. */
SAPQ_INLINE void place_valleys(sapq_level_t level, sapq_slots_t starts, uint64_t count) {
    enum { NEIGHBOURS = 2 * SAPQ_READS_AHEAD, LEAD = 8 * NEIGHBOURS };
    const sapq_slots_t array = level.array;
    starts.wide = array.wide;
    clear_slots(array, count, level.length);

    uint64_t to = level.length;
    for (uint64_t end = count; end > 0; end -= sapq_lesser(end, NEIGHBOURS)) {
        const uint64_t size = sapq_lesser(end, NEIGHBOURS);
        const uint64_t first = end - size;
        for (uint64_t later = 0; later < 2 && first > LEAD; later++)
            sapq_prefetch_symbol(&level, sapq_slot(array, first - LEAD - later));

        const uint64_t symbol = sapq_symbol(&level, sapq_slot(array, first));
        if (symbol != sapq_symbol(&level, sapq_slot(array, end - 1))) {
            to = place_each(&level, starts, first, end, to);
            continue;
        }

        to = sapq_lesser(to, sapq_slot(starts, symbol + 1)) - size;
        memmove(sapq_slots_from(array, to).items, sapq_slots_from(array, first).items,
                size * sapq_slot_bytes(array));
        clear_slots(array, first, sapq_lesser(end, to));
    }
}

/* Each way of a pass gets a loop of its own. */
SAPQ_INLINE void run_either_pass(sapq_level_t level, sapq_slots_t next, bool rises, uint64_t *whole_rank) {
    next.wide = level.array.wide;
    const bool prefetches = sapq_misses_cache(&level);
    if (rises && prefetches) {
        run_pass(&level, (pass_t){next, true, true, whole_rank});
    } else if (rises) {
        run_pass(&level, (pass_t){next, true, false, whole_rank});
    } else {
        /* The last suffix falls, and is the least of its bucket. */
        uint64_t slot = 0;
        place(&level, (pass_t){next, false, false, whole_rank}, level.length - 1, &slot);
        if (prefetches) run_pass(&level, (pass_t){next, false, true, whole_rank});
        if (!prefetches) run_pass(&level, (pass_t){next, false, false, whole_rank});
    }
}

static void induce_way(const sapq_level_t *level, sapq_slots_t next, bool rises, uint64_t *whole_rank) {
    if (!whole_rank) {
        SAPQ_IN_SHAPE(run_either_pass, level, next, rises, NULL);
    } else if (level->array.wide) {
        run_either_pass(sapq_shaped(level, 1, true), next, rises, whole_rank);
    } else {
        run_either_pass(sapq_shaped(level, 1, false), next, rises, whole_rank);
    }
}

static void count_buckets(const sapq_level_t *level, sapq_slots_t starts) {
    SAPQ_IN_SHAPE(find_starts, level, starts);
}

/* The first pass spoils the buckets' starts. They are copied for it if there is room, and else counted again.
 */
sapq_status_t sapq_induce_level(const sapq_level_t *level, uint64_t count, uint64_t *whole_rank) {
    const uint64_t buckets = level->sigma + 1;
    const uint64_t bytes = buckets * sapq_slot_bytes(level->array);
    const uint64_t vacant_copies = sapq_lesser(2, level->vacant_count / buckets);
    const bool has_copy = (2 - vacant_copies) * bytes <= level->allowance;
    const uint64_t own_copies = (has_copy ? 2 : 1) - vacant_copies;

    const sapq_slots_t own = {own_copies > 0 ? sapq_alloc(level->scratch, own_copies, bytes) : NULL,
                              level->array.wide};
    if (own_copies > 0 && !own.items) return SAPQ_ERR_MEMORY;
    const sapq_slots_t starts = vacant_copies > 0 ? level->vacant : own;
    sapq_slots_t next = starts;
    if (has_copy) next = vacant_copies == 1 ? own : sapq_slots_from(starts, buckets);

    count_buckets(level, starts);
    SAPQ_IN_SHAPE(place_valleys, level, starts, count);
    if (has_copy) memcpy(next.items, starts.items, bytes);
    induce_way(level, next, false, whole_rank);

    if (!has_copy) count_buckets(level, starts);
    induce_way(level, sapq_slots_from(starts, 1), true, whole_rank);
    sapq_free(own.items);
    return SAPQ_OK;
}
