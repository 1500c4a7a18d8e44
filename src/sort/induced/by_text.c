/* Sorts valleys by their text, until those that are still tied have equal pieces.
 *
 * A group of tied valleys first passes the symbols that all its members share, and is then split by their
 * next word. No member is read beyond the piece after its own, so all this takes time linear in the text. A
 * group that is too large for the buffer is dealt into bins by fewer bits, and one within a run of one symbol
 * is split by how far that goes on. */
#include <string.h>

#include "bits/radix_sort.h"
#include "sort/induced/level.h"

/* The valleys in the buffer, which takes 16 bytes for each. */
enum { LEAST_CAPACITY = SAPQ_SPARE_BYTES / 8, MOST_CAPACITY = 1 << 16, SYMBOLS_A_BUFFERED_VALLEY = 64 };

/* Wide symbols are often skewed, so most of their bins stay empty. */
enum { MOST_BIN_BITS = 13, MOST_WIDE_BIN_BITS = 16 };

enum { VALLEYS_A_BIN = 16, FEWEST_FOR_RADIX = 128, FIRST_STACK = 64, MEMBERS_AHEAD = SAPQ_READS_AHEAD / 2 };

/* In a short text, reading tied valleys on for so many symbols costs less than another level. */
enum { SHORT_TEXT = SAPQ_SPARE_BYTES / 8, READ_IN_SHORT_TEXT = 128 };

/* A run counts as such from this length. */
enum { SHORTEST_RUN = 8 };

typedef struct group {
    uint64_t first, end;  /* its slots */
    uint64_t depth;       /* the symbols that its members are known to share */
    uint32_t shared_bits; /* and the bits of a key after those */
    bool has_fallen;      /* whether any of those symbols is below the one before */
    bool has_risen;       /* and a later one above, which shows that the members' pieces are equal */
} group_t;

typedef struct sorter {
    uint32_t bits, step; /* of a symbol in a key, and the symbols there */
    uint64_t capacity;
    uint64_t *words, *spare;
    group_t *stack;
    uint64_t height, stack_room;
    uint64_t fetched; /* the groups from this height on have had their text asked for */
    uint64_t read_words, tied;
} sorter_t;

SAPQ_INLINE bool is_read_by_word(const sapq_level_t *level) {
    return level->width == 1 || level->width == 2;
}

/* Takes symbols of one or two bytes as memory has them. */
SAPQ_INLINE uint64_t first_to_top(uint64_t word, uint32_t width) {
    if (sapq_little_endian(1) != 1) return word;
    if (width == 1) return __builtin_bswap64(word);
    const uint64_t halves = UINT64_C(0x0000ffff0000ffff);
    word = word << 32 | word >> 32;
    return (word & halves) << 16 | (word >> 16 & halves);
}

/* The next symbols from `at`, at the high end of a word. */
SAPQ_INLINE uint64_t key_at(const sapq_level_t *level, const sorter_t *sorter, uint64_t at) {
    uint64_t key = 0;
    if (SAPQ_RARELY(at + sorter->step > level->length)) {
        for (uint64_t next = at; next < at + sorter->step; next++)
            key = key << sorter->bits | sapq_gather_bits(sapq_padded_symbol(level, next), level->varying);
    } else if (is_read_by_word(level)) {
        memcpy(&key, sapq_symbol_address(level, at), sizeof key);
        key = first_to_top(key, level->width);
#ifdef SAPQ_HAS_BMI2
        key = sapq_gather_bits(key, level->varying * (UINT64_MAX / sapq_low_mask(8 * level->width)));
#endif
    } else {
        for (uint64_t next = at; next < at + sorter->step; next++)
            key = key << sorter->bits | sapq_symbol(level, next);
    }
    return key << (64 - sorter->step * sorter->bits);
}

SAPQ_INLINE void prefetch_symbols(const sapq_level_t *level, uint64_t at) {
    sapq_prefetch_symbol(level, at - 1);
    sapq_prefetch_symbol(level, at + sapq_lanes(level) - 1);
}

/* Places a suffix among those that come after the same symbol, by how often it repeats that: first those that
 * then fall, by rising length, and then the others by falling length. The place takes the top `bits` bits. */
SAPQ_INLINE uint64_t run_key(const sapq_level_t *level, sorter_t *sorter, uint64_t from, uint32_t bits) {
    const uint64_t longest = sapq_low_mask(bits - 1);
    const uint64_t end = sapq_lesser(from + longest, level->length);
    uint64_t at = from;
    for (uint32_t same = sapq_lanes(level); same == sapq_lanes(level) && at < end; at += same) {
        same = sapq_lowest_bit(~(uint64_t)sapq_compare_lanes(level, at, at - 1).equal);
        sorter->read_words++;
    }

    const uint64_t length = sapq_lesser(at, sapq_greater(from, end)) - from;
    const bool rises = at < end && sapq_symbol(level, at) > sapq_symbol(level, at - 1);
    return (rises ? 2 * longest - length : length) << (64 - bits);
}

/* The key of the member in slot `at`, past what its group shares. `run_bits` is 0 unless that ends in a run.
 */
SAPQ_INLINE uint64_t member_key(const sapq_level_t *level, sorter_t *sorter, group_t group, uint64_t at,
                                uint32_t run_bits) {
    if (at + MEMBERS_AHEAD < group.end)
        prefetch_symbols(level, sapq_slot(level->array, at + MEMBERS_AHEAD) + group.depth);
    const uint64_t from = sapq_slot(level->array, at) + group.depth;
    if (SAPQ_RARELY(run_bits > 0)) return run_key(level, sorter, from, run_bits);
    return key_at(level, sorter, from) << group.shared_bits;
}

/* Its middle member stands for the group. */
SAPQ_INLINE bool is_in_run(const sapq_level_t *level, group_t group) {
    const uint64_t from = sapq_slot(level->array, (group.first + group.end) / 2) + group.depth;
    if (group.depth == 0 || from + SHORTEST_RUN > level->length) return false;
    return sapq_lowest_bit(~(uint64_t)sapq_compare_lanes(level, from, from - 1).equal) >= SHORTEST_RUN;
}

/* How many of the next lanes of symbols all members share. */
SAPQ_INLINE uint32_t count_shared(const sapq_level_t *level, sorter_t *sorter, group_t group) {
    const uint64_t from = sapq_slot(level->array, group.first) + group.depth;
    uint64_t same = sapq_low_mask(sapq_lanes(level));
    uint64_t at = group.first + 1;
    for (; at < group.end && (same & 1); at++) {
        if (at + MEMBERS_AHEAD < group.end)
            prefetch_symbols(level, sapq_slot(level->array, at + MEMBERS_AHEAD) + group.depth);
        same &= sapq_compare_lanes(level, from, sapq_slot(level->array, at) + group.depth).equal;
    }
    sorter->read_words += at - group.first;
    return sapq_lowest_bit(~same);
}

/* Passes the symbols that all members share. Returns whether they stay tied, which they may once those
 * symbols have risen after a fall. */
SAPQ_INLINE bool pass_shared(const sapq_level_t *level, sorter_t *sorter, group_t *group) {
    for (;;) {
        const uint32_t shared = count_shared(level, sorter, *group);
        const uint64_t from = sapq_slot(level->array, group->first) + group->depth;
        const sapq_compared_t with_last = sapq_compare_lanes(level, from, from - 1);

        /* Bit 0 stands for the symbols passed before. The fall into the valley itself does not count. */
        const uint64_t counted = sapq_low_mask(shared) & (group->depth == 0 ? ~UINT64_C(1) : UINT64_MAX);
        const uint64_t falls = (with_last.below & counted) << 1 | group->has_fallen;
        const uint64_t rises = (~(with_last.below | with_last.equal) & counted) << 1;
        const uint64_t after_first_fall = falls ^ -falls;
        group->has_risen |= (rises & after_first_fall) != 0;

        /* A pair whose order is in sight is better sorted at once. */
        const bool ends_here = shared < sapq_lanes(level);
        const bool is_pair = group->end - group->first == 2;
        const bool reads_on = level->length <= SHORT_TEXT && group->depth + shared < READ_IN_SHORT_TEXT;
        if (group->has_risen && !reads_on && !(ends_here && is_pair)) return true;

        group->has_fallen = falls != 0;
        group->depth += shared;
        if (shared > 0) group->shared_bits = 0;
        if (ends_here) return false;
    }
}

/* Two members that differ in their next symbol. */
SAPQ_INLINE void order_pair(const sapq_level_t *level, group_t group) {
    const uint64_t one = sapq_slot(level->array, group.first);
    const uint64_t other = sapq_slot(level->array, group.first + 1);
    const uint64_t swaps =
        sapq_padded_symbol(level, one + group.depth) > sapq_padded_symbol(level, other + group.depth);
    sapq_slot_set(level->array, group.first + swaps, one);
    sapq_slot_set(level->array, group.first + 1 - swaps, other);
}

static sapq_status_t grow_stack(sorter_t *sorter) {
    sorter->stack_room += sorter->stack_room;
    group_t *larger = sapq_resize(sorter->stack, sorter->stack_room, sizeof *larger);
    if (larger) sorter->stack = larger;
    return sapq_allocated(larger);
}

/* Stacks the members [first, end) of a group. */
static inline sapq_status_t stack_part(sorter_t *sorter, group_t group, uint64_t first, uint64_t end) {
    if (SAPQ_RARELY(sorter->height == sorter->stack_room)) SAPQ_TRY(grow_stack(sorter));
    group_t *part = &sorter->stack[sorter->height++];
    *part = group;
    part->first = group.first + first;
    part->end = group.first + end;
    return SAPQ_OK;
}

static void sort_words(const sorter_t *sorter, uint64_t count, uint32_t number_bits) {
    if (count < FEWEST_FOR_RADIX) {
        sapq_sort_distinct(sorter->words, sorter->spare, count, number_bits);
        return;
    }

    const uint32_t unsorted = sapq_sort_roughly(sorter->words, sorter->spare, count, number_bits);
    if (unsorted <= number_bits) return;
    for (sapq_groups_t tied = {sorter->words, count, .ignored = unsorted}; sapq_next_group(&tied);)
        sapq_sort_distinct(sorter->words + tied.begin, sorter->spare, tied.end - tied.begin, number_bits);
}

/* Sorts the members as words, each a key above its number, and stacks those whose keys are equal. */
SAPQ_INLINE sapq_status_t split_by_words(const sapq_level_t *level, sorter_t *sorter, group_t group) {
    const sapq_slots_t members = sapq_slots_from(level->array, group.first);
    const uint64_t count = group.end - group.first;
    const uint32_t number_bits = sapq_bit_width(count - 1);
    const uint64_t number_mask = (UINT64_C(1) << number_bits) - 1;
    uint64_t *words = sorter->words;
    const uint32_t run_bits = is_in_run(level, group) ? 64 - number_bits : 0;

    for (uint64_t at = 0; at < count; at++)
        words[at] = (member_key(level, sorter, group, group.first + at, run_bits) & ~number_mask) | at;
    sorter->read_words += count;
    sort_words(sorter, count, number_bits);

    uint64_t *positions = sorter->spare;
    for (uint64_t at = 0; at < count; at++)
        positions[at] = sapq_slot(members, words[at] & number_mask);
    for (uint64_t at = 0; at < count; at++)
        sapq_slot_set(members, at, positions[at]);

    for (sapq_groups_t tied = {words, count, .ignored = number_bits}; sapq_next_group(&tied);)
        SAPQ_TRY(stack_part(sorter, group, tied.begin, tied.end));
    return SAPQ_OK;
}

/* `ends` has the end of each bin within the group. Small neighbours are stacked as one group. The members of
 * one bin share `key_bits` more bits. */
static sapq_status_t stack_bins(sorter_t *sorter, group_t group, sapq_slots_t ends, uint64_t bins,
                                uint32_t key_bits) {
    const uint64_t most_joined = sapq_lesser(sorter->capacity, LEAST_CAPACITY / 4);
    for (uint64_t bin = 0, first = 0; bin < bins; first = sapq_slot(ends, bin++)) {
        const uint64_t first_bin = bin;
        while (bin + 1 < bins && sapq_slot(ends, bin + 1) - first <= most_joined)
            bin++;
        if (sapq_slot(ends, bin) - first < 2) continue;

        group_t binned = group;
        if (bin == first_bin) binned.shared_bits += key_bits;
        SAPQ_TRY(stack_part(sorter, binned, first, sapq_slot(ends, bin)));
    }
    return SAPQ_OK;
}

/* A counting sort by the first bits of the keys, through the slots in `spare`. */
SAPQ_INLINE sapq_status_t split_by_bins(const sapq_level_t *level, sorter_t *sorter, group_t group,
                                        sapq_slots_t spare) {
    const uint64_t count = group.end - group.first;
    const bool in_run = is_in_run(level, group);
    const uint64_t key_bits = in_run ? 64 : sorter->step * sorter->bits - group.shared_bits;
    const uint64_t most_bits = level->width == 1 ? MOST_BIN_BITS : MOST_WIDE_BIN_BITS;
    const uint64_t wanted_bits = sapq_lesser(most_bits, sapq_bit_width(count / VALLEYS_A_BIN));
    const uint32_t bin_bits = (uint32_t)sapq_lesser(wanted_bits, key_bits);
    const uint32_t run_bits = in_run ? bin_bits : 0;
    const uint64_t bins = UINT64_C(1) << bin_bits;
    const sapq_slots_t cursors = {sapq_alloc(level->scratch, bins + 1, sapq_slot_bytes(spare)), spare.wide};
    if (!cursors.items) return SAPQ_ERR_MEMORY;

    for (uint64_t at = group.first; at < group.end; at++) {
        const uint64_t next_bin = (member_key(level, sorter, group, at, run_bits) >> (64 - bin_bits)) + 1;
        sapq_slot_set(cursors, next_bin, sapq_slot(cursors, next_bin) + 1);
    }
    for (uint64_t bin = 1; bin < bins; bin++)
        sapq_slot_set(cursors, bin, sapq_slot(cursors, bin) + sapq_slot(cursors, bin - 1));

    for (uint64_t at = group.first; at < group.end; at++) {
        const uint64_t bin = member_key(level, sorter, group, at, run_bits) >> (64 - bin_bits);
        const uint64_t place = sapq_slot(cursors, bin);
        sapq_slot_set(cursors, bin, place + 1);
        sapq_slot_set(spare, place, sapq_slot(level->array, at));
        sapq_slot_prefetch(spare, place + 16);
    }
    memcpy(sapq_slots_from(level->array, group.first).items, spare.items, count * sapq_slot_bytes(spare));
    sorter->read_words += 2 * count;

    SAPQ_TRY(stack_bins(sorter, group, cursors, bins, bin_bits - run_bits));
    sapq_free(cursors.items);
    return SAPQ_OK;
}

/* Asks for the text of the groups that are next on the stack. */
SAPQ_INLINE void prefetch_groups(const sapq_level_t *level, sorter_t *sorter, group_t group) {
    sorter->fetched = sapq_lesser(sorter->fetched, sorter->height + 1);
    for (; sorter->fetched > 0; sorter->fetched--) {
        const group_t *next = &sorter->stack[sorter->fetched - 1];
        if (next->end + MEMBERS_AHEAD <= group.first) return;
        for (uint64_t at = next->first; at < sapq_lesser(next->end, next->first + MEMBERS_AHEAD); at++)
            prefetch_symbols(level, sapq_slot(level->array, at) + next->depth);
    }
}

SAPQ_INLINE sapq_status_t sort_groups(sapq_level_t level, sorter_t *sorter, uint64_t count) {
    while (sorter->height > 0) {
        group_t group = sorter->stack[--sorter->height];
        if (sapq_misses_cache(&level)) prefetch_groups(&level, sorter, group);

        if (pass_shared(&level, sorter, &group)) {
            for (uint64_t at = group.first + 1; at < group.end; at++)
                sapq_slot_set(level.array, at, sapq_slot(level.array, at) | sapq_flag_of(level.array));
            sorter->tied += group.end - group.first - 1;
            continue;
        }

        const uint64_t size = group.end - group.first;
        if (size == 2) {
            order_pair(&level, group);
        } else if (size <= sorter->capacity) {
            SAPQ_TRY(split_by_words(&level, sorter, group));
        } else {
            SAPQ_TRY(split_by_bins(&level, sorter, group, sapq_slots_from(level.array, count)));
        }
        /* The parts of a large group have left the cache, or were never there. */
        if (size > LEAST_CAPACITY) sorter->fetched = sorter->height;
    }
    return SAPQ_OK;
}

sapq_status_t sapq_sort_by_text(const sapq_level_t *level, uint64_t count, uint64_t *tied) {
    *tied = 0;
    if (count < 2) return SAPQ_OK;

    const uint32_t bits = sapq_popcount(level->varying);
    const uint64_t affordable = sapq_greater(LEAST_CAPACITY, level->length / SYMBOLS_A_BUFFERED_VALLEY);
    const uint64_t capacity = sapq_lesser(count, sapq_lesser(affordable, MOST_CAPACITY));
    const uint64_t padded = capacity + SAPQ_SORT_PADDING;
    sorter_t sorter = {
        .bits = bits,
        .step = is_read_by_word(level) ? 8 / level->width : (uint32_t)sapq_lesser(8, 64 / bits),
        .capacity = capacity,
        .words = sapq_alloc(level->scratch, 2 * padded, sizeof(uint64_t)),
        .stack_room = FIRST_STACK,
        .stack = sapq_alloc(level->scratch, FIRST_STACK, sizeof(group_t)),
    };
    if (!sorter.words || !sorter.stack) return SAPQ_ERR_MEMORY;
    sorter.spare = sorter.words + padded;

    sorter.stack[sorter.height++] = (group_t){.end = count};
    SAPQ_TRY(SAPQ_IN_SHAPE(sort_groups, level, &sorter, count));

    *tied = sorter.tied;
    sapq_task_count(level->task, "read words", sorter.read_words);
    sapq_free(sorter.words);
    sapq_free(sorter.stack);
    return SAPQ_OK;
}
